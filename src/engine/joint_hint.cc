#include "engine/joint_hint.h"

#include <fmt/core.h>

#include <algorithm>

#include "distribution/distributor.h"
#include "formats/text/text_table.h"
#include "planning/joint/planner.h"
#include "planning/objective.h"

namespace quesat::engine {

JointHint::JointHint(const planning::Inputs& inputs) : inputs_(inputs) {
  const int samples = std::min(inputs.clock.slots, 4);
  for (int sample = 0; sample < samples; ++sample)
    slots_.emplace_back(static_cast<int>((sample + 0.5) / samples * inputs.clock.slots));
}

bool JointHint::applies() const {
  return inputs_.photometry() && !inputs_.planner.is_joint() &&
         inputs_.planner.provisioning.algorithm != ProvisioningAlgorithm::none &&
         world::suits_joint_planning(inputs_.sky, inputs_.ground) && inputs_.demand.due == network::Due::slot;
}

void JointHint::on_interval(const planning::Interval& interval, const DistributionPlan& plan) {
  const std::vector<PairRate>& demands = interval.demand->rates;
  const std::vector<bool> all(demands.size(), true);
  value_ += length(interval.slots) * planning::objective_value(inputs_.swap_rules.objective, plan, demands, &all);
  asked_ += length(interval.slots) * (distribution::served_total(plan) + plan.shortfall);
  while (plans_.size() < slots_.size() && contains(interval.slots, slots_[plans_.size()]))
    plans_.emplace_back(plan, demands);
}

std::optional<std::string> JointHint::warning() const {
  if (!applies()) return std::nullopt;
  const Objective objective = inputs_.swap_rules.objective;
  const bool is_share = distribution::seeks_common_share(objective);
  if (objective != Objective::throughput && 2 * value_ >= (is_share ? inputs_.clock.slots : asked_))
    return std::nullopt;
  const std::vector<planning::joint::Estimate> estimates = planning::joint::estimate(inputs_, slots_);
  double joint = 0;
  double own = 0;
  for (std::size_t sample = 0; sample < slots_.size(); ++sample) {
    const auto& [plan, demands] = plans_[sample];
    const double most = is_share ? 1 : kInfinity;
    joint += std::min(most, estimates[sample].value) / static_cast<double>(slots_.size());
    own += std::min(most, planning::objective_value(objective, plan, demands, &estimates[sample].routable)) /
           static_cast<double>(slots_.size());
  }
  if (2 * std::max(own, value_ / inputs_.clock.slots) >= joint) return std::nullopt;
  return fmt::format(
      "this plan has under half of what the hardware can give: in {} sampled slots its {} is {}, and "
      "planner.provisioning = \"joint\" reaches about {}",
      slots_.size(),
      is_share ? "least share of demand"
               : (inputs_.swap_rules.counts_key() ? "total of key bits a slot" : "total of ebits a slot"),
      formats::figure(own), formats::figure(joint));
}

}  // namespace quesat::engine
