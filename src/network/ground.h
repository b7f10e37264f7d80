#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "core/ids.h"
#include "core/range.h"
#include "orbit/site.h"

namespace quesat::network {

/// At one station; a station that gives 0 has none.
inline constexpr Range kTelescopes{0, 16};

inline constexpr Range kMaskDeg{0, 90};
inline constexpr Range kApertureM{1e-3, 1000};
inline constexpr Range kFriedLengthCm{0.01, 1e6};
inline constexpr Range kVisibilityKm{0.1, 1e4};
inline constexpr std::size_t kMonths = 12;

struct GroundStation {
  std::string name;
  /// Missing only for a repeater that a fibre map gives by its links alone.
  std::optional<orbit::Place> place;
  bool telescope = true;
  // Its own values, in place of the scenario's.
  std::optional<double> swap_success;
  std::optional<bool> night_only;
  std::optional<double> cloud_fraction;
  std::optional<std::int64_t> memory_size;
  std::optional<std::int64_t> telescopes;
  std::optional<double> min_elevation_deg;
  std::optional<double> aperture_m;
  std::optional<double> fried_length_cm;
  /// From January, in place of one cloud fraction; or empty.
  std::vector<double> cloud_by_month;
  std::optional<double> visibility_km;
};

struct Fibre {
  StationId from;
  StationId to;
  std::int64_t channels = 0;
  double loss_db = 0;
  double length_km = 0;
};

/// For each station, the one whose telescope serves it: itself if it has one, or else the one that it reaches with the
/// least fibre loss, or none.
ById<StationId, StationId> find_gateways(std::span<const GroundStation> stations, std::span<const Fibre> fibres);

}  // namespace quesat::network
