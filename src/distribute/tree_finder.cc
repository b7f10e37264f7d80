#include "distribute/tree_finder.h"

#include <algorithm>

#include "core/linear_program.h"
#include "core/vectorised.h"

namespace quesat::swapping {
namespace {

QUESAT_VECTORISED void relax_through(double* __restrict costs, double to_repeater,
                                     const double* __restrict from_repeater, double attempts, int count) {
  for (int i = 0; i < count; ++i) costs[i] = std::min(costs[i], (to_repeater + from_repeater[i]) * attempts);
}

}  // namespace

TreeFinder::TreeFinder(std::span<const double> swap_success) : costs_(static_cast<int>(swap_success.size())) {
  for (const double success : swap_success) attempts_.push_back(success > 0 ? 1 / success : kInfinity);
}

void TreeFinder::settle(const PairTable<double>& link_prices, double ceiling) {
  costs_ = link_prices;
  changed_at_.assign(costs_.stations(), clock_ = 0);
  relaxed_at_.assign(costs_.stations(), 0);
  for (bool changed = true; changed;) {
    changed = false;
    for (int station = 0; station < costs_.stations(); ++station) changed = relax_row(station, ceiling) || changed;
  }
}

bool TreeFinder::relax_row(int station, double ceiling) {
  const int count = costs_.stations();
  const int last_time = relaxed_at_[station];
  relaxed_at_[station] = ++clock_;
  const bool own_row_changed = changed_at_[station] >= last_time;
  row_.assign(costs_.row(station).begin(), costs_.row(station).end());
  for (int repeater = 0; repeater < count; ++repeater) {
    if (repeater == station || row_[repeater] * attempts_[repeater] >= ceiling) continue;
    if (!own_row_changed && changed_at_[repeater] < last_time) continue;
    relax_through(row_.data(), row_[repeater], costs_.row(repeater).data(), attempts_[repeater], count);
  }
  bool changed = false;
  for (int other = 0; other < count; ++other) {
    if (other == station || row_[other] >= std::min(ceiling, costs_(station, other))) continue;
    costs_.set(station, other, row_[other]);
    changed_at_[station] = changed_at_[other] = clock_;
    changed = true;
  }
  return changed;
}

SwapTree TreeFinder::tree(const PairTable<double>& link_prices, int from, int to) const {
  SwapTree tree;
  for (std::vector<PairRate> needed{{from, to, 1}}; !needed.empty();) {
    const auto [a, b, rate] = needed.back();
    needed.pop_back();
    if (link_prices(a, b) <= costs_(a, b)) {
      tree.leaves.push_back({std::min(a, b), std::max(a, b), rate});
      continue;
    }
    int best = 0;
    double least = kInfinity;
    for (int repeater = 0; repeater < costs_.stations(); ++repeater) {
      const double cost = (costs_(a, repeater) + costs_(b, repeater)) * attempts_[repeater];
      if (cost >= least) continue;
      least = cost;
      best = repeater;
    }
    const double attempts = rate * attempts_[best];
    tree.swaps.push_back({best, std::min(a, b), std::max(a, b), attempts});
    needed.push_back({a, best, attempts});
    needed.push_back({best, b, attempts});
  }
  return tree;
}

}  // namespace quesat::swapping
