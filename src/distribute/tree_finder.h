#pragma once

#include <span>
#include <vector>

#include "core/pair_table.h"
#include "quesat/distribution.h"

namespace quesat::swapping {

/// One way to make a pair's ebits, with its rates for each ebit delivered. Over A-B-C with swaps that succeed half the
/// time, it takes 2 A-B ebits, 2 B-C ebits and 2 attempts at B.
struct SwapTree {
  /// The position of the demand that it serves.
  int demand = 0;
  std::vector<PairRate> leaves;
  std::vector<Swap> swaps;
};

/// Finds the cheapest ebit between every two stations: from their link, or by a swap at k, which costs
/// (cost(m, k) + cost(k, n)) / swap_success(k).
class TreeFinder {
 public:
  explicit TreeFinder(std::span<const double> swap_success);

  /// Link prices are positive, and infinite where there is no link. Costs under `ceiling` come out exact.
  void settle(const PairTable<double>& link_prices, double ceiling);

  [[nodiscard]] double cost(int from, int to) const { return costs_(from, to); }
  /// The cheapest tree of a pair whose cost is under the ceiling.
  [[nodiscard]] SwapTree tree(const PairTable<double>& link_prices, int from, int to) const;

 private:
  bool relax_row(int station, double ceiling);

  /// 1 / swap_success.
  std::vector<double> attempts_;
  PairTable<double> costs_;
  std::vector<double> row_;
  /// When each station's costs last fell, and when they were last relaxed, on one clock.
  std::vector<int> changed_at_;
  std::vector<int> relaxed_at_;
  int clock_ = 0;
};

}  // namespace quesat::swapping
