#pragma once

#include <memory>
#include <vector>

#include "trusted/stores.h"
#include "trusted/window_finder.h"

namespace quesat::trusted {

/// A bound on the objective of every schedule on the same cuts, even of one that knows the weather.
///
/// At any prices for the stations' bits, the satellites can make no more worth than if each had the stations to itself;
/// nor can a station, with the satellites to itself. Those limits are the rows of a small linear program over the
/// pairs. Where a run's windows are few enough to keep, Dantzig and Wolfe's method finds the prices that make it
/// tightest.
class Bound {
 public:
  /// What a stretch could give: to each station, and through all satellites at equal prices.
  struct Most {
    ById<StationId, double> by_station;
    double in_all = 0;
  };
  /// Any thread may call it.
  static Most most_of(const Mission& mission, const Stretch& stretch);

  /// The mission must outlive it.
  explicit Bound(const Mission& mission);

  void add(std::shared_ptr<const Stretch> stretch, const Most& most);

  /// Whether some schedule would give the pair a route through the stores.
  [[nodiscard]] bool can_join(network::StationPair pair) const { return !possible_.find_route(pair, true).empty(); }
  /// After the last stretch. Whether a pair asks for anything once both its ends could have key.
  [[nodiscard]] bool is_in_time(std::size_t pair) const { return asked_in_time_[pair] > 0; }
  [[nodiscard]] double most_at(StationId station) const { return most_.by_station[station]; }
  /// In bits over the run; under `fair`, the least share among the pairs that can be joined and ask for key.
  [[nodiscard]] double value() const;

 private:
  void count_demand();

  const Mission* mission_;
  Most most_;
  Stores possible_;
  /// By station, the start of its first window.
  ById<StationId, double> first_key_s_;
  /// By pair: all that it asks for, and what it asks for from then on.
  std::vector<double> asked_;
  std::vector<double> asked_in_time_;
  /// Empty once there are too many.
  std::vector<std::shared_ptr<const Stretch>> kept_;
  double parts_ = 0;
};

}  // namespace quesat::trusted
