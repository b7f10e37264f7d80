#pragma once

#include <vector>

#include "quesat/distribution.h"

namespace quesat::planning {

/// What a plan of swaps is worth in each of its slots, as one number of which more is better.
///
/// That is the total under `throughput` and `demand`, and otherwise the least share of demand. Past a share of 1
/// it is 1 / the peak load under `least_load`, and 1 + worth delivered / ebits generated under `least_cost`. The share
/// is 0 if a pair that asks is `routable` and has no route; without that list, every pair that has no route is left
/// out.
double objective_value(Objective objective, const DistributionPlan& plan, const std::vector<PairRate>& demands,
                       const std::vector<bool>* routable);

/// The most that value can be, given the most of the total or of the share of demand that every routable pair gets.
double objective_bound(Objective objective, double bound);

}  // namespace quesat::planning
