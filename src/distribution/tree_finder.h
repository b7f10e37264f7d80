#pragma once

#include <span>
#include <vector>

#include "core/pair_table.h"
#include "distribution/swap_tree.h"

namespace quesat::distribution {

/// Finds the cheapest ebit between every two stations: from their link, or by a swap at k, which costs
/// (cost(m, k) + cost(k, n)) / swap_success(k).
class TreeFinder {
 public:
  /// A repeater to try for one station: the cost of reaching it, and its own costs onwards.
  struct Via {
    double cost = 0;
    double attempts = 0;
    const double* onwards = nullptr;
  };

  explicit TreeFinder(std::span<const double> swap_success);

  /// Link prices are positive, and infinite where there is no link. Costs under `ceiling` come out exact.
  void settle(const PairTable<double>& link_prices, double ceiling);

  [[nodiscard]] double cost(int from, int to) const { return costs_(from, to); }

  /// Up to `most` trees of a pair that cost less than `limit`, the cheapest first. They differ in their last swap.
  [[nodiscard]] std::vector<SwapTree> trees(const PairTable<double>& link_prices, int from, int to, double limit,
                                            int most) const;

 private:
  /// The cost of an ebit by a swap at `repeater`.
  [[nodiscard]] double cost_through(int from, int to, int repeater) const {
    return (costs_(from, repeater) + costs_(to, repeater)) * attempts_[repeater];
  }
  /// Adds the ebit's cheapest subtree whose last swap is at `repeater`, or its link if that is -1. Returns its links.
  int grow(const PairTable<double>& link_prices, PairRate ebit, int repeater, SwapTree& tree) const;
  bool relax_row(int station, double ceiling);

  /// 1 / swap_success.
  std::vector<double> attempts_;
  PairTable<double> costs_;
  std::vector<double> row_;
  std::vector<Via> repeaters_;
  /// When each station's costs last fell, and when they were last relaxed, on one clock.
  std::vector<int> changed_at_;
  std::vector<int> relaxed_at_;
  int clock_ = 0;
};

/// Lowers each of the first `count` costs to what the repeaters offer.
void relax_through(double* costs, std::span<const TreeFinder::Via> repeaters, int count);

}  // namespace quesat::distribution
