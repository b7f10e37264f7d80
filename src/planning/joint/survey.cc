#include "planning/joint/survey.h"

#include <algorithm>

#include "core/stop.h"
#include "planning/joint/branch_and_bound.h"
#include "planning/joint/layout.h"
#include "planning/joint/scene_maker.h"

namespace quesat::planning::joint {

std::vector<bool> survey(const Inputs& inputs, const std::vector<bool>& wanted) {
  constexpr double kMostWork = 5e7;
  constexpr double kSurveyWindowS = 2400;
  constexpr int kOptions = 8;
  Hardware hardware(inputs);
  hardware.dark_slots = 0;
  if (inputs.planner.provisioning.algorithm == ProvisioningAlgorithm::none) std::ranges::fill(hardware.telescopes, 0);
  const bool has_sky = !inputs.sky.satellites.empty() && std::ranges::max(hardware.telescopes) > 0;
  const double work =
      200 + static_cast<double>(inputs.sky.satellites.size() * (inputs.ground.telescopes().size() + 20));
  const int stride = has_sky ? 1 + static_cast<int>(work * inputs.clock.slots / kMostWork) : inputs.clock.slots;
  SceneMaker scenes(inputs, hardware, 4 * inputs.clock.seconds(stride) < kSurveyWindowS ? kSurveyWindowS : 0);
  const Layout none(hardware, inputs.sky.satellites.size());

  std::vector<bool> found(wanted.size());
  std::vector<std::size_t> left;
  for (std::size_t pair = 0; pair < wanted.size(); ++pair) {
    if (wanted[pair]) left.push_back(pair);
  }
  for (SlotId slot{stride / 2}; slot < inputs.clock.slots && !left.empty(); slot = SlotId(slot + stride)) {
    check_for_stop();
    std::vector<PairRate> demands;
    for (const std::size_t pair : left)
      demands.push_back({inputs.demand.pairs[pair].first, inputs.demand.pairs[pair].second, 1});
    const Scene scene = scenes.make(slot, demands, {});
    if (std::ranges::all_of(scene.views, &std::vector<View>::empty))
      slot = SlotId(slot + (scenes.skip_empty_sky(inputs.clock.slots) - 1 - slot) / stride * stride);
    if (scene.is_unchanged || std::ranges::count(scene.routable, true) == 0) continue;
    std::vector<bool> routes = scene.routable;
    if (!hardware.is_plain()) {
      const Reach reach(scene, none.tracking(), kOptions);
      distribution::TreeProgram swaps(hardware.swap_rules.with_free_waiting(), demands);
      distribution::Start start;
      // Under a common share a route is one that has a tree.
      routes = BranchAndBound(hardware, scene, reach, swaps, start, kMostWork).find_routes(scene, Objective::fair);
    }
    for (std::size_t index = 0; index < left.size(); ++index)
      found[left[index]] = scene.routable[index] && routes[index];
    std::erase_if(left, [&](std::size_t pair) { return found[pair]; });
  }
  return found;
}

}  // namespace quesat::planning::joint
