#pragma once

#include <functional>
#include <vector>

#include "quesat/summary.h"
#include "trusted/observer.h"
#include "world/world.h"

namespace quesat::trusted {

/// A run with trusted satellites: their windows, a schedule of contacts, and the joining of their stores.
Summary simulate(const world::World& world, const std::vector<Observer*>& observers,
                 const std::function<void(double)>& on_progress);

}  // namespace quesat::trusted
