#include "trusted/mission.h"

#include <algorithm>
#include <cmath>

namespace quesat::trusted {

Mission::Mission(const world::World& world)
    : clock(world.clock),
      demand(&world.demand),
      objective(world.swap_rules.objective),
      satellites(world.sky.constellation.size()),
      telescopes(world.ground.stations.size()),
      may_relay(telescopes.size()),
      setup_s(world.settings.lightpaths.setup_s),
      effort(world.settings.planner.provisioning.effort),
      has_period_blocks(world.settings.decoy.block == settings::Block::period) {
  // A window's work grows with the square of its pieces, so this gives every large network about the same for a day.
  constexpr double kPartsAfforded = 1.6e5;
  constexpr double kFewestPieces = 4;
  const auto flown = static_cast<double>(world.sky.link_plan.satellites.size());
  double stores = 0;
  ById<StationId, char> is_user(telescopes.size());
  for (const auto& [from, to] : pairs()) is_user[from] = is_user[to] = 1;
  for (const StationId station : world.ground.telescopes()) {
    may_relay[station] = flown > 1 && world.ground.swap_success[station] > 0 ? 1 : 0;
    if (is_user[station] == 0 && may_relay[station] == 0) continue;
    if (world.settings.planner.provisioning.algorithm == ProvisioningAlgorithm::none) continue;
    telescopes[station] = world.ground.telescope_counts[station];
    stores += flown;
  }
  pieces = static_cast<int>(
      std::clamp<double>(std::sqrt(effort * kPartsAfforded / std::max(1.0, stores)), kFewestPieces, kMostPieces));
}

}  // namespace quesat::trusted
