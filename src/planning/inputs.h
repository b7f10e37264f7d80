#pragma once

#include <cmath>
#include <optional>

#include "network/photometry.h"
#include "world/world.h"

namespace quesat::planning {

/// What a planner may read. All of it must outlive the planner.
struct Inputs {
  const network::Clock& clock;
  const world::Sky& sky;
  const world::Ground& ground;
  const network::DemandModel& demand;
  const distribution::Rules& swap_rules;
  const Settings::Lightpaths& lightpaths;
  const Settings::Planner& planner;
  const optics::Optics& optics;
  const optics::LinkHardware& links;
  std::uint64_t seed = 1;

  static Inputs of(const world::World& world) {
    const Settings& keys = world.settings;
    return {world.clock,     world.sky,    world.ground, world.demand, world.swap_rules,
            keys.lightpaths, keys.planner, keys.optics,  world.links,  static_cast<std::uint64_t>(keys.seed)};
  }

  [[nodiscard]] double source_rate() const { return lightpaths.rate(clock.slot_s); }
  /// Of both links to the ground, under fixed optics.
  [[nodiscard]] double ground_survival() const {
    const int receivers = lightpaths.architecture == settings::Architecture::relay ? 1 : 2;
    return lightpaths.ground_survival * optics.margin() * optics.margin() *
           std::pow(optics.detector_efficiency, receivers);
  }
  /// How many slots a new lightpath is dark for.
  [[nodiscard]] int dark_slots() const { return clock.slot_from(lightpaths.setup_s); }
  /// Nothing under fixed optics.
  [[nodiscard]] std::optional<network::Photometry> photometry() const {
    if (optics.model == optics::OpticsModel::fixed) return std::nullopt;
    return network::Photometry(sky.constellation, clock, optics);
  }
};

}  // namespace quesat::planning
