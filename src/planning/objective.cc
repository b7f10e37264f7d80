#include "planning/objective.h"

#include <algorithm>

#include "distribution/distributor.h"

namespace quesat::planning {

double objective_value(Objective objective, const DistributionPlan& plan, const std::vector<PairRate>& demands,
                       const std::vector<bool>* routable) {
  if (!distribution::seeks_common_share(objective)) return distribution::served_total(plan);
  const auto is_left_dark = [&](int pair) {
    return routable != nullptr && (*routable)[pair] && demands[pair].rate > 0;
  };
  if (std::ranges::any_of(plan.unreachable, is_left_dark)) return 0;
  if (plan.least_share < 1 || objective == Objective::fair || plan.total_rate == 0) return plan.least_share;
  if (objective == Objective::least_load) return 1 / plan.peak_load;
  double generated = 0;
  for (const PairRate& link : plan.generation) generated += link.rate;
  return 1 + distribution::served_total(plan) / generated;
}

double objective_bound(Objective objective, double bound) {
  return objective == Objective::least_cost && bound >= 1 - 1e-6 ? 2 : bound;
}

}  // namespace quesat::planning
