#pragma once

#include <span>
#include <vector>

#include "distribution/tree_finder.h"

namespace quesat::distribution {

/// Finds the cheapest trees with at most a given number of links, by building the costs for one link, two, and so on.
class ShortTreeFinder {
 public:
  /// The prices are those of TreeFinder::settle.
  ShortTreeFinder(std::span<const double> swap_success, const PairTable<double>& link_prices, int most_links,
                  double ceiling);

  /// Fewer than was asked for, if more links would make nothing cheaper.
  [[nodiscard]] int most_links() const { return static_cast<int>(costs_.size()); }
  [[nodiscard]] double cost(int from, int to, int links) const { return costs_[links - 1](from, to); }
  [[nodiscard]] SwapTree tree(int from, int to, int links) const;

 private:
  /// Adds the ebit's cheapest subtree of at most `links` links. Returns how many it has.
  int grow(PairRate ebit, int links, SwapTree& tree) const;

  std::vector<double> attempts_;
  /// For at most 1 link, 2 links...
  std::vector<PairTable<double>> costs_;
};

}  // namespace quesat::distribution
