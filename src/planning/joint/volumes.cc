#include "planning/joint/volumes.h"

#include <algorithm>

namespace quesat::planning::joint {

Volumes::Volumes(const Inputs& inputs)
    : inputs_(inputs),
      backlog_(inputs.demand, inputs.clock),
      distributor_(inputs.swap_rules),
      most_by_pair_(inputs.demand.pairs.size()),
      has_had_route_(most_by_pair_.size()),
      is_left_out_(most_by_pair_.size()) {}

std::pair<std::vector<PairRate>, std::vector<PairRate>> Volumes::owed_in(SlotId slot) {
  const std::vector<PairRate> owed = backlog_.rates_over(only(slot));
  std::vector<PairRate> whole = owed;
  for (std::size_t pair = 0; pair < owed.size(); ++pair) {
    is_left_out_[pair] = owed[pair].rate == 0;
    whole[pair].rate = is_left_out_[pair] ? 0 : backlog_.volume(pair);
  }
  return {owed, std::move(whole)};
}

std::shared_ptr<const Settlement> Volumes::settle(const Scene& scene, std::span<const Lightpath* const> lit,
                                                  const Hardware& hardware, const SlotPlanner::Outcome& outcome) {
  std::shared_ptr<const Settlement> settled = idle_;
  if (!idle_ || !lit.empty() || !scene.is_unchanged) {
    Settlement made{inputs_.ground.fibres};
    std::vector<optics::LinkQuality> qualities = inputs_.ground.fibre_qualities;
    for (const Lightpath* path : lit) {
      made.links.push_back({path->source, path->receiver, hardware.source_rate, path->now.survival});
      if (!inputs_.links.is_ideal()) qualities.push_back(hardware.quality_of(scene, path->now));
    }
    made.plan = distributor_.plan(made.links, scene.demands, qualities);
    made.flows = distributor_.flows(made.plan);
    settled = std::make_shared<Settlement>(std::move(made));
  }
  idle_ = lit.empty() && settled->plan.total_rate == 0 ? settled : nullptr;
  most_ += outcome.bound;
  for (std::size_t pair = 0; pair < most_by_pair_.size(); ++pair) {
    backlog_.pay(pair, distribution::served_rate(settled->plan, pair));
    has_had_route_[pair] = has_had_route_[pair] || scene.routable[pair];
    if (scene.routable[pair])
      most_by_pair_[pair] += outcome.pair_bounds.empty() ? outcome.bound : outcome.pair_bounds[pair];
  }
  if (const SlotSpan period = inputs_.clock.period_of(scene.slot, inputs_.demand.period_s);
      period.end == scene.slot + 1)
    end_period(period);
  return settled;
}

void Volumes::end_period(SlotSpan period) {
  double asked = 0;
  double asked_with_route = 0;
  double most_of_each = 0;
  double share = 1;
  for (std::size_t pair = 0; pair < most_by_pair_.size(); ++pair) {
    const double volume = backlog_.volume(pair);
    asked += volume;
    if (!has_had_route_[pair] || volume == 0) continue;
    // Another plan might have served it later, and so the others sooner.
    if (is_left_out_[pair]) most_ += most_by_pair_[pair] = volume;
    asked_with_route += volume;
    most_of_each += std::min(volume, most_by_pair_[pair]);
    share = std::min(share, most_by_pair_[pair] / volume);
  }
  most_ = std::min(most_, most_of_each);
  if (asked > 0) share = asked_with_route > 0 ? std::min(share, most_ / asked_with_route) : 0;
  bound_ += distribution::seeks_common_share(inputs_.swap_rules.objective) ? share * length(period) : most_;
  most_ = 0;
  std::ranges::fill(most_by_pair_, 0);
  has_had_route_.assign(has_had_route_.size(), false);
}

}  // namespace quesat::planning::joint
