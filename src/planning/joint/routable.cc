#include "planning/joint/routable.h"

#include <algorithm>
#include <map>
#include <set>
#include <utility>

#include "core/disjoint_sets.h"
#include "core/range.h"

namespace quesat::planning::joint {
namespace {

/// A breadth-first search over stations and the groups of satellites that links join. A station that has room for only
/// one satellite cannot go on from one group to another, unless it is reached by fibre as well.
std::vector<bool> stations_in_reach(const Hardware& hardware, const Scene& scene, StationId start,
                                    const ById<StationId, std::set<int>>& groups_of,
                                    std::map<int, std::vector<StationId>> unvisited) {
  std::vector<bool> reached(hardware.stations());
  std::vector<bool> reached_freely(hardware.stations());
  std::vector<std::pair<StationId, bool>> frontier{{start, true}};
  reached[start] = reached_freely[start] = true;
  for (int links = 0; links < hardware.swap_rules.most_links && !frontier.empty(); ++links) {
    const auto reach = [&](StationId station, bool is_free) {
      if (reached_freely[station] || (reached[station] && !is_free)) return;
      reached[station] = true;
      reached_freely[station] = is_free;
      if (hardware.swap_rules.swap_success[station] > 0) frontier.emplace_back(station, is_free);
    };
    for (const auto& [station, is_free] : std::exchange(frontier, {})) {
      for (StationId other{0}; other < hardware.stations(); ++other) {
        if (hardware.fibre_rate(station, other) > 0) reach(other, true);
      }
      if (!is_free || scene.clouded[station] != 0) continue;
      for (const int group : groups_of[station]) {
        for (const StationId other : std::exchange(unvisited[group], {})) {
          if (scene.clouded[other] == 0) reach(other, std::min(hardware.telescopes[other], hardware.receivers) > 1);
        }
      }
    }
  }
  return reached;
}

}  // namespace

void find_routes(const Hardware& hardware, Scene& scene) {
  DisjointSets groups(std::ranges::all_of(scene.views, &std::vector<View>::empty) && scene.graph->link_count() == 0
                          ? 0
                          : scene.satellite_loss.size());
  for (LinkId link{0}; link < scene.graph->link_count(); ++link) {
    const auto [from, to] = scene.graph->ends(link);
    if (scene.link_loss[link] + scene.satellite_loss[from] + scene.satellite_loss[to] < kInfinity)
      groups.join(from, to);
  }
  ById<StationId, std::set<int>> groups_of(hardware.stations());
  std::map<int, std::vector<StationId>> stations_of;
  for (StationId station{0}; station < hardware.stations(); ++station) {
    for (const View& view : scene.views[station]) groups_of[station].insert(groups.group_of(view.satellite));
    for (const int group : groups_of[station]) stations_of[group].push_back(station);
  }
  for (std::vector<View>& views : scene.views)
    std::erase_if(views, [&](const View& view) { return stations_of[groups.group_of(view.satellite)].size() < 2; });
  std::erase_if(stations_of, [](const auto& group) { return group.second.size() < 2; });

  std::map<int, std::vector<bool>> reached_from;
  scene.routable.clear();
  for (const PairRate& pair : scene.demands) {
    std::vector<bool>& reached = reached_from[pair.from];
    if (reached.empty()) reached = stations_in_reach(hardware, scene, StationId(pair.from), groups_of, stations_of);
    scene.routable.push_back(reached[pair.to]);
  }
}

}  // namespace quesat::planning::joint
