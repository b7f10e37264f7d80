#include "network/ground.h"

#include <functional>
#include <queue>
#include <tuple>

namespace quesat {

std::vector<int> find_gateways(std::span<const GroundStation> stations, std::span<const Fibre> fibres) {
  std::vector<std::vector<const Fibre*>> fibres_at(stations.size());
  for (const Fibre& fibre : fibres) {
    if (fibre.channels == 0) continue;
    fibres_at[fibre.from].push_back(&fibre);
    fibres_at[fibre.to].push_back(&fibre);
  }
  using Reached = std::tuple<double, int, int>;  // loss, station, gateway
  std::priority_queue<Reached, std::vector<Reached>, std::greater<>> open;
  for (int station = 0; station < std::ssize(stations); ++station) {
    if (stations[station].telescope) open.emplace(-1, station, station);
  }
  std::vector<int> gateways(stations.size(), -1);
  while (!open.empty()) {
    const auto [loss_db, station, gateway] = open.top();
    open.pop();
    if (gateways[station] >= 0) continue;
    gateways[station] = gateway;
    for (const Fibre* fibre : fibres_at[station]) {
      const int other = fibre->from + fibre->to - station;
      if (gateways[other] < 0 && !stations[other].telescope) open.emplace(loss_db + fibre->loss_db, other, gateway);
    }
  }
  return gateways;
}

}  // namespace quesat
