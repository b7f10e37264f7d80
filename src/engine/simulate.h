#pragma once

#include <functional>

#include "engine/observer.h"
#include "engine/own_stages.h"
#include "quesat/summary.h"
#include "world/world.h"

namespace quesat::engine {

/// For which pairs that get nothing the cause is found by trial, which can take as long again as the run.
enum class Trials { always, if_all_get_nothing, never };

/// The paper's Algorithm 3: lightpaths for each planning period, a plan of swaps for each interval, and the protocol
/// for each slot. The three run side by side, and only a few periods are in memory at once.
Summary simulate(const world::World& world, const Observers& observers,
                 const std::function<void(double)>& on_progress = {}, const OwnStages& own = {},
                 Trials trials = Trials::always);

}  // namespace quesat::engine
