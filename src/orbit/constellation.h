#pragma once

#include <span>
#include <string>
#include <variant>
#include <vector>

#include "core/ids.h"
#include "orbit/elements.h"
#include "orbit/sgp4.h"
#include "orbit/walker.h"

namespace quesat::orbit {

/// In radians a second.
inline constexpr double kSiderealRate = 7.2921158553e-5;

/// The seconds from a start between which an element set holds. An end is infinite if it lies outside the run.
struct Lifetime {
  double from_s = 0;
  double to_s = 0;

  static Lifetime of(const ElementSet& elements, UtcTime start, double duration_s);
  [[nodiscard]] bool holds(double seconds) const { return seconds > from_s && seconds < to_s; }
};

/// Where each satellite is. Times are seconds from the start. A satellite that is out, being beyond a
/// failure of its model on either side of its epoch, is put at the Earth's centre, where no station sees it and no link
/// reaches it.
class Constellation {
 public:
  Constellation() = default;
  Constellation(UtcTime start, std::span<const WalkerShell> shells, bool j2_drift);
  /// Failures are looked for up to `duration_s`.
  Constellation(UtcTime start, std::span<const ElementSet> catalogue, double duration_s);

  [[nodiscard]] int size() const { return static_cast<int>(orbits_.size()); }
  /// A catalogue number, or "s0", "s1"... through the Walker shells, plane by plane.
  [[nodiscard]] const std::string& name(SatelliteId satellite) const { return names_[satellite]; }
  [[nodiscard]] Lifetime lifetime(SatelliteId satellite) const;
  [[nodiscard]] bool is_out(SatelliteId satellite, double seconds) const { return !lifetime(satellite).holds(seconds); }

  [[nodiscard]] MeanOrbit mean(SatelliteId satellite, double seconds) const;
  /// In the TEME frame.
  [[nodiscard]] Vector inertial(SatelliteId satellite, double seconds) const;
  /// The same at evenly spaced times, to round-off, and far sooner.
  void track(SatelliteId satellite, double first_s, double step_s, std::span<Vector> positions) const;
  [[nodiscard]] Angle earth_turn(double seconds) const;
  [[nodiscard]] Vector earth_fixed(SatelliteId satellite, double seconds) const {
    return in_turned_frame(inertial(satellite, seconds), earth_turn(seconds));
  }

 private:
  struct Tracked {
    Sgp4 model;
    double start_minutes = 0;
    Lifetime lifetime;
  };

  double turn_at_start_ = 0;
  std::vector<std::variant<CircularOrbit, Tracked>> orbits_;
  std::vector<std::string> names_;
};

}  // namespace quesat::orbit
