#include "scenario/world.h"

#include <algorithm>
#include <cmath>

#include "core/fail.h"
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
  std::vector<Site> sites;
  for (const int station : placed_stations) sites.push_back(Site::at(stations[station].place.value()));
  return sites;
}

World build_geometry(const Settings& settings) {
  World world{.settings = settings};
  count_slots(world);
  build_sky(world);
  build_ground(world);
  return world;
}

World build_world(const Settings& settings) {
  World world = build_geometry(settings);
  build_demand(world);
  return world;
}

}  // namespace quesat
