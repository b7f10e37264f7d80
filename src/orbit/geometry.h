#pragma once

#include <cmath>
#include <numbers>

namespace quesat::orbit {

inline constexpr double kPi = std::numbers::pi;
inline constexpr double kFullTurn = 2 * kPi;
inline constexpr double kEquatorialRadiusKm = 6378.137;

constexpr double radians(double angle_deg) { return angle_deg * kPi / 180; }
constexpr double degrees(double angle_rad) { return angle_rad * 180 / kPi; }
/// The same angle in [0, 2π].
inline double wrapped(double angle) { return angle - kFullTurn * std::floor(angle / kFullTurn); }

/// In kilometres, unless it is a direction.
struct Vector {
  double x = 0;
  double y = 0;
  double z = 0;
};

constexpr Vector operator+(Vector a, Vector b) { return {a.x + b.x, a.y + b.y, a.z + b.z}; }
constexpr Vector operator-(Vector a, Vector b) { return {a.x - b.x, a.y - b.y, a.z - b.z}; }
constexpr Vector operator*(double factor, Vector a) { return {factor * a.x, factor * a.y, factor * a.z}; }
constexpr double dot(Vector a, Vector b) { return a.x * b.x + a.y * b.y + a.z * b.z; }
inline double norm(Vector a) { return std::sqrt(dot(a, a)); }

/// An angle as its cosine and sine.
struct Angle {
  double cos = 1;
  double sin = 0;

  static Angle of(double angle_rad) { return {std::cos(angle_rad), std::sin(angle_rad)}; }
};

constexpr Angle operator+(Angle a, Angle b) { return {a.cos * b.cos - a.sin * b.sin, a.sin * b.cos + a.cos * b.sin}; }

/// The direction of a point `phase` past the ascending node of an orbit.
constexpr Vector direction_on_orbit(Angle node, Angle inclination, Angle phase) {
  const double across = phase.sin * inclination.cos;
  return {node.cos * phase.cos - node.sin * across, node.sin * phase.cos + node.cos * across,
          phase.sin * inclination.sin};
}

/// An inertial vector as seen from axes that have turned by `turn` about the pole.
constexpr Vector in_turned_frame(Vector a, Angle turn) {
  return {turn.cos * a.x + turn.sin * a.y, turn.cos * a.y - turn.sin * a.x, a.z};
}

/// The least height of the straight line between two points, over a sphere of the Earth's equatorial radius.
inline double clearance_km(Vector a, Vector b) {
  const Vector along = b - a;
  const double squared_length = dot(along, along);
  const double share = squared_length > 0 ? std::fmin(1, std::fmax(0, -dot(a, along) / squared_length)) : 0;
  return norm(a + share * along) - kEquatorialRadiusKm;
}

}  // namespace quesat::orbit
