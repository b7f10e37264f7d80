#include "orbit/constellation.h"

#include <algorithm>

#include "core/range.h"

namespace quesat::orbit {

Lifetime Lifetime::of(const ElementSet& elements, UtcTime start, double duration_s) {
  const Sgp4 model(elements);
  const double age_s = start.seconds_since(elements.epoch);
  return {60 * model.first_failure(std::min(age_s, -1.0) / 60).value_or(-kInfinity) - age_s,
          60 * model.first_failure(std::max(age_s + duration_s, 0.0) / 60).value_or(kInfinity) - age_s};
}

Constellation::Constellation(UtcTime start, std::span<const WalkerShell> shells, bool j2_drift)
    : turn_at_start_(sidereal_angle(start)) {
  for (const WalkerShell& shell : shells) {
    for (const CircularOrbit& orbit : walker_orbits(shell, start, j2_drift)) {
      names_.push_back('s' + std::to_string(size()));
      orbits_.emplace_back(orbit);
    }
  }
}

Constellation::Constellation(UtcTime start, std::span<const ElementSet> catalogue, double duration_s)
    : turn_at_start_(sidereal_angle(start)) {
  for (const ElementSet& elements : catalogue) {
    Tracked tracked{Sgp4(elements), start.seconds_since(elements.epoch) / 60,
                    Lifetime::of(elements, start, duration_s)};
    tracked.model.expect(tracked.start_minutes, tracked.start_minutes + duration_s / 60);
    orbits_.emplace_back(std::move(tracked));
    names_.push_back(std::to_string(elements.number));
  }
}

Lifetime Constellation::lifetime(SatelliteId satellite) const {
  const auto* tracked = std::get_if<Tracked>(&orbits_[satellite]);
  return tracked != nullptr ? tracked->lifetime : Lifetime{-kInfinity, kInfinity};
}

MeanOrbit Constellation::mean(SatelliteId satellite, double seconds) const {
  if (const auto* circular = std::get_if<CircularOrbit>(&orbits_[satellite])) return circular->mean(seconds);
  const auto& tracked = std::get<Tracked>(orbits_[satellite]);
  return tracked.model.mean(tracked.start_minutes + seconds / 60);
}

Vector Constellation::inertial(SatelliteId satellite, double seconds) const {
  if (const auto* circular = std::get_if<CircularOrbit>(&orbits_[satellite])) return circular->position(seconds);
  const auto& tracked = std::get<Tracked>(orbits_[satellite]);
  if (!tracked.lifetime.holds(seconds)) return {};
  return tracked.model.position(tracked.start_minutes + seconds / 60).value_or(Vector{});
}

void Constellation::track(SatelliteId satellite, double first_s, double step_s, std::span<Vector> positions) const {
  if (const auto* circular = std::get_if<CircularOrbit>(&orbits_[satellite]))
    return circular->track(first_s, step_s, positions);
  for (std::size_t i = 0; i < positions.size(); ++i)
    positions[i] = inertial(satellite, first_s + step_s * static_cast<double>(i));
}

Angle Constellation::earth_turn(double seconds) const { return Angle::of(turn_at_start_ + kSiderealRate * seconds); }

}  // namespace quesat::orbit
