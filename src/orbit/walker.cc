#include "orbit/walker.h"

namespace quesat::orbit {
namespace {

constexpr double kGravityKm3PerS2 = 398600.4418;
constexpr double kWgs84J2 = 1.08262668e-3;

double first_node_of(const WalkerShell& shell, UtcTime start) {
  if (!shell.node_local_time_h) return radians(shell.first_node_deg);
  const double greenwich_days = std::fmod(start.seconds_since({}) / kSecondsPerDay, 1);
  return wrapped(sidereal_angle(start) + kFullTurn * (*shell.node_local_time_h / 24 - greenwich_days));
}

}  // namespace

std::optional<double> sun_synchronous_inclination_deg(double altitude_km) {
  constexpr double kTropicalYearS = 365.2422 * kSecondsPerDay;
  const double radius = kEquatorialRadiusKm + altitude_km;
  const double drift = 1.5 * kWgs84J2 * std::pow(kEquatorialRadiusKm / radius, 2) *
                       std::sqrt(kGravityKm3PerS2 / (radius * radius * radius));
  const double cosine = -kFullTurn / kTropicalYearS / drift;
  return cosine >= -1 ? std::optional(degrees(std::acos(cosine))) : std::nullopt;
}

CircularOrbit::CircularOrbit(const MeanOrbit& at_start, bool j2_drift)
    : at_start_(at_start), inclination_(Angle::of(at_start.inclination)), node_at_start_(Angle::of(at_start.node)) {
  const double radius = kEquatorialRadiusKm + at_start.altitude_km;
  phase_rate_ = std::sqrt(kGravityKm3PerS2 / (radius * radius * radius));
  if (!j2_drift) return;
  const double drift = 1.5 * kWgs84J2 * std::pow(kEquatorialRadiusKm / radius, 2) * phase_rate_;
  node_rate_ = -drift * inclination_.cos;
  phase_rate_ += drift * (4 * inclination_.cos * inclination_.cos - 1);
}

MeanOrbit CircularOrbit::mean(double seconds) const {
  MeanOrbit now = at_start_;
  now.node = wrapped(now.node + node_rate_ * seconds);
  now.phase = wrapped(now.phase + phase_rate_ * seconds);
  return now;
}

Vector CircularOrbit::position(double seconds) const {
  const Angle node = node_rate_ == 0 ? node_at_start_ : Angle::of(at_start_.node + node_rate_ * seconds);
  return (kEquatorialRadiusKm + at_start_.altitude_km) *
         direction_on_orbit(node, inclination_, Angle::of(at_start_.phase + phase_rate_ * seconds));
}

void CircularOrbit::track(double first_s, double step_s, std::span<Vector> positions) const {
  Angle node = Angle::of(at_start_.node + node_rate_ * first_s);
  Angle phase = Angle::of(at_start_.phase + phase_rate_ * first_s);
  const Angle node_step = Angle::of(node_rate_ * step_s);
  const Angle phase_step = Angle::of(phase_rate_ * step_s);
  for (Vector& position : positions) {
    position = (kEquatorialRadiusKm + at_start_.altitude_km) * direction_on_orbit(node, inclination_, phase);
    node = node + node_step;
    phase = phase + phase_step;
  }
}

std::vector<CircularOrbit> walker_orbits(const WalkerShell& shell, UtcTime start, bool j2_drift) {
  const double spread = shell.pattern == WalkerPattern::delta ? kFullTurn : kPi;
  std::vector<CircularOrbit> orbits;
  for (int plane = 0; plane < shell.planes; ++plane) {
    for (int seat = 0; seat < shell.satellites_per_plane; ++seat) {
      const double turns =
          (seat + static_cast<double>(plane) * shell.phasing / shell.planes) / shell.satellites_per_plane;
      orbits.emplace_back(MeanOrbit{.altitude_km = shell.altitude_km,
                                    .inclination = radians(shell.inclination_deg),
                                    .node = first_node_of(shell, start) + spread * plane / shell.planes,
                                    .phase = radians(shell.first_phase_deg) + kFullTurn * turns},
                          j2_drift || shell.is_sun_synchronous);
    }
  }
  return orbits;
}

}  // namespace quesat::orbit
