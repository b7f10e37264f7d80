#pragma once

#include <map>
#include <optional>
#include <span>
#include <vector>

#include "lp/linear_program.h"
#include "trusted/stores.h"

namespace quesat::trusted {

/// From `due_s` until the next epoch, no more key is made, and the pairs ask for this much.
struct Epoch {
  double due_s = 0;
  std::vector<double> owed;
};

/// By pair. A pair's share is what it has received of all that it has asked for.
struct Standing {
  std::vector<double> asked;
  std::vector<double> received;
};

/// Each from the time at which it falls due, in order.
using Joins = std::vector<std::pair<double, Join>>;

/// Which stores to join, as a linear program: each pair's key is a flow through the stores, and what an epoch does not
/// spend is carried on. Under `fair` it joins only what the least share needs, unless it has several epochs.
class JoinProgram {
 public:
  /// `stores` hold the most that they ever could. It leaves out relays if that is what keeps it to `most_flows`, and
  /// there is no program if it is too large even so.
  static std::optional<JoinProgram> make(const Mission& mission, const Stores& stores, const Standing& standing,
                                         std::vector<Epoch> epochs, double most_flows);

  /// Every row is an upper limit. That of a store is the bits that it gains in the epoch, and is 0 until it is set.
  lp::LinearProgram program;
  /// The bits that count as 1.
  double unit = 1;

  [[nodiscard]] std::span<const StoreId> stores() const { return stores_; }
  /// For key that is made at this time.
  [[nodiscard]] int row_of(StoreId store, double time_s) const;
  [[nodiscard]] Joins joins_of(std::vector<double> values) const;

 private:
  /// A pair's key on its way from a station up to a satellite, or down.
  struct Flow {
    StoreId store;
    bool is_up = false;
    int variable = 0;
  };
  using Spending = std::map<StoreId, std::vector<lp::Term>>;

  /// By pair; nothing if there would be too many.
  [[nodiscard]] std::optional<std::vector<std::vector<Flow>>> list_flows(const Stores& stores, bool may_relay,
                                                                         double most_flows) const;
  void add_flows(std::vector<Flow> flows, network::StationPair pair, double owed, Spending& spent,
                 std::vector<lp::Term>& total);
  void add_least_share(const Standing& standing, std::vector<std::vector<lp::Term>> totals);
  /// The heaviest way through what is left of a pair's flows, which is then taken off them.
  Join take_route(int pair, std::span<const Flow> flows, std::vector<double>& values) const;

  const Mission* mission_ = nullptr;
  std::vector<Epoch> epochs_;
  std::vector<StoreId> stores_;
  /// By epoch.
  std::map<StoreId, std::vector<int>> rows_;
  /// By epoch, and then by pair.
  std::vector<std::vector<Flow>> flows_;
};

}  // namespace quesat::trusted
