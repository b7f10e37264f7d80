#include "network/link_geometry.h"

#include <cmath>

#include "core/parallel.h"

namespace quesat::network {
namespace {

constexpr double kGeometryStepS = 60;
/// No margin bends faster than this, in km/s²: two satellites that meet head on come nearest.
constexpr double kMostCurvature = 0.04;
/// No length changes faster than this, in km/s.
constexpr double kMostClosingSpeed = 20;
/// Halving stops at this many seconds, where the curvature leaves a doubt of about a metre.
constexpr double kFinestS = 0.5;

/// One link's limits at one time.
struct Reading {
  double seconds = 0;
  double above_floor_km = 0;
  double within_range_km = 0;

  [[nodiscard]] double margin_km() const { return std::min(above_floor_km, within_range_km); }
};

/// Finds when one link is out by halving each step until its two ends settle the matter.
class OutageSearch {
 public:
  OutageSearch(const orbit::Constellation& constellation, const Clock& clock, LinkLimits limits, SatellitePair link,
               std::vector<SlotSpan>& outages)
      : constellation_(&constellation), clock_(&clock), limits_(limits), link_(std::move(link)), outages_(&outages) {}

  [[nodiscard]] Reading read(double seconds, orbit::Vector a, orbit::Vector b) const {
    return {seconds, orbit::clearance_km(a, b) - limits_.clearance_km, limits_.range_km - norm(a - b)};
  }

  void search(const Reading& early, const Reading& late) {
    const double step = late.seconds - early.seconds;
    const double doubt_km = kMostCurvature * step * step / 8;
    if (std::min(early.margin_km(), late.margin_km()) > doubt_km) return;
    const SlotSpan slots{clock_->slots_by(early.seconds), clock_->slot_from(late.seconds)};
    if (length(slots) == 0) return;
    const bool out_at_an_end = std::min(early.margin_km(), late.margin_km()) < 0;
    const bool out_throughout = std::max(early.above_floor_km, late.above_floor_km) < -doubt_km ||
                                early.within_range_km + late.within_range_km < -kMostClosingSpeed * step;
    if (out_throughout || (out_at_an_end && length(slots) == 1)) {
      mark(slots);
    } else if (length(slots) > 1 || step > kFinestS) {
      const double middle =
          length(slots) > 1 ? clock_->seconds(slots.start + length(slots) / 2) : early.seconds + step / 2;
      const Reading between =
          read(middle, constellation_->inertial(link_.first, middle), constellation_->inertial(link_.second, middle));
      search(early, between);
      search(between, late);
    }
  }

 private:
  void mark(SlotSpan slots) {
    if (!outages_->empty() && outages_->back().end >= slots.start) {
      outages_->back().end = slots.end;
    } else {
      outages_->push_back(slots);
    }
  }

  const orbit::Constellation* constellation_;
  const Clock* clock_;
  LinkLimits limits_;
  SatellitePair link_;
  std::vector<SlotSpan>* outages_;
};

}  // namespace

Ephemeris::Ephemeris(const orbit::Constellation& constellation, double from_s, double to_s, double longest_step_s,
                     const std::vector<bool>& wanted)
    : from_s_(from_s),
      samples_(1 + std::max(1, static_cast<int>(std::ceil((to_s - from_s) / longest_step_s)))),
      step_s_((to_s - from_s) / (samples_ - 1)),
      positions_(static_cast<std::size_t>(constellation.size()) * samples_) {
  parallel_chunks(constellation.size(), 64, [&](std::size_t begin, std::size_t end) {
    for (std::size_t satellite = begin; satellite < end; ++satellite) {
      if (wanted.empty() || wanted[satellite])
        constellation.track(SatelliteId(satellite), from_s_, step_s_,
                            std::span(positions_).subspan(satellite * samples_, samples_));
    }
  });
}

std::vector<std::vector<SlotSpan>> find_outages(const orbit::Constellation& constellation,
                                                std::span<const SatellitePair> links, const Clock& clock,
                                                SlotSpan window, LinkLimits limits) {
  constexpr double kLongestEphemerisS = 4 * 3600;
  std::vector<std::vector<SlotSpan>> outages(links.size());
  std::vector<bool> is_linked(constellation.size());
  for (const auto& [first, second] : links) is_linked[first] = is_linked[second] = true;
  const double end_s = clock.seconds(window.end);
  for (double from_s = clock.seconds(window.start); from_s < end_s && !links.empty(); from_s += kLongestEphemerisS) {
    const Ephemeris ephemeris(constellation, from_s, std::min(end_s, from_s + kLongestEphemerisS), kGeometryStepS,
                              is_linked);
    parallel_chunks(links.size(), 128, [&](std::size_t begin, std::size_t end) {
      for (std::size_t index = begin; index < end; ++index) {
        OutageSearch search(constellation, clock, limits, links[index], outages[index]);
        const auto a = ephemeris.track(links[index].first);
        const auto b = ephemeris.track(links[index].second);
        Reading early = search.read(from_s, a[0], b[0]);
        for (int sample = 1; sample < ephemeris.samples(); ++sample) {
          const Reading late = search.read(ephemeris.seconds(sample), a[sample], b[sample]);
          search.search(std::exchange(early, late), late);
        }
      }
    });
  }
  return outages;
}

}  // namespace quesat::network
