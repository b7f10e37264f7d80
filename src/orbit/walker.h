#pragma once

#include <optional>
#include <span>
#include <vector>

#include "core/names.h"
#include "orbit/elements.h"
#include "orbit/geometry.h"
#include "orbit/time.h"

namespace quesat::orbit {

/// The planes of a `delta` are spread over 360° of ascending node, and those of a `star` over 180°.
enum class WalkerPattern { delta, star };
inline constexpr EnumNames<WalkerPattern, 2> kWalkerPatternNames{{"delta", "star"}};

struct WalkerShell {
  int planes = 10;
  int satellites_per_plane = 15;
  double altitude_km = 560;
  double inclination_deg = 96.9;
  WalkerPattern pattern = WalkerPattern::delta;
  /// Walker's F: each plane leads the one before by F / (planes × satellites_per_plane) of a turn.
  int phasing = 0;
  /// The right ascension of the first plane's ascending node, at the start.
  double first_node_deg = 0;
  /// How far the first satellite is past that node, at the start.
  double first_phase_deg = 0;
  /// Its inclination is then the one that suits its altitude, and it always drifts.
  bool is_sun_synchronous = false;
  /// The mean solar time under the first plane's ascending node at the start, in place of `first_node_deg`.
  std::optional<double> node_local_time_h;

  [[nodiscard]] int size() const { return planes * satellites_per_plane; }
};

class CircularOrbit {
 public:
  /// With `j2_drift`, node and phase drift as the Earth's flattening makes them.
  CircularOrbit(const MeanOrbit& at_start, bool j2_drift);

  [[nodiscard]] MeanOrbit mean(double seconds) const;
  [[nodiscard]] Vector position(double seconds) const;
  /// At evenly spaced times, by turning each position's angles into the next's.
  void track(double first_s, double step_s, std::span<Vector> positions) const;

 private:
  MeanOrbit at_start_;
  Angle inclination_;
  Angle node_at_start_;
  double node_rate_ = 0;
  double phase_rate_ = 0;
};

/// At which the Earth's flattening turns a circular orbit once a year; nothing if the orbit is too high for that.
std::optional<double> sun_synchronous_inclination_deg(double altitude_km);

/// Plane by plane.
std::vector<CircularOrbit> walker_orbits(const WalkerShell& shell, UtcTime start, bool j2_drift);

}  // namespace quesat::orbit
