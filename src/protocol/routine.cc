#include "protocol/routine.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <utility>

#include "core/range.h"
#include "optics/fidelity.h"

namespace quesat::protocol {
namespace {

Ends ends_of(int a, int b, int grade) { return {StationId(std::min(a, b)), StationId(std::max(a, b)), grade}; }

void add_kinds(const distribution::Flows& flows, Routine& routine) {
  // Until the last step, a use's share holds its rate.
  std::vector<std::pair<Ends, Routine::Use>> uses;
  for (const auto& [demand, pair, grade] : flows.deliveries) {
    if (pair.rate > 0)
      uses.push_back({ends_of(pair.from, pair.to, grade), {.demand = demand, .share_of_rest = pair.rate}});
  }
  for (const distribution::GradedSwap& swap : flows.swaps) {
    for (const Ends ends : {ends_of(swap.from, swap.at, swap.from_grade), ends_of(swap.to, swap.at, swap.to_grade)}) {
      uses.push_back({ends, {.buffer = static_cast<int>(routine.buffer_ends.size()), .share_of_rest = swap.rate}});
      routine.buffer_ends.push_back(ends);
    }
  }
  for (const distribution::Purification& round : flows.purifications) {
    const Ends ends = ends_of(round.from, round.to, round.spent_grade);
    uses.push_back({ends, {.buffer = static_cast<int>(routine.buffer_ends.size()), .share_of_rest = 2 * round.rate}});
    routine.buffer_ends.insert(routine.buffer_ends.end(), 2, ends);
  }
  std::ranges::stable_sort(uses, {}, [](const auto& use) { return std::pair(use.first, -use.second.share_of_rest); });
  for (const auto& [ends, use] : uses) {
    if (routine.kinds.empty() || routine.kinds.back().ends != ends) routine.kinds.push_back({ends});
    routine.kinds.back().uses.push_back(use);
  }
  for (Routine::Kind& kind : routine.kinds) {
    const bool is_swapped = std::ranges::any_of(kind.uses, [](const Routine::Use& use) { return use.buffer >= 0; });
    double rest = 0;
    double rest_of_stored = 0;
    for (std::size_t index = kind.uses.size(); index-- > 0;) {
      Routine::Use& use = kind.uses[index];
      const double rate = use.share_of_rest;
      use.share_of_rest = rate / (rest += rate);
      if (use.buffer >= 0 || !is_swapped) use.share_of_stored = rate / (rest_of_stored += rate);
    }
  }
}

void add_sources(const distribution::Flows& flows, const Supply& supply, int stations, Routine& routine) {
  // Links that the plan took as one share its use of them evenly.
  const auto group_of = [&](int from, int to, int position) {
    return flows.positions.empty() ? std::min(from, to) * stations + std::max(from, to) : position;
  };
  const auto group_of_link = [&](std::size_t index) {
    return group_of(supply.links[index].from, supply.links[index].to,
                    flows.positions.empty() ? 0 : flows.positions[index]);
  };
  std::multimap<int, const distribution::GradedLink*> planned;
  for (const distribution::GradedLink& made : flows.generation) {
    if (made.rate > 0) planned.emplace(group_of(made.from, made.to, made.link), &made);
  }
  std::vector<double> possible(
      std::max<std::size_t>(static_cast<std::size_t>(stations) * stations, supply.links.size()));
  for (std::size_t index = 0; index < supply.links.size(); ++index) {
    if (const int group = group_of_link(index); group >= 0)
      possible[group] += supply.links[index].capacity * supply.links[index].success;
  }
  const std::size_t first_varying = supply.links.size() - supply.success_by_slot.size();
  for (std::size_t index = 0; index < supply.links.size(); ++index) {
    const StationLink& link = supply.links[index];
    for (auto [entry, end] = planned.equal_range(group_of_link(index)); entry != end; ++entry) {
      const distribution::GradedLink& made = *entry->second;
      const int kind = routine.find_kind(ends_of(link.from, link.to, made.grade));
      // With accidental coincidences, links make more ebits than get through.
      double use = std::min(made.werner ? kInfinity : 1.0, made.rate / possible[group_of_link(index)]);
      // A source that is stated by the second need not make a whole number of attempts in a slot.
      const auto trials = static_cast<std::int64_t>(std::ceil(link.capacity));
      if (trials > 0) use *= link.capacity / static_cast<double>(trials);
      if (index < first_varying) {
        routine.sources.push_back({kind, Binomial(trials, std::min(1.0, link.success * use)), made.werner});
        continue;
      }
      routine.varying_sources.push_back({kind, trials, supply.success_by_slot[index - first_varying], made.werner});
      for (double& success : routine.varying_sources.back().success_by_slot) success = std::min(1.0, success * use);
    }
  }
}

void add_strengths(std::span<const int> positions, const Supply& supply, Routine& routine) {
  std::map<int, double> means;
  for (std::size_t index = 0; index < supply.links.size(); ++index)
    means[positions[index]] += supply.links[index].capacity * supply.links[index].success;
  const std::size_t first_varying = supply.links.size() - supply.success_by_slot.size();
  for (std::size_t index = first_varying; index < supply.links.size(); ++index) {
    if (positions[index] < 0) continue;
    const StationLink& link = supply.links[index];
    const std::vector<double>& successes = supply.success_by_slot[index - first_varying];
    std::vector<double>& strengths = routine.strengths.try_emplace(positions[index], successes.size(), 1).first->second;
    for (std::size_t slot = 0; slot < successes.size(); ++slot)
      strengths[slot] += link.capacity * (successes[slot] - link.success) / means[positions[index]];
  }
}

}  // namespace

int Routine::find_kind(Ends ends) const {
  const auto found = std::ranges::lower_bound(kinds, ends, {}, &Kind::ends);
  return found != kinds.end() && found->ends == ends ? static_cast<int>(found - kinds.begin()) : -1;
}

int Routine::kind_for_stored(Ends ends, double werner) const {
  if (werners.empty()) return find_kind(ends);
  int chosen = -1;
  for (auto kind = std::ranges::lower_bound(kinds, Ends{ends.from, ends.to}, {}, &Kind::ends);
       kind != kinds.end() && kind->ends.from == ends.from && kind->ends.to == ends.to; ++kind) {
    if (chosen < 0 || werners[kind->ends.grade] <= werner + optics::kFidelityRoundOff)
      chosen = static_cast<int>(kind - kinds.begin());
  }
  return chosen;
}

Routine make_routine(const distribution::Flows& flows, const Supply& supply, std::span<const double> swap_success) {
  Routine routine{.lanes = flows.lanes, .werners = flows.werners};
  if (!flows.lanes.empty()) {
    add_strengths(flows.positions, supply, routine);
    return routine;
  }
  add_kinds(flows, routine);
  for (const distribution::GradedSwap& swap : flows.swaps) {
    routine.swappers.push_back({routine.find_kind(ends_of(swap.from, swap.to, swap.grade)), swap_success[swap.at]});
  }
  for (const distribution::Purification& round : flows.purifications)
    routine.swappers.push_back(
        {.product = routine.find_kind(ends_of(round.from, round.to, round.grade)), .fading = round.fading});
  add_sources(flows, supply, static_cast<int>(swap_success.size()), routine);
  return routine;
}

}  // namespace quesat::protocol
