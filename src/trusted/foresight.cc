#include "trusted/foresight.h"

#include <algorithm>
#include <cmath>

#include "trusted/scheduler.h"

namespace quesat::trusted {
namespace {

/// Those that begin and end on every `stride`th cut, but for any that gives no more than a part of it.
std::vector<Part> parts_worth_offering(std::span<const Window> windows, int stride) {
  std::vector<Part> parts;
  for (const Window& window : windows) {
    std::vector<Part> own;
    for_each_part(window, [&](const Part& part) {
      const auto is_on_grid = [&](int cut) { return cut % stride == 0 || cut == window.pieces(); };
      if ((is_on_grid(part.first) && is_on_grid(part.last)) || part.key() == window.best_key()) own.push_back(part);
    });
    std::ranges::copy_if(own, std::back_inserter(parts), [&](const Part& part) {
      return std::ranges::none_of(own, [&](const Part& inner) {
        return inner != part && inner.first >= part.first && inner.last <= part.last && inner.key() >= part.key();
      });
    });
  }
  return parts;
}

/// One for each period in which some contact could end.
std::vector<Epoch> epochs_of(const Mission& mission, std::span<const Part> parts, Standing& standing) {
  std::vector<double> ends_s;
  for (const Part& part : parts) ends_s.push_back(part.end_s());
  std::ranges::sort(ends_s, std::greater());
  std::vector<Epoch> epochs;
  for (Dues dues(mission);; dues.advance()) {
    if (!ends_s.empty() && ends_s.back() <= dues.end_s())
      epochs.push_back({dues.end_s(), std::vector<double>(standing.asked.size())});
    while (!ends_s.empty() && ends_s.back() <= dues.end_s()) ends_s.pop_back();
    for (std::size_t pair = 0; pair < standing.asked.size(); ++pair) {
      standing.asked[pair] += dues.volumes()[pair];
      if (!epochs.empty()) epochs.back().owed[pair] += whole_bits(dues.volumes()[pair]);
    }
    if (dues.is_last()) break;
  }
  if (mission.objective == Objective::throughput)
    return {{mission.run_s(), std::vector(standing.asked.size(), kInfinity)}};
  return epochs;
}

}  // namespace

std::optional<KeyPlan> plan_with_foresight(const Mission& mission, const KeyMaker& keys,
                                           const std::shared_ptr<const Stretch>& run) {
  constexpr double kMostWindows = 300;
  constexpr double kMostParts = 1500;
  constexpr double kMostFlows = 8000;
  if (run->windows.empty() || static_cast<double>(run->windows.size()) > kMostWindows * mission.effort)
    return std::nullopt;
  const Stores empty(mission);
  const std::vector<double> none(mission.pairs().size());
  Account rehearsal(mission, keys, {});
  KeyProgram program{.mission = &mission,
                     .stores = &empty,
                     .standing = {none, none},
                     .start = Scheduler(mission, rehearsal).advance(run),
                     .most_flows = kMostFlows * mission.effort};
  for (int stride = 1; stride <= mission.pieces; ++stride) {
    program.offered = parts_worth_offering(run->windows, stride);
    if (static_cast<double>(program.offered.size()) <= kMostParts * mission.effort) break;
  }
  for (const Part& part : program.start) {
    if (std::ranges::count(program.offered, part) == 0) program.offered.push_back(part);
  }
  program.epochs = epochs_of(mission, program.offered, program.standing);
  std::optional<KeyPlan> plan = program.solve();
  if (plan) std::ranges::stable_sort(plan->contacts, {}, &Part::start_s);
  // With one epoch the account finds these joins itself, and shares what is left more evenly.
  if (plan && program.epochs.size() == 1) plan->joins.clear();
  return plan;
}

}  // namespace quesat::trusted
