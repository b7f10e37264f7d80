#include "planning/joint/layout.h"

#include <algorithm>

namespace quesat::planning::joint {

Layout::Layout(const Hardware& hardware, std::size_t satellites)
    : hardware_(&hardware), lenses_(satellites), ends_(hardware.stations()), tracking_(hardware.stations()) {}

void Layout::add(Lightpath lightpath) {
  for (std::size_t i = 0; i < lightpath.satellites.size(); ++i)
    lenses_[lightpath.satellites[i]] += lenses_taken(lightpath, i);
  for (const auto& [station, other] :
       {std::pair(lightpath.source, lightpath.receiver), {lightpath.receiver, lightpath.source}}) {
    const SatelliteId satellite = lightpath.satellite_at(station);
    ends_[station].emplace_back(satellite, other);
    if (!tracks(station, satellite)) tracking_[station].push_back(satellite);
  }
  lightpaths_.push_back(std::move(lightpath));
}

Lightpath Layout::remove(std::size_t index) {
  std::swap(lightpaths_[index], lightpaths_.back());
  Lightpath lightpath = std::move(lightpaths_.back());
  lightpaths_.pop_back();
  for (std::size_t i = 0; i < lightpath.satellites.size(); ++i)
    lenses_[lightpath.satellites[i]] -= lenses_taken(lightpath, i);
  for (const auto& [station, other] :
       {std::pair(lightpath.source, lightpath.receiver), {lightpath.receiver, lightpath.source}}) {
    const SatelliteId satellite = lightpath.satellite_at(station);
    auto& ends = ends_[station];
    ends.erase(std::ranges::find(ends, std::pair(satellite, other)));
    if (std::ranges::count(ends, satellite, &std::pair<SatelliteId, StationId>::first) == 0)
      std::erase(tracking_[station], satellite);
  }
  return lightpath;
}

int Layout::paths_between(StationId a, StationId b) const {
  return static_cast<int>(std::ranges::count(ends_[a], b, &std::pair<SatelliteId, StationId>::second));
}

bool Layout::has_room_for(const Lightpath& lightpath) const {
  for (std::size_t i = 0; i < lightpath.satellites.size(); ++i) {
    if (free_lenses(lightpath.satellites[i]) < lenses_taken(lightpath, i)) return false;
  }
  const auto clashes = [&](const Lightpath& other) {
    return other.joins(lightpath.source, lightpath.receiver) &&
           hardware_->architecture->clash(lightpath.satellites, other.satellites);
  };
  return can_use(lightpath.source, lightpath.satellites.front()) &&
         can_use(lightpath.receiver, lightpath.satellites.back()) &&
         paths_between(lightpath.source, lightpath.receiver) < hardware_->max_paths &&
         std::ranges::none_of(lightpaths_, clashes);
}

}  // namespace quesat::planning::joint
