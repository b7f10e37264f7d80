#include "optics/decoy.h"

#include <nlopt.h>

#include <algorithm>
#include <cmath>
#include <functional>
#include <memory>
#include <numbers>
#include <vector>

#include "optics/fidelity.h"

namespace quesat::optics {
namespace {

using ByIntensity = std::array<double, 3>;

/// The proof splits the chance of failing into this many parts.
constexpr double kSecurityParts = 21;
constexpr double kCorrectness = 1e-15;

struct Clicks {
  ByIntensity all{};
  ByIntensity wrong{};
};

Clicks clicks_of(const Exposure& exposure, const DecoySettings& settings, const DecoyHardware& hardware) {
  const double survival = exposure.survival / exposure.pulses;
  const double variance = std::max(0.0, exposure.squared_survival / exposure.pulses - survival * survival);
  const double noise = std::min(0.5, exposure.noise / exposure.pulses);
  Clicks clicks;
  for (std::size_t k = 0; k < clicks.all.size(); ++k) {
    const double intensity = settings.intensities[k];
    const double at_mean = -std::expm1(-survival * intensity);
    const double arrives = at_mean - (1 - at_mean) * intensity * intensity * variance / 2;
    const double click = (1 + hardware.afterpulse) * (arrives + 2 * noise * (1 - arrives));
    clicks.all[k] = exposure.pulses * settings.shares[k] * click;
    clicks.wrong[k] = exposure.pulses * settings.shares[k] *
                      (noise + hardware.intrinsic_error * arrives + hardware.afterpulse * click / 2);
  }
  return clicks;
}

double total_of(const ByIntensity& counts) { return counts[0] + counts[1] + counts[2]; }

/// On the errors that single photons made: they are no more than were seen, nor than the decoys show.
enum class ErrorBound { all_seen, by_decoys, lesser };

/// What counts by intensity prove about the pulses with no photon and with one.
class DecoyBounds {
 public:
  DecoyBounds(const DecoySettings& settings, double log_odds)
      : intensities_(settings.intensities), log_odds_(log_odds) {
    for (std::size_t k = 0; k < scales_.size(); ++k) {
      scales_[k] = std::exp(intensities_[k]) / settings.shares[k];
      empty_share_ += 1 / scales_[k];
      single_share_ += intensities_[k] / scales_[k];
    }
  }

  struct Least {
    double empty = 0;
    double single = 0;
  };

  /// Among the clicks in a basis that has this share of them.
  [[nodiscard]] Least least_clicks(const ByIntensity& clicks, double share) const {
    const auto [signal, decoy, faint] = intensities_;
    const double empty =
        std::max(0.0, (decoy * lower(2, share * clicks[2]) - faint * upper(1, share * clicks[1])) / (decoy - faint));
    const double squares = decoy * decoy - faint * faint;
    const double single = signal *
                          (lower(1, share * clicks[1]) - upper(2, share * clicks[2]) -
                           squares / (signal * signal) * (upper(0, share * clicks[0]) - empty)) /
                          (signal * (decoy - faint) - squares);
    return {empty_share_ * empty, single_share_ * std::max(0.0, single)};
  }

  [[nodiscard]] double most_single_errors(const ByIntensity& wrong, double share, ErrorBound bound) const {
    const double all_seen = share * total_of(wrong);
    if (bound == ErrorBound::all_seen) return all_seen;
    const double by_decoys =
        single_share_ * (upper(1, share * wrong[1]) - lower(2, share * wrong[2])) / (intensities_[1] - intensities_[2]);
    return bound == ErrorBound::by_decoys ? by_decoys : std::min(all_seen, by_decoys);
  }

 private:
  [[nodiscard]] double upper(int k, double count) const {
    return scales_[k] * (count + log_odds_ + std::sqrt(log_odds_ * (2 * count + log_odds_)));
  }
  [[nodiscard]] double lower(int k, double count) const {
    return scales_[k] * (count - log_odds_ / 2 - std::sqrt(log_odds_ * (2 * count + log_odds_ / 4)));
  }

  ByIntensity intensities_;
  double log_odds_;
  ByIntensity scales_{};
  double empty_share_ = 0;
  double single_share_ = 0;
};

/// The bits that are proven secret, and those that correcting and proving them take.
struct KeyBalance {
  double secret = 0;
  double spent = 0;
};

KeyBalance balance_of(const Clicks& clicks, const DecoySettings& settings, const DecoyHardware& hardware,
                      BlockLength length, ErrorBound bound = ErrorBound::lesser) {
  const bool is_finite = length == BlockLength::finite;
  const double log_odds = is_finite ? std::log(kSecurityParts / hardware.security) : 0;
  const DecoyBounds bounds(settings, log_odds);
  const double in_key = settings.key_basis * settings.key_basis;
  const double in_test = (1 - settings.key_basis) * (1 - settings.key_basis);
  const double all = total_of(clicks.all);
  const double spent =
      hardware.error_correction * in_key * all * binary_entropy(std::min(0.5, total_of(clicks.wrong) / all)) +
      (is_finite ? 6 * log_odds / std::numbers::ln2 + std::log2(2 / kCorrectness) : 0);
  const DecoyBounds::Least key = bounds.least_clicks(clicks.all, in_key);
  const double tested = bounds.least_clicks(clicks.all, in_test).single;
  if (key.single == 0 || tested == 0) return {0, spent};

  double phase_error = std::clamp(bounds.most_single_errors(clicks.wrong, in_test, bound) / tested, 0.0, 0.5);
  if (is_finite && phase_error > 0) {
    const double sampling = 1 / tested + 1 / key.single;
    const double variance = phase_error * (1 - phase_error);
    phase_error += std::sqrt(sampling * variance * std::max(0.0, std::log(sampling / variance) + 2 * log_odds)) /
                   std::numbers::ln2;
  }
  return {key.empty + key.single * (1 - binary_entropy(std::min(0.5, phase_error))), spent};
}

/// The key basis, the signal's share, the decoy's share of the rest, the signal, and the decoy as a part of it. Any
/// point of the box is then a valid setting.
using DecoyPoint = std::array<double, 5>;

DecoySettings settings_at(const double* point) {
  const double decoy_share = (1 - point[1]) * point[2];
  return {{point[3], point[3] * point[4], 0}, {point[1], decoy_share, 1 - point[1] - decoy_share}, point[0]};
}

std::vector<DecoyPoint> coarse_grid() {
  std::vector<DecoyPoint> points;
  for (const double basis : {0.3, 0.5, 0.7, 0.85}) {
    for (const double share : {0.15, 0.35, 0.55, 0.8}) {
      for (const double signal : {0.4, 0.6, 0.85}) {
        for (const double decoy : {0.1, 0.2, 0.35})
          points.insert(points.end(), {{basis, share, 0.55, signal, decoy}, {basis, share, 0.75, signal, decoy}});
      }
    }
  }
  return points;
}

/// By Nelder and Mead's method. Returns the height that it reaches.
double climb(DecoyPoint& point, std::function<double(const double*)> height) {
  constexpr DecoyPoint kLow{0.2, 0.05, 0.05, 0.05, 0.002};
  constexpr DecoyPoint kHigh{0.999, 0.9999, 0.99, 1.5, 0.8};
  const std::unique_ptr<nlopt_opt_s, void (*)(nlopt_opt)> solver(nlopt_create(NLOPT_LN_NELDERMEAD, point.size()),
                                                                 nlopt_destroy);
  const auto call = [](unsigned /*count*/, const double* at, double* /*slopes*/, void* function) {
    return (*static_cast<std::function<double(const double*)>*>(function))(at);
  };
  nlopt_set_max_objective(solver.get(), call, &height);
  nlopt_set_lower_bounds(solver.get(), kLow.data());
  nlopt_set_upper_bounds(solver.get(), kHigh.data());
  nlopt_set_initial_step1(solver.get(), 0.03);
  nlopt_set_ftol_rel(solver.get(), 1e-8);
  nlopt_set_maxeval(solver.get(), 500);
  double best = 0;
  nlopt_optimize(solver.get(), point.data(), &best);
  return best;
}

}  // namespace

DecoyKey decoy_key(const Exposure& exposure, const DecoySettings& settings, const DecoyHardware& hardware,
                   BlockLength length) {
  if (exposure.survival <= 0) return {};
  const Clicks clicks = clicks_of(exposure, settings, hardware);
  const auto [secret, spent] = balance_of(clicks, settings, hardware, length);
  const double all = total_of(clicks.all);
  return {std::max(0.0, std::floor(secret - spent)), all * (1 - 2 * settings.key_basis * (1 - settings.key_basis)),
          total_of(clicks.wrong) / all};
}

DecoySettings best_decoy_settings(const Exposure& exposure, const DecoyHardware& hardware, BlockLength length) {
  if (exposure.survival <= 0) return {};
  static const std::vector<DecoyPoint> grid = coarse_grid();
  std::pair<double, DecoyPoint> best{-1, grid.front()};
  // Each bound on the errors makes a peak of its own.
  for (const ErrorBound bound : {ErrorBound::all_seen, ErrorBound::by_decoys}) {
    const auto height = [&](const double* at) {
      const DecoySettings settings = settings_at(at);
      const auto [secret, spent] =
          balance_of(clicks_of(exposure, settings, hardware), settings, hardware, length, bound);
      // Short of a key it is their ratio, or the best would be to send nothing.
      return secret >= spent ? secret - spent : secret / spent - 1;
    };
    // The key is flat over much of the box, so the search starts from the best point of a grid.
    std::pair<double, DecoyPoint> start{-1, grid.front()};
    for (const DecoyPoint& point : grid) start = std::max(start, {height(point.data()), point});
    // Twice, since the simplex can collapse against a side of the box.
    climb(start.second, height);
    start.first = climb(start.second, height);
    best = std::max(best, start);
  }
  return settings_at(best.second.data());
}

}  // namespace quesat::optics
