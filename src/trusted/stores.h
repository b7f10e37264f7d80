#pragma once

#include <boost/dynamic_bitset.hpp>
#include <vector>

#include "trusted/mission.h"
#include "trusted/observer.h"

namespace quesat::trusted {

/// The bits that each satellite shares with each station, and has not yet spent.
class Stores {
 public:
  /// The mission must outlive it.
  explicit Stores(const Mission& mission);

  void add(StoreId store, double bits);
  /// Throws a SolverError if a store has too few, so no bit is spent twice.
  void spend(const Route& route, double bits);

  [[nodiscard]] double held(StoreId store) const { return held_[index_of(store)]; }
  [[nodiscard]] double made(StoreId store) const { return made_[index_of(store)]; }
  [[nodiscard]] double held_at(StationId station) const { return held_at_[station]; }
  [[nodiscard]] double most_along(const Route& route) const;
  /// The satellites that hold key with a station.
  [[nodiscard]] const boost::dynamic_bitset<>& holders(StationId station) const { return holders_[station]; }

  /// Through stores that hold key, with the fewest satellites; empty if there is none.
  [[nodiscard]] Route find_route(network::StationPair pair, bool may_relay) const;

 private:
  [[nodiscard]] std::size_t index_of(StoreId store) const {
    return static_cast<std::size_t>(store.satellite) * mission_->stations() + store.station;
  }

  const Mission* mission_;
  std::vector<double> made_;
  std::vector<double> held_;
  ById<StationId, double> held_at_;
  ById<StationId, boost::dynamic_bitset<>> holders_;
};

}  // namespace quesat::trusted
