#include "engine/own_stages.h"

#include <algorithm>
#include <map>

#include "core/fail.h"
#include "core/text.h"
#include "network/station_names.h"
#include "world/visibility.h"

namespace quesat::engine {
namespace {

/// Throws an InputError if the user's own stages cannot serve the scenario.
std::vector<std::string> warnings_of(const OwnStages& own, const Settings& settings,
                                     const distribution::Rules& swap_rules) {
  if ((own.provision || own.distribute || own.access) && settings.is_trusted())
    reject(settings.place_of("lightpaths.architecture"), "\"trusted\" has neither stage, so it cannot take yours");
  if (own.access && settings.planner.is_joint())
    reject(settings.place_of("planner.provisioning"),
           "\"joint\" chooses the access satellites itself, so it cannot take yours");
  if ((own.provision || own.access) && settings.lightpaths.architecture != settings::Architecture::relay)
    reject(settings.place_of("lightpaths.architecture"), "your own stage one needs \"relay\"");
  if (own.distribute && swap_rules.grading) {
    reject(settings.source,
           "your own stage two sees no fidelities, so it cannot be used with noise, memory.modes, continuous timing, "
           "purification or a demand for key");
  }
  std::vector<std::string> warnings;

  if (own.provision && settings.optics.model == optics::OpticsModel::physical) {
    warnings.emplace_back(
        "your own stage one sees each link's mean survival over the run, and is scored on its mean over each request, "
        "which can be far less");
  }
  if (own.distribute && swap_rules.limits_links()) {
    warnings.push_back(
        fmt::format("your own stage two is not held to fidelity.floor, which allows at most {} in a chain; ebits from "
                    "longer ones count as planned, and are discarded on arrival",
                    count_of(swap_rules.most_links, "link")));
  }
  return warnings;
}

ById<StationId, std::vector<network::Access>> checked(std::span<const StationAccess> given, const world::Sky& sky,
                                                      const world::Ground& ground, const network::Clock& clock) {
  const network::StationIndex stations(ground.stations);
  const auto in_view = world::visible_satellites(sky, ground, clock);
  ById<StationId, std::vector<network::Access>> accesses(ground.stations.size());
  for (std::size_t index = 0; index < given.size(); ++index) {
    const StationAccess& access = given[index];
    const std::string place = fmt::format("your access[{}]", index);
    const StationId station = stations.require(access.station, place);
    const auto covers = [&](const network::Access& pass) {
      return pass.slots.start <= access.slots.start && access.slots.end <= pass.slots.end &&
             sky.constellation.name(pass.satellite) == access.satellite;
    };
    const auto pass = std::ranges::find_if(in_view[station], covers);
    if (access.slots.end <= access.slots.start)
      reject(place, "it ends at slot {}, which is not after its start", access.slots.end);
    if (pass == in_view[station].end())
      reject(place, "{} does not have satellite '{}' in view and in service for all of slots {} to {}", access.station,
             access.satellite, access.slots.start, access.slots.end);
    accesses[station].push_back({access.slots, pass->satellite});
  }
  for (StationId station{0}; station < std::ssize(accesses); ++station) {
    std::vector<network::Access>& own = accesses[station];
    std::ranges::sort(own, {}, [](const network::Access& access) { return access.slots.start; });
    const auto clash = std::ranges::adjacent_find(
        own, [](const network::Access& a, const network::Access& b) { return b.slots.start < a.slots.end; });
    if (clash != own.end())
      reject("your access", "{} has two satellites in slot {}", ground.stations[station].name,
             std::next(clash)->slots.start);
  }
  return accesses;
}

}  // namespace

void admit(const OwnStages& own, world::World& world) {
  world.inputs.warn(warnings_of(own, world.settings, world.swap_rules));
  if (own.access) world.ground.given_access = checked(*own.access, world.sky, world.ground, world.clock);
}

}  // namespace quesat::engine
