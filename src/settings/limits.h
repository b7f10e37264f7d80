#pragma once

namespace quesat::settings {

inline constexpr int kMostSatellites = 100000;
inline constexpr int kMostPairs = 20000;
// Under joint planning: stations with telescopes, and those times the satellites.
inline constexpr int kMostJointStations = 300;
inline constexpr double kMostJointSightings = 1e7;
/// With trusted satellites: their number, times that of the stations or of the pairs.
inline constexpr double kMostKeyStores = 2e7;
inline constexpr int kMostSlots = 100000000;

}  // namespace quesat::settings
