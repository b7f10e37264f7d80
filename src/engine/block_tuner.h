#pragma once

#include <functional>
#include <optional>

#include "engine/observer.h"
#include "quesat/summary.h"
#include "world/world.h"

namespace quesat::engine {

/// A world whose plan, made slot by slot, gives the most finite key at the end of each period.
struct TunedWorld {
  world::World world;
  /// On the long key, and so on the finite one too. Only under joint planning.
  std::optional<double> bound;
};

/// Runs a world, reporting the share of it that is done.
using Rehearse = std::function<Summary(const world::World&, const Observers&, const std::function<void(double)>&)>;

/// A finite key depends on a whole block, which no slot's plan can see. So the run is rehearsed, in other weather where
/// that is drawn. Each rehearsal's blocks set three things for the next: what errors cost, which sets the sources'
/// power; how many ebits each demand needs; and which pairs to leave out, since their blocks would be too short.
TunedWorld tune_for_finite_keys(const world::World& world, const Rehearse& rehearse,
                                const std::function<void(double)>& on_progress);

}  // namespace quesat::engine
