#pragma once

#include <optional>

#include "distribution/graded_pricer.h"
#include "distribution/short_tree_finder.h"
#include "distribution/supply.h"

namespace quesat::distribution {

/// A solution over links that differ in fidelity, from which a solve on similar links can start.
struct Start {
  std::vector<Link> links;
  /// Of a whole slot of each link.
  std::vector<double> prices;
  std::vector<SwapTree> trees;
};

/// The pricing step of the column generation over swap trees. Perfect links have a fast path, which is exact.
class TreePricer {
 public:
  explicit TreePricer(std::shared_ptr<const Rules> rules);

  void take(const Supply& supply);
  /// Each with the most that it can give. Prices are in this order.
  [[nodiscard]] const std::vector<Leaf>& pools() const { return pools_; }
  /// The number of a leaf's pool. One of perfect links keeps its number from one supply to the next.
  [[nodiscard]] int number_of(const Leaf& leaf) const {
    return leaf.pool >= 0 ? leaf.pool : leaf.from * rules_->stations() + leaf.to;
  }

  /// For each pair, false if there is no tree of any worth. Where a common share is sought with purification or
  /// waiting, it is false too if the search finds none, which is no proof.
  std::vector<bool> find_routes(const PairTable<double>& rates, std::span<const PairRate> pairs);

  /// Settles prices at which the widest trees are the cheapest.
  void settle_by_width();
  /// Prices are positive, and infinite for a pool that is not to be used. Each ebit generated costs `ebit_cost` too.
  /// Costs under `ceiling` come out exact.
  void settle(std::span<const double> prices, double ebit_cost, double ceiling);
  /// Up to `most` trees of a pair that cost less than `limit` for a unit of worth.
  Quote quote(int from, int to, double limit, int most);
  /// With perfect links, no ebit between two stations costs less, unless both cost more than the ceiling.
  [[nodiscard]] double least_cost(int from, int to) const {
    return short_finder_ ? short_finder_->cost(from, to, short_finder_->most_links()) : finder_.cost(from, to);
  }

  // The rest is for links that are not perfect.
  /// Chooses a tree's powers for the least cost, which it returns.
  double cheapen(SwapTree& tree);
  /// Chooses them for the most worth from the whole of its pools, which it returns.
  double fill(SwapTree& tree);
  /// With these prices of the pools, and no trees.
  [[nodiscard]] Start start_at(std::span<const double> prices) const;
  /// The start's trees on the links that are most like theirs, and the prices of the pools; 0 for a new one.
  std::pair<std::vector<SwapTree>, std::vector<double>> carry_over(const Start& start);

  /// About one for a nanosecond.
  [[nodiscard]] double work() const { return work_ + (graded_ ? graded_->work() : 0); }

 private:
  [[nodiscard]] Tariff tariff() const { return {link_prices_, ebit_cost_, memory_prices_}; }
  void add_memory_pools();
  void add_leaves(SwapTree& tree) const;

  std::shared_ptr<const Rules> rules_;
  std::vector<Leaf> pools_;
  double work_ = 0;

  PairTable<double> pair_prices_;
  TreeFinder finder_;
  /// Built only when a cheapest tree is too long.
  std::optional<ShortTreeFinder> short_finder_;
  double ceiling_ = 0;

  std::optional<GradedPricer> graded_;
  // By link: its pool, the highest rate of any link in that, and the price of its whole slot.
  std::vector<int> pool_of_;
  std::vector<double> units_;
  std::vector<double> link_prices_;
  double ebit_cost_ = 0;
  // By station, if memories have sizes: its pool, and the price of its whole slot.
  std::vector<int> memory_pools_;
  std::vector<double> memory_prices_;
};

}  // namespace quesat::distribution
