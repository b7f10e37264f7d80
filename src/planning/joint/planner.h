#pragma once

#include "planning/planner.h"

namespace quesat::planning::joint {

/// Chooses the satellites that stations track, and lightpaths between any of them, for what the swaps make of those.
/// Every plan is audited.
std::unique_ptr<LightpathPlanner> make_planner(const Inputs& inputs);

/// What joint planning would make of each of these slots, which are in order, with little work.
struct Estimate {
  double value = 0;
  std::vector<bool> routable;
};
std::vector<Estimate> estimate(const Inputs& inputs, std::span<const SlotId> slots);

}  // namespace quesat::planning::joint
