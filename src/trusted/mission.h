#pragma once

#include <vector>

#include "world/world.h"

namespace quesat::trusted {

/// What every part of a run with trusted satellites reads.
struct Mission {
  /// The world must outlive it.
  explicit Mission(const world::World& world);

  network::Clock clock;
  const network::DemandModel* demand;
  /// `demand`, `fair` or `throughput`.
  Objective objective;
  /// All the constellation's, whether they are used or not.
  int satellites;
  /// 0 for a station whose key would be of no use.
  ById<StationId, int> telescopes;
  ById<StationId, char> may_relay;
  double setup_s;
  double effort;
  bool has_period_blocks;
  /// Of each window. A small network can afford more.
  int pieces;

  [[nodiscard]] int stations() const { return static_cast<int>(telescopes.size()); }
  [[nodiscard]] const std::vector<network::StationPair>& pairs() const { return demand->pairs; }
  [[nodiscard]] double run_s() const { return clock.seconds(clock.slots); }
  /// Whether it has time to search for each pass's own settings.
  [[nodiscard]] bool is_small() const { return pieces == kMostPieces; }

  static constexpr int kMostPieces = 24;
};

}  // namespace quesat::trusted
