#include "trusted/stores.h"

#include <algorithm>

#include "quesat/error.h"

namespace quesat::trusted {

Stores::Stores(const Mission& mission)
    : mission_(&mission),
      made_(static_cast<std::size_t>(mission.satellites) * mission.stations()),
      held_(made_),
      held_at_(mission.stations()),
      holders_(mission.stations(), boost::dynamic_bitset<>(mission.satellites)) {}

void Stores::add(StoreId store, double bits) {
  made_[index_of(store)] += bits;
  held_[index_of(store)] += bits;
  held_at_[store.station] += bits;
  holders_[store.station][store.satellite] = held(store) > 0;
}

void Stores::spend(const Route& route, double bits) {
  for (const StoreId store : route) {
    if (bits > held(store)) throw SolverError("a plan spends more key than a store holds");
    held_[index_of(store)] -= bits;
    held_at_[store.station] -= bits;
    holders_[store.station][store.satellite] = held(store) > 0;
  }
}

double Stores::most_along(const Route& route) const {
  return route.empty() ? 0 : held(std::ranges::min(route, {}, [&](StoreId store) { return held(store); }));
}

Route Stores::find_route(network::StationPair pair, bool may_relay) const {
  const auto [from, to] = pair;
  if (holders_[from].none() || holders_[to].none()) return {};
  if (!may_relay && !holders_[from].intersects(holders_[to])) return {};
  // Breadth first. Each station that is reached has the position of the one before it.
  std::vector<std::pair<StationId, std::size_t>> reached{{from, 0}};
  boost::dynamic_bitset<> seen = holders_[from];
  for (std::size_t at = 0; !holders_[reached.back().first].intersects(holders_[to]); ++at) {
    if (at == reached.size()) return {};
    for (StationId next{0}; next < mission_->stations() && !seen.intersects(holders_[to]); ++next) {
      if (mission_->may_relay[next] == 0 || holders_[next].is_subset_of(seen) ||
          !holders_[next].intersects(holders_[reached[at].first]))
        continue;
      reached.emplace_back(next, at);
      seen |= holders_[next];
    }
  }
  Route route;
  StationId later = to;
  for (std::size_t at = reached.size() - 1; later != from; at = reached[at].second) {
    const StationId station = reached[at].first;
    std::size_t satellite = holders_[station].find_first();
    while (!holders_[later][satellite]) satellite = holders_[station].find_next(satellite);
    route.insert(route.begin(), {{SatelliteId(satellite), station}, {SatelliteId(satellite), later}});
    later = station;
  }
  return route;
}

}  // namespace quesat::trusted
