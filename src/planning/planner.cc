#include "planning/planner.h"

#include "planning/architecture.h"
#include "planning/joint/planner.h"

namespace quesat::planning {

std::unique_ptr<LightpathPlanner> make_planner(const Inputs& inputs, Trunks& trunks,
                                               const LightpathChooser& own_stage) {
  if (inputs.planner.is_joint() && !own_stage) return joint::make_planner(inputs);
  return Architecture::of(inputs.lightpaths).trunk_planner(inputs, trunks, own_stage);
}

}  // namespace quesat::planning
