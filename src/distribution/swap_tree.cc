#include "distribution/swap_tree.h"

#include <tuple>

#include "optics/fidelity.h"

namespace quesat::distribution {
namespace {

/// `weight` is the worth that the tree delivers. Grades are ranks among the Werner parameters of `flows`.
void add_flows(const SwapTree& tree, double weight, PairRate pair, Flows& flows) {
  const auto grade_of = [&](const Step& step) {
    return static_cast<int>(std::ranges::lower_bound(flows.werners, step.werner) - flows.werners.begin());
  };
  pair.rate = weight / tree.worth;
  flows.deliveries.push_back(
      {tree.demand, pair, tree.steps.empty() ? static_cast<int>(tree.swaps.size()) + 1 : grade_of(tree.steps.back())});
  if (tree.steps.empty()) {
    for (const Leaf& leaf : tree.leaves) flows.generation.push_back({{leaf.from, leaf.to, leaf.rate * weight}, 1});
    for (const GradedSwap& swap : tree.swaps) {
      flows.swaps.emplace_back(swap).rate *= weight;
      flows.swaps.back().grade = swap.from_grade + swap.to_grade;
    }
  }
  for (const Step& step : tree.steps) {
    const PairRate attempts{step.from, step.to, pair.rate * step.rate / step.success};
    if (step.first < 0) {
      flows.generation.push_back({attempts, grade_of(step), step.werner, step.link});
    } else if (const Step& first = tree.steps[step.first]; step.second < 0) {
      flows.purifications.push_back({attempts, grade_of(first), grade_of(step), step.fading});
    } else {
      const int at = repeater_of(step, first);
      GradedSwap swap{
          {at, step.from, step.to, attempts.rate}, grade_of(first), grade_of(tree.steps[step.second]), grade_of(step)};
      if (first.from + first.to - at != step.from) std::swap(swap.from_grade, swap.to_grade);
      flows.swaps.push_back(swap);
    }
  }
}

Flows unmerged_flows(const TreesInUse& trees, std::span<const PairRate> demands) {
  Flows flows;
  for (const auto& [tree, weight] : trees) {
    for (const Step& step : tree->steps) flows.werners.push_back(step.werner);
  }
  std::ranges::sort(flows.werners);
  flows.werners.erase(std::unique(flows.werners.begin(), flows.werners.end()), flows.werners.end());
  for (const auto& [tree, weight] : trees) add_flows(*tree, weight, demands[tree->demand], flows);
  return flows;
}

}  // namespace

double SwapTree::generated() const {
  double ebits = 0;
  for (const Leaf& leaf : leaves) ebits += steps.empty() ? leaf.rate : 0;
  for (const Step& step : steps) ebits += step.first < 0 ? step.rate / worth : 0;
  return ebits;
}

bool SwapTree::has_shape_of(const SwapTree& other) const {
  const auto shape = [](const Step& step) { return std::tuple(step.link, step.first, step.second); };
  return demand == other.demand && std::ranges::equal(steps, other.steps, {}, shape, shape);
}

Flows flows_of(const TreesInUse& trees, std::span<const PairRate> demands) {
  Flows flows = unmerged_flows(trees, demands);
  merge_rates(flows.generation,
              [](const GradedLink& link) { return std::tuple(link.from, link.to, link.grade, link.link); });
  merge_rates(flows.purifications,
              [](const Purification& one) { return std::tuple(one.from, one.to, one.spent_grade); });
  merge_rates(flows.swaps, [](const GradedSwap& swap) {
    return std::tuple(swap.from, swap.to, swap.at, swap.from_grade, swap.to_grade, swap.grade);
  });
  return flows;
}

DistributionPlan plan_of(const TreesInUse& trees, std::span<const PairRate> demands, const Rules& rules) {
  const Flows flows = unmerged_flows(trees, demands);
  DistributionPlan plan{.generation = {flows.generation.begin(), flows.generation.end()},
                        .swaps = {flows.swaps.begin(), flows.swaps.end()}};
  merge_rates(plan.generation, [](const PairRate& link) { return std::pair(link.from, link.to); });
  merge_rates(plan.swaps, [](const Swap& swap) { return std::tuple(swap.from, swap.to, swap.at); });
  for (const PairRate& demand : demands) plan.deliveries.push_back({demand.from, demand.to});
  for (const GradedDelivery& one : flows.deliveries) plan.deliveries[one.demand].rate += one.pair.rate;
  if (!rules.grading) return plan;
  plan.fidelities.resize(demands.size());
  plan.key_bits.resize(rules.counts_key() ? demands.size() : 0);
  for (const auto& [demand, pair, grade] : flows.deliveries) {
    const double werner = flows.werners.empty() ? rules.grading->werner_of_chain(grade) : flows.werners[grade];
    plan.fidelities[demand] += pair.rate / plan.deliveries[demand].rate * optics::fidelity_of(werner);
    if (rules.counts_key()) plan.key_bits[demand] += pair.rate * rules.grading->worth(werner);
  }
  return plan;
}

}  // namespace quesat::distribution
