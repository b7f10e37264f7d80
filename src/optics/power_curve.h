#pragma once

#include <algorithm>
#include <cmath>
#include <utility>

#include "optics/link_quality.h"

namespace quesat::optics {

/// Ebits a slot, and their Werner parameter.
struct Output {
  double rate = 0;
  double werner = 0;
};

/// All that a link can give as its source is turned up, from its cleanest power to the highest that is of any use.
///
/// An ebit's **dirt** is -ln(W), which adds up along a chain. The logarithm of the time that an ebit takes is a convex
/// function of its dirt, so the best trade between the two is found by setting one derivative to 0.
class PowerCurve {
 public:
  /// Of a link that gives nothing.
  PowerCurve() = default;
  /// At full power `true_rate` pairs a slot get through, out of `attempts`. Ebits under `least_werner` are of no use.
  PowerCurve(const LinkQuality& quality, double true_rate, double attempts, double least_werner);

  [[nodiscard]] Output cleanest() const { return cleanest_; }
  [[nodiscard]] Output widest() const { return widest_; }
  [[nodiscard]] bool is_adjustable() const { return widest_.werner < cleanest_.werner; }
  /// See Storage.
  [[nodiscard]] double age_s() const { return age_s_; }
  /// The share of its modes that wait for an answer while it gives this.
  [[nodiscard]] double busy_share(Output given) const {
    const double for_each_true = least_for_each_true_ * cleanest_.werner / given.werner;
    return std::min(1.0, widest_share_ * given.rate / widest_.rate / for_each_true / fills_);
  }

  /// The cleanest output of at least this rate, or else the widest.
  [[nodiscard]] Output giving(double rate) const;
  /// The output with the least `weight / rate + dirt`.
  [[nodiscard]] Output balanced(double weight) const;

  /// The same for a weight given as a multiple of the widest rate. Returns how many times as long an ebit then takes as
  /// at that rate, and the factor by which its Werner parameter is under the cleanest. It has no branches, so that a
  /// loop over weights is vectorised.
  template <typename Real>
  [[nodiscard]] std::pair<Real, Real> slowness_and_fall(Real weight) const {
    const auto real = [](double number) { return static_cast<Real>(number); };
    const auto clamp = [](Real value, Real low, Real high) { return std::min(std::max(value, low), high); };
    const Real rising = real(multiple_pairs_);
    const Real falling = real(noise_at_both_ends_);
    const Real per_share = weight * real(widest_share_);
    Real power = real(unfilled_);
    Real accidentals = 0;
    Real for_each_true = 1;
    // A fixed point. Two steps bring the sum within 1e-3 of its least.
    for (int step = 0; step < 2; ++step) {
      power = clamp(std::sqrt((falling + per_share * (1 + accidentals / for_each_true)) / rising), real(lowest_),
                    real(unfilled_));
      accidentals = rising * power - falling / power;
      for_each_true = real(steady_) + rising * power + falling / power;
    }
    // Once the modes are full, more power adds only accidental coincidences.
    const Real taken = std::min(power, real(fills_));
    for_each_true = std::max(for_each_true, std::min(per_share / real(fills_), real(most_for_each_true_)));
    return {real(widest_share_) / (taken * for_each_true), for_each_true / real(least_for_each_true_)};
  }

  /// Whether the two differ in nothing but how many ebits they make.
  [[nodiscard]] bool is_like(const PowerCurve& other) const;
  /// Takes in the ebits of a link that is like this one.
  void join(const PowerCurve& other);

 private:
  /// No attempt gives two ebits.
  void hold_to(double attempts);

  Output cleanest_;
  Output widest_;
  // As in LinkQuality; `steady_` counts the true coincidence too.
  double multiple_pairs_ = 0;
  double steady_ = 1;
  double noise_at_both_ends_ = 0;
  double fills_ = 1;
  double age_s_ = 0;
  // Powers: the cleanest, and the highest that still adds true coincidences.
  double lowest_ = 1;
  double unfilled_ = 1;
  // Coincidences for each true one, at the two ends of the curve.
  double least_for_each_true_ = 1;
  double most_for_each_true_ = 1;
  /// The widest rate over the true rate at full power.
  double widest_share_ = 1;
  // As multiples of the widest rate: weights under the first give the cleanest output, and those over the second the
  // widest.
  double lightest_ = 0;
  double heaviest_ = 0;
};

}  // namespace quesat::optics
