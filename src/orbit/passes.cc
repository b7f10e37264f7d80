#include "orbit/passes.h"

#include <algorithm>
#include <boost/math/tools/minima.hpp>
#include <boost/math/tools/toms748_solve.hpp>
#include <cstdint>
#include <utility>

#include "core/parallel.h"
#include "core/vectorised.h"

namespace quesat::orbit {
namespace {

/// Short enough beside any orbit that the height over a mask is concave across three samples round its peak.
constexpr double kStepS = 60;
constexpr double kToleranceS = 1e-3;
constexpr std::size_t kSamplesPerTask = 2000;

/// One satellite's Earth-fixed positions at the samples, an array for each axis so that loops over them vectorise.
struct Track {
  std::vector<double> x;
  std::vector<double> y;
  std::vector<double> z;
};

/// In kilometres; positive when the satellite is over the mask.
inline double height_over_mask(const Site& site, double mask_sine, Vector satellite) {
  const Vector sight = satellite - site.position;
  return dot(sight, site.up) - mask_sine * norm(sight);
}

QUESAT_VECTORISED void heights_over_mask(Site site, double mask_sine, const Track& track, std::span<double> heights) {
  for (std::size_t i = 0; i < heights.size(); ++i) {
    heights[i] = height_over_mask(site, mask_sine, {track.x[i], track.y[i], track.z[i]});
  }
}

/// The time and value of the maximum between two times.
template <typename Function>
std::pair<double, double> maximum(Function function, double from, double to) {
  constexpr int kBits = 20;
  const auto [offset, least] =
      boost::math::tools::brent_find_minima([&](double at) { return -function(from + at); }, 0.0, to - from, kBits);
  return {from + offset, -least};
}

/// The time at which `height` changes sign between two (time, height) samples, on the positive side.
template <typename Function>
double crossing(Function height, std::pair<double, double> before, std::pair<double, double> after) {
  std::uintmax_t steps = 60;
  const auto [early, late] = boost::math::tools::toms748_solve(
      height, before.first, after.first, before.second, after.second,
      [](double a, double b) { return b - a <= kToleranceS; }, steps);
  return before.second > 0 ? early : late;
}

/// Calls `found(rise, set)` for each pass, given the heights at samples that reach past both ends of the window.
template <typename Function, typename Found>
void scan(Function height, std::span<const double> heights, double first_s, Found found) {
  const auto sample = [&](std::size_t i) { return std::pair(first_s + kStepS * static_cast<double>(i), heights[i]); };
  double rise = first_s;
  for (std::size_t i = 1; i < heights.size(); ++i) {
    const bool was_up = heights[i - 1] > 0;
    if (heights[i] > 0) {
      if (!was_up) rise = crossing(height, sample(i - 1), sample(i));
    } else if (was_up) {
      found(rise, crossing(height, sample(i - 1), sample(i)));
    } else if (i + 1 < heights.size() && heights[i] > heights[i - 1] && heights[i] >= heights[i + 1] &&
               2 * heights[i] > std::min(heights[i - 1], heights[i + 1])) {
      // Concavity leaves room for a whole pass between the samples.
      const std::pair<double, double> peak = maximum(height, sample(i - 1).first, sample(i + 1).first);
      if (peak.second > 0) found(crossing(height, sample(i - 1), peak), crossing(height, peak, sample(i + 1)));
    }
  }
  if (heights.back() > 0) found(rise, sample(heights.size() - 1).first);
}

}  // namespace

std::vector<std::vector<Pass>> find_passes(const Constellation& constellation, std::span<const SatelliteId> satellites,
                                           std::span<const Site> sites, const PassSearch& search) {
  const double first_s = kStepS * (std::floor(search.from_s / kStepS) - 1);
  std::vector<Angle> turns(static_cast<std::size_t>((search.to_s - first_s) / kStepS) + 3);
  for (std::size_t i = 0; i < turns.size(); ++i)
    turns[i] = constellation.earth_turn(first_s + kStepS * static_cast<double>(i));

  std::vector<std::vector<std::pair<int, Pass>>> found(satellites.size());
  parallel_chunks(satellites.size(), 1 + kSamplesPerTask / turns.size(), [&](std::size_t begin, std::size_t end) {
    std::vector<double> heights(turns.size());
    std::vector<Vector> inertial(turns.size());
    Track track{heights, heights, heights};
    for (std::size_t index = begin; index < end; ++index) {
      const SatelliteId satellite = satellites[index];
      constellation.track(satellite, first_s, kStepS, inertial);
      for (std::size_t i = 0; i < turns.size(); ++i) {
        const Vector at = in_turned_frame(inertial[i], turns[i]);
        std::tie(track.x[i], track.y[i], track.z[i]) = std::tuple(at.x, at.y, at.z);
      }
      for (int site = 0; site < std::ssize(sites); ++site) {
        heights_over_mask(sites[site], sites[site].mask_sine, track, heights);
        const auto height = [&](double seconds) {
          return height_over_mask(sites[site], sites[site].mask_sine, constellation.earth_fixed(satellite, seconds));
        };
        scan(height, heights, first_s, [&](double rise, double set) {
          const Pass pass{satellite, std::max(rise, search.from_s), std::min(set, search.to_s)};
          if (pass.rise_s < pass.set_s) found[index].emplace_back(site, pass);
        });
      }
    }
  });

  std::vector<std::vector<Pass>> passes(sites.size());
  for (const auto& of_satellite : found) {
    for (const auto& [site, pass] : of_satellite) passes[site].push_back(pass);
  }
  for (auto& of_site : passes) std::ranges::stable_sort(of_site, {}, &Pass::rise_s);
  return passes;
}

double peak_elevation_deg(const Constellation& constellation, const Site& site, const Pass& pass) {
  const auto elevation = [&](double seconds) {
    return site.elevation_deg(constellation.earth_fixed(pass.satellite, seconds));
  };
  // A long pass can have several peaks, and the sharpest may be the highest though no sample shows it.
  const int steps = 2 + static_cast<int>((pass.set_s - pass.rise_s) / kStepS);
  const auto time_of = [&](int step) {
    return std::lerp(pass.rise_s, pass.set_s, std::clamp(step, 0, steps) / static_cast<double>(steps));
  };
  double peak = -90;
  double before = -90;
  double here = elevation(pass.rise_s);
  for (int step = 0; step <= steps; ++step) {
    const double after = step < steps ? elevation(time_of(step + 1)) : -90;
    if (here > before && here >= after)
      peak = std::max({peak, here, maximum(elevation, time_of(step - 1), time_of(step + 1)).second});
    before = std::exchange(here, after);
  }
  return peak;
}

}  // namespace quesat::orbit
