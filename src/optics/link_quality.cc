#include "optics/link_quality.h"

#include <algorithm>
#include <cmath>

namespace quesat::optics {
namespace {

constexpr double kFibreIndex = 1.468;

LinkQuality between_detectors(const LinkHardware& hardware, Arm first, Arm second) {
  if (!hardware.noise.enabled || hardware.pairs_per_s <= 0) return {hardware.source_werner};
  constexpr double kLeastSurvival = 1e-100;
  const double window_s = hardware.noise.window_ns * 1e-9;
  const double one = first.noise_per_s / std::max(first.survival, kLeastSurvival);
  const double other = second.noise_per_s / std::max(second.survival, kLeastSurvival);
  return {hardware.source_werner, hardware.pairs_per_s * window_s, (one + other) * window_s,
          one * other * window_s / hardware.pairs_per_s};
}

double fading_in(const LinkHardware& hardware, double stored_s) {
  return hardware.has_light_time() && hardware.coherence_s ? std::exp(-stored_s / *hardware.coherence_s) : 1;
}

/// `modes_per_s` are taken at full power, each for `held_s`. The halves are stored for `stored_s` in all.
Storage storage_of(const LinkHardware& hardware, double modes_per_s, double held_s, double stored_s) {
  Storage storage{.fading = fading_in(hardware, stored_s), .age_s = held_s};
  if (hardware.modes && modes_per_s * held_s > 0) storage.power_that_fills = *hardware.modes / (modes_per_s * held_s);
  return storage;
}

}  // namespace

Yield LinkQuality::at(double power) const {
  if (power <= 0) return {};
  const double for_each_true = 1 + impurity(power);
  return {std::min(power, storage.power_that_fills) * for_each_true, source_werner * storage.fading / for_each_true};
}

double LinkQuality::power_for(double most_impurity) const {
  if (impurity(1) <= most_impurity) return 1;
  const double room = most_impurity - steady_noise;
  const double square = room * room - 4 * multiple_pairs * noise_at_both_ends;
  if (room <= 0 || square < 0 || multiple_pairs <= 0) return 0;
  const double power = (room + std::sqrt(square)) / (2 * multiple_pairs);
  return power <= 1 ? power : 0;
}

double LinkQuality::cleanest_power() const {
  return noise_at_both_ends >= multiple_pairs ? 1 : std::sqrt(noise_at_both_ends / multiple_pairs);
}

LinkQuality LinkHardware::relay(Arm sent, double path_km) const {
  const double flight_s = path_km / kLightKmPerS;
  LinkQuality link = between_detectors(*this, {1, noise.dark_counts_per_s}, sent);
  link.storage = storage_of(*this, pairs_per_s, 2 * flight_s, 3 * flight_s);
  // If the sender has measured its half, the receiver knows at once that it has an ebit.
  link.half_measured[1] = storage_of(*this, pairs_per_s, 2 * flight_s, 2 * flight_s);
  return link;
}

LinkQuality LinkHardware::dual_downlink(Arm first, Arm second, double stations_apart_km) const {
  const double message_s = stations_apart_km / kLightKmPerS;
  LinkQuality link = between_detectors(*this, first, second);
  link.storage = storage_of(*this, pairs_per_s * std::max(first.survival, second.survival), message_s, 2 * message_s);
  link.half_measured = {storage_of(*this, pairs_per_s * second.survival, message_s, message_s),
                        storage_of(*this, pairs_per_s * first.survival, message_s, message_s)};
  return link;
}

LinkQuality LinkHardware::fibre(double survival_of_attempt, double ebits_per_s, double length_km) const {
  if (survival_of_attempt <= 0) return {source_werner};
  const double false_clicks = noise.enabled ? noise.dark_counts_per_s * noise.window_ns * 1e-9 : 0;
  const double flight_s = length_km * kFibreIndex / kLightKmPerS;
  // Whichever end measures its half is the one that sends.
  return {.source_werner = source_werner,
          .steady_noise = false_clicks / survival_of_attempt,
          .storage = storage_of(*this, ebits_per_s / survival_of_attempt, 2 * flight_s, 3 * flight_s)};
}

double LinkHardware::message_fading(double stations_apart_km) const {
  return fading_in(*this, 2 * stations_apart_km / kLightKmPerS);
}

}  // namespace quesat::optics
