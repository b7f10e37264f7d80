#include "scenario/world.h"

#include <algorithm>
#include <cmath>

#include "core/fail.h"
#include "optics/fidelity.h"
#include "scenario/limits.h"

namespace quesat {
namespace {

void count_slots(World& world) {
  const auto& time = world.settings.time;
  const double slots = std::floor(time.duration_s / time.slot_s + 1e-7);
  const std::string place =
      world.settings.place_of(world.settings.places.contains("time.duration_s") ? "time.duration_s" : "time.slot_s");
  if (slots < 1) reject(place, "a run of {} s is shorter than one slot of {} s", time.duration_s, time.slot_s);
  if (slots > kMostSlots) reject(place, "{} slots are more than the limit of {}", slots, kMostSlots);
  world.clock.slot_s = time.slot_s;
  world.clock.slots = static_cast<int>(slots);
  if (const double rest = time.duration_s - slots * time.slot_s; rest > 1e-6 * time.slot_s) {
    world.warn({fmt::format("the last {:.6g} s of the run are less than a slot, and are left out", rest)});
  }
}

void warn_of_idle_keys(World& world) {
  const Settings& settings = world.settings;
  const Settings defaults;
  const auto warn_if = [&](bool is_idle, const char* key, const char* cause) {
    if (is_idle) world.warn({fmt::format("{} has no effect, as {}", key, cause)});
  };
  const auto& demand = settings.demand;
  const bool has_file = !demand.file.empty();
  warn_if(has_file && !demand.users.empty(), "demand.users", "demand.file gives the pairs");
  warn_if(has_file && demand.total_per_hour != defaults.demand.total_per_hour, "demand.total_per_hour",
          "demand.file gives the rates; demand.scale multiplies them");
  warn_if(!has_file && settings.places.contains("demand.file"), "demand.file", "demand.pairs was set after it");
  warn_if(settings.constellation.catalogue.empty() && settings.places.contains("constellation.catalogue"),
          "constellation.catalogue", "constellation.shells was set after it");
  warn_if(settings.optics.model == OpticsModel::physical &&
              settings.lightpaths.ground_survival != defaults.lightpaths.ground_survival,
          "lightpaths.ground_survival", "optics.model is \"physical\"");
}

}  // namespace

TextFile World::read(const std::filesystem::path& path, const std::string& key) {
  if (!files.contains(path)) {
    try {
      files.emplace(path, read_bytes(path));
    } catch (const InputError& error) {
      reject(settings.place_of(key), "{}", error.what());
    }
  }
  return decode_text(files.at(path), path.string());
}

void World::warn(const std::vector<std::string>& notes) {
  for (const std::string& note : notes) {
    if (std::ranges::count(warnings, note) == 0) warnings.push_back(note);
  }
}

swapping::Resolution World::resolution() const {
  constexpr std::size_t kMostFibresResolvedByPair = 100;
  return fibres.size() <= kMostFibresResolvedByPair ? swapping::Resolution::each_pair : swapping::Resolution::total;
}

std::vector<int> World::telescopes() const {
  std::vector<int> found;
  for (int station = 0; station < std::ssize(stations); ++station) {
    if (stations[station].telescope) found.push_back(station);
  }
  return found;
}

std::vector<Site> World::sites_of(std::span<const int> placed_stations) const {
  std::vector<Site> found;
  for (const int station : placed_stations) found.push_back(sites[station]);
  return found;
}

int World::most_links() const {
  const auto& fidelity = settings.fidelity;
  return quesat::most_links(fidelity.source, fidelity.swap, fidelity.floor.value_or(0));
}

bool World::limits_memory_size() const {
  return settings.memory.size ||
         std::ranges::any_of(stations, [](const GroundStation& station) { return station.memory_size.has_value(); });
}

std::optional<Photometry> World::photometry() const {
  if (settings.optics.model == OpticsModel::fixed) return std::nullopt;
  return Photometry(constellation, clock, settings.optics, settings.lightpaths.access.min_elevation_deg);
}

std::vector<SlotSpan> World::closed_slots(Sun& sun, int station, SlotSpan window) const {
  if (!stations[station].night_only.value_or(settings.ground.night_only)) return {};
  return daylight(sun, sites[station], settings.ground.night_sun_elevation_deg, clock, window);
}

World build_geometry(const Settings& settings, InputFiles files) {
  World world{.settings = settings, .files = std::move(files)};
  count_slots(world);
  build_sky(world);
  build_ground(world);
  for (const auto& [key, place] : settings.places) {
    const bool is_physical = key.starts_with("optics.") && key != "optics.wavelength_nm";
    if (is_physical && !settings.places.contains("optics.model")) {
      world.warn({place + ": this has no effect until optics.model is \"physical\""});
    }
  }
  return world;
}

World build_world(const Settings& settings, InputFiles files) {
  World world = build_geometry(settings, std::move(files));
  build_demand(world);
  warn_of_idle_keys(world);
  return world;
}

}  // namespace quesat
