#include "distribution/short_tree_finder.h"

#include <algorithm>
#include <tuple>

#include "lp/linear_program.h"

namespace quesat::distribution {

ShortTreeFinder::ShortTreeFinder(std::span<const double> swap_success, const PairTable<double>& link_prices,
                                 int most_links, double ceiling)
    : costs_{link_prices} {
  for (const double success : swap_success) attempts_.push_back(success > 0 ? 1 / success : kInfinity);
  const int count = link_prices.stations();
  std::vector<TreeFinder::Via> repeaters;
  for (int links = 2, longest = 1; links <= std::min(most_links, 2 * longest); ++links) {
    PairTable<double> next = costs_.back();
    for (int station = 1; station < count; ++station) {
      repeaters.clear();
      for (int near = 1; near < links; ++near) {
        for (int at = 0; at < count; ++at) {
          // If fewer links reach the repeater as cheaply, the split that leaves more for the far side is no worse.
          const double cost = costs_[near - 1](station, at);
          if (cost * attempts_[at] >= ceiling || (near > 1 && cost >= costs_[near - 2](station, at))) continue;
          repeaters.push_back({cost, attempts_[at], costs_[links - near - 1].row(at).data()});
        }
      }
      std::vector<double> row(next.row(station).begin(), next.row(station).end());
      relax_through(row.data(), repeaters, station);
      for (int other = 0; other < station; ++other) {
        if (row[other] < std::min(ceiling, next(station, other))) longest = links;
        next.set(station, other, row[other]);
      }
    }
    costs_.push_back(std::move(next));
  }
}

SwapTree ShortTreeFinder::tree(int from, int to, int links) const {
  SwapTree found;
  grow({from, to, 1}, links, found);
  return found;
}

int ShortTreeFinder::grow(PairRate ebit, int links, SwapTree& tree) const {
  const int low = std::min(ebit.from, ebit.to);
  const int high = std::max(ebit.from, ebit.to);
  while (links > 1 && costs_[links - 2](low, high) <= costs_[links - 1](low, high)) --links;
  if (links == 1) {
    tree.leaves.push_back({low, high, ebit.rate});
    return 1;
  }
  std::tuple<double, int, int> best{kInfinity, 0, 1};
  for (int near = 1; near < links; ++near) {
    for (int at = 0; at < std::ssize(attempts_); ++at) {
      best =
          std::min(best, {(costs_[near - 1](low, at) + costs_[links - near - 1](at, high)) * attempts_[at], at, near});
    }
  }
  const auto [cost, at, near] = best;
  const double attempts = ebit.rate * attempts_[at];
  const GradedSwap swap{
      {at, low, high, attempts}, grow({low, at, attempts}, near, tree), grow({at, high, attempts}, links - near, tree)};
  tree.swaps.push_back(swap);
  return swap.from_grade + swap.to_grade;
}

}  // namespace quesat::distribution
