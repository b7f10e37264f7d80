#include "engine/trials.h"

#include <algorithm>

#include "core/text.h"
#include "engine/lifts.h"
#include "planning/joint/survey.h"

namespace quesat::engine {

std::vector<Barrier> find_barriers(const world::World& world, const Summary& summary, std::vector<bool> wanted) {
  std::vector<Barrier> barriers(wanted.size());
  // Those of `among` that the lifts give a route.
  const auto helped_by = [&](std::span<const Lifted> lifts, const std::vector<bool>& among) {
    if (std::ranges::count(among, true) == 0) return among;
    return lifts.empty() ? planning::joint::survey(planning::Inputs::of(world), among)
                         : planning::joint::survey(planning::Inputs::of(with_lifts(world, lifts)), among);
  };
  const auto settle = [&](const std::vector<bool>& pairs, const Barrier& barrier) {
    for (std::size_t pair = 0; pair < wanted.size(); ++pair) {
      if (!pairs[pair] || !wanted[pair]) continue;
      barriers[pair] = barrier;
      wanted[pair] = false;
    }
  };
  std::vector<Lifted> lifts = lifts_of(world, summary);
  std::erase_if(
      lifts, [](const Lifted& one) { return one.limit != "cloud" && one.limit != "night" && one.limit != "memory"; });
  const auto cause_of = [](const Lifted& one) { return one.limit == "night" ? "daylight" : one.limit; };

  // All at once first, since a pair that this does not help needs no other trial of them.
  std::vector<bool> curable = helped_by(lifts, wanted);
  const auto left_of = [&](std::vector<bool> pairs) {
    for (std::size_t pair = 0; pair < pairs.size(); ++pair) pairs[pair] = pairs[pair] && wanted[pair];
    return pairs;
  };
  settle(lifts.empty() ? curable : helped_by({}, curable), {});
  std::vector<std::string> changes;
  for (const Lifted& lifted : lifts) {
    settle(lifts.size() == 1 ? curable : helped_by({&lifted, 1}, left_of(curable)), {cause_of(lifted), lifted.change});
    changes.push_back(lifted.change);
  }
  if (!lifts.empty()) settle(curable, {cause_of(lifts.front()), join(changes, " and ")});

  lifts.push_back({.set = [](Settings& perfect) {
    perfect.noise.enabled = false;
    perfect.fidelity = {};
  }});
  if (world.swap_rules.grading || world.swap_rules.limits_links()) settle(helped_by(lifts, wanted), {"fidelity"});
  settle(std::vector<bool>(wanted), {"coverage"});
  return barriers;
}

}  // namespace quesat::engine
