#include "optics/power_curve.h"

#include <tuple>

namespace quesat::optics {

PowerCurve::PowerCurve(const LinkQuality& quality, double true_rate, double attempts, double least_werner) {
  // Keeps quotients within the range of a float.
  constexpr double kTiny = 1e-15;
  const double highest = quality.power_for(quality.source_werner * quality.storage.fading / least_werner - 1);
  if (highest <= 0 || true_rate <= 0) return;
  multiple_pairs_ = std::max(quality.multiple_pairs, kTiny * kTiny);
  steady_ = 1 + quality.steady_noise;
  noise_at_both_ends_ = quality.noise_at_both_ends;
  fills_ = std::min(quality.storage.power_that_fills, 1 / kTiny);
  age_s_ = quality.storage.age_s;
  lowest_ = std::min(highest, std::max(quality.cleanest_power(), kTiny));
  unfilled_ = std::clamp(fills_, lowest_, highest);
  least_for_each_true_ = 1 + quality.impurity(lowest_);
  most_for_each_true_ = 1 + quality.impurity(highest);
  const auto output_at = [&](double power) {
    const Yield yield = quality.at(power);
    return Output{true_rate * yield.share, yield.werner};
  };
  cleanest_ = output_at(lowest_);
  widest_ = output_at(highest);
  widest_share_ = widest_.rate / true_rate;
  if (widest_.rate > attempts) hold_to(attempts);
  const auto weight_at = [&](double power) {
    const double accidentals = multiple_pairs_ * power - noise_at_both_ends_ / power;
    return power * accidentals / (1 + accidentals / (1 + quality.impurity(power)));
  };
  const bool fills = fills_ < highest;
  lightest_ = fills_ <= lowest_ ? fills_ * least_for_each_true_ / widest_share_ : 0;
  heaviest_ = (fills ? fills_ * most_for_each_true_ : weight_at(unfilled_)) / widest_share_;
}

void PowerCurve::hold_to(double attempts) {
  const Output most = giving(attempts);
  if (cleanest_.rate >= attempts) {
    widest_ = cleanest_ = {attempts, cleanest_.werner};
    return;
  }
  most_for_each_true_ = least_for_each_true_ * cleanest_.werner / most.werner;
  widest_share_ *= most.rate / widest_.rate;
  unfilled_ = std::clamp(widest_share_ / most_for_each_true_, lowest_, unfilled_);
  widest_ = most;
}

Output PowerCurve::giving(double rate) const {
  if (rate <= cleanest_.rate) return cleanest_;
  if (rate >= widest_.rate) return widest_;
  const double share = widest_share_ * rate / widest_.rate;
  const double rest = share - noise_at_both_ends_;
  const double power = 2 * rest / (steady_ + std::sqrt(steady_ * steady_ + 4 * multiple_pairs_ * rest));
  const double for_each_true = share / (power > 0 ? std::min(power, fills_) : fills_);
  return {rate, cleanest_.werner * std::min(1.0, least_for_each_true_ / for_each_true)};
}

Output PowerCurve::balanced(double weight) const {
  if (!is_adjustable() || !(weight < heaviest_ * widest_.rate)) return widest_;
  if (weight <= lightest_ * widest_.rate) return cleanest_;
  const auto [slowness, fall] = slowness_and_fall(weight / widest_.rate);
  return slowness <= 1 ? widest_ : Output{widest_.rate / slowness, cleanest_.werner / std::max(1.0, fall)};
}

bool PowerCurve::is_like(const PowerCurve& other) const {
  const auto shape = [](const PowerCurve& curve) {
    return std::tuple(curve.cleanest_.werner, curve.widest_.werner, curve.multiple_pairs_, curve.steady_,
                      curve.noise_at_both_ends_, curve.fills_);
  };
  return shape(*this) == shape(other);
}

void PowerCurve::join(const PowerCurve& other) {
  cleanest_.rate += other.cleanest_.rate;
  widest_.rate += other.widest_.rate;
  age_s_ = std::max(age_s_, other.age_s_);
}

}  // namespace quesat::optics
