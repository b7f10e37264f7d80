#pragma once

#include <functional>
#include <span>
#include <string>
#include <vector>

#include "quesat/summary.h"
#include "world/world.h"

namespace quesat::engine {

/// One limit of a scenario, and how it is lifted.
struct Lifted {
  /// As in a Lift.
  std::string limit;
  std::string change;
  std::function<void(Settings&)> set;
  /// Stations have values of their own, which may come from a file.
  std::function<void(world::Ground&, const network::Clock&)> equip;
};

/// Those that apply to a run.
std::vector<Lifted> lifts_of(const world::World& world, const Summary& summary);
world::World with_lifts(const world::World& world, std::span<const Lifted> lifts);

}  // namespace quesat::engine
