#include "engine/lifts.h"

#include <algorithm>

namespace quesat::engine {
namespace {

void add_weather_lifts(const Settings& keys, const world::Ground& ground, const Summary& summary,
                       std::vector<Lifted>& lifts) {
  if (std::ranges::any_of(summary.stations,
                          [](const StationSummary& station) { return station.time_under_cloud_s > 0; })) {
    lifts.push_back({"cloud", "no cloud", {}, [](world::Ground& clear, const network::Clock& clock) {
                       std::ranges::fill(clear.clouds, network::Spells({}, clock));
                     }});
  }
  if (keys.noise.enabled ||
      std::ranges::any_of(ground.highest_sun_deg, [](const auto& limit) { return limit.has_value(); })) {
    lifts.push_back(
        {"night", "a dark sky all day", [](Settings& dark) { dark.noise.sun_radiance = {}; },
         [](world::Ground& open, const network::Clock&) { std::ranges::fill(open.highest_sun_deg, std::nullopt); }});
  }
}

void add_hardware_lifts(const Settings& keys, std::vector<Lifted>& lifts) {
  const bool is_relay = keys.lightpaths.architecture == settings::Architecture::relay;
  const auto add = [&](const char* limit, const char* change, void (*set)(Settings&)) {
    lifts.push_back({limit, change, set});
  };
  if (keys.lightpaths.setup_s > 0) add("setup", "no set-up time", [](Settings& more) { more.lightpaths.setup_s = 0; });
  if (keys.is_trusted()) {
    if (!keys.decoy.optimise) add("settings", "optimised settings", [](Settings& more) { more.decoy.optimise = true; });
    add("source", "twice the pulses", [](Settings& more) { more.decoy.pulses_per_s *= 2; });
  } else if (is_relay) {
    add("lenses", "four times the lens sets",
        [](Settings& more) { more.constellation.lens_sets = 4 * std::clamp(more.constellation.lens_sets, 1, 100000); });
  } else {
    add("lenses", "four times the sources", [](Settings& more) { more.lightpaths.downlinks.sources *= 4; });
    add("telescopes", "twice the receivers", [](Settings& more) { more.lightpaths.downlinks.receivers *= 2; });
  }
  if (keys.optics.model == optics::OpticsModel::physical) {
    add("aperture", "twice the aperture on satellites", [](Settings& more) { more.optics.aperture_m *= 2; });
  } else {
    add("aperture",
        keys.is_trusted() ? "four times the ground survival"
                          : "four times the ground survival, as from twice the aperture",
        [](Settings& more) { more.lightpaths.ground_survival = std::min(1.0, 4 * more.lightpaths.ground_survival); });
  }
  if (keys.is_trusted() || (is_relay && keys.planner.is_joint())) {
    lifts.push_back({"telescopes", "twice the telescopes", {}, [](world::Ground& ground, const network::Clock&) {
                       for (int& count : ground.telescope_counts)
                         count = std::min(2 * count, static_cast<int>(network::kTelescopes.high));
                     }});
  }
}

}  // namespace

std::vector<Lifted> lifts_of(const world::World& world, const Summary& summary) {
  const Settings& keys = world.settings;
  std::vector<Lifted> lifts;
  if (!summary.fibre_only) {
    add_weather_lifts(keys, world.ground, summary, lifts);
    add_hardware_lifts(keys, lifts);
  }
  if (const Settings::Memory& memory = keys.memory;
      !keys.is_trusted() && (world::limits_memory_size(memory, world.ground.stations) || memory.cutoff_s ||
                             memory.coherence_s || memory.modes)) {
    lifts.push_back({"memory", "ideal memory", [](Settings& ideal) { ideal.memory = {}; },
                     [](world::Ground& ground, const network::Clock&) {
                       for (network::GroundStation& station : ground.stations) station.memory_size.reset();
                     }});
  }
  if (keys.is_trusted()
          ? keys.decoy.block == settings::Block::pass || keys.demand.period_s < keys.time.duration_s
          : keys.demand.unit == settings::DemandUnit::finite_key_bits && keys.demand.period_s < keys.time.duration_s) {
    lifts.push_back({"block", "the whole run as one period and one block", [](Settings& whole) {
                       whole.decoy.block = settings::Block::period;
                       whole.demand.period_s = whole.time.duration_s;
                     }});
  }
  if (keys.planner.objective != Objective::throughput)
    lifts.push_back({"demand", "four times the demand", [](Settings& more) { more.demand.scale *= 4; }});
  return lifts;
}

world::World with_lifts(const world::World& world, std::span<const Lifted> lifts) {
  Settings settings = world.settings;
  for (const Lifted& lifted : lifts) {
    if (lifted.set) lifted.set(settings);
  }
  world::World other = world::build_world(settings, world.inputs.files);
  for (const Lifted& lifted : lifts) {
    if (lifted.equip) lifted.equip(other.ground, other.clock);
  }
  other.ground.given_access = world.ground.given_access;
  return other;
}

}  // namespace quesat::engine
