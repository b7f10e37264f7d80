#include "protocol/routine.h"

#include <algorithm>
#include <utility>

namespace quesat::protocol {
namespace {

Ends ends_of(int a, int b) { return {std::min(a, b), std::max(a, b)}; }

void add_sources(const DistributionPlan& plan, std::span<const StationLink> links, Routine& routine) {
  std::vector<double> planned(routine.kinds.size());
  for (const PairRate& made : plan.generation) planned[routine.find_kind(ends_of(made.from, made.to))] = made.rate;
  std::vector<double> possible(routine.kinds.size());
  std::vector<std::pair<int, const StationLink*>> in_use;
  for (const StationLink& link : links) {
    const int kind = routine.find_kind(ends_of(link.from, link.to));
    if (kind < 0 || planned[kind] <= 0) continue;
    possible[kind] += link.capacity * link.success;
    in_use.emplace_back(kind, &link);
  }
  for (const auto& [kind, link] : in_use) {
    const double use = std::min(1.0, planned[kind] / possible[kind]);
    routine.sources.push_back({kind, Binomial(static_cast<std::int64_t>(link->capacity), link->success * use)});
  }
}

}  // namespace

int Routine::find_kind(Ends ends) const {
  const auto found = std::ranges::lower_bound(kinds, ends, {}, &Kind::ends);
  return found != kinds.end() && found->ends == ends ? static_cast<int>(found - kinds.begin()) : -1;
}

Routine make_routine(const DistributionPlan& plan, std::span<const StationLink> links,
                     std::span<const double> swap_success) {
  Routine routine;
  // Until the last step, a use's share holds its rate.
  std::vector<std::pair<Ends, Routine::Use>> uses;
  for (int demand = 0; demand < std::ssize(plan.deliveries); ++demand) {
    const auto [from, to, rate] = plan.deliveries[demand];
    if (rate > 0) uses.push_back({ends_of(from, to), {.demand = demand, .share_of_rest = rate}});
  }
  for (const Swap& swap : plan.swaps) {
    for (const int end : {swap.from, swap.to}) {
      uses.push_back({ends_of(end, swap.at),
                      {.buffer = static_cast<int>(routine.buffer_ends.size()), .share_of_rest = swap.rate}});
      routine.buffer_ends.push_back(ends_of(end, swap.at));
    }
  }
  std::ranges::stable_sort(uses, {}, [](const auto& use) { return std::pair(use.first, -use.second.share_of_rest); });
  for (const auto& [ends, use] : uses) {
    if (routine.kinds.empty() || routine.kinds.back().ends != ends) routine.kinds.push_back({ends});
    routine.kinds.back().uses.push_back(use);
  }
  for (Routine::Kind& kind : routine.kinds) {
    double rest = 0;
    for (auto use = kind.uses.rbegin(); use != kind.uses.rend(); ++use) {
      rest += use->share_of_rest;
      use->share_of_rest /= rest;
    }
  }
  for (const Swap& swap : plan.swaps) {
    routine.swappers.push_back({routine.find_kind(ends_of(swap.from, swap.to)), swap_success[swap.at]});
  }
  add_sources(plan, links, routine);
  return routine;
}

}  // namespace quesat::protocol
