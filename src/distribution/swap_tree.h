#pragma once

#include <algorithm>
#include <limits>
#include <span>
#include <utility>
#include <vector>

#include "distribution/flows.h"
#include "distribution/rules.h"

namespace quesat::distribution {

/// How one ebit of a tree is made: by a link, by purifying two of an earlier step, or by swapping two.
struct Step {
  int from = 0;
  int to = 0;
  // Earlier steps; -1 for none.
  int first = -1;
  int second = -1;
  /// Its position in the supply, if no earlier step is used.
  int link = -1;
  /// The ebits a slot that this link makes while it serves the tree, which is what sets its source's power.
  double link_rate = 0;
  double werner = 0;
  /// Of an attempt to swap or purify.
  double success = 1;
  double fading = 1;
  /// Ebits made for each one delivered.
  double rate = 0;

  // The rest is for ebits that wait in real time.
  /// The station that has measured its half by now; -1 for none.
  int measured_at = -1;
  /// The longest that its ebit waits at the next step, in slots.
  double wait = 0;
  /// The share of its link that it has in the tree's turn.
  double share = 0;
  /// Of the last step: the most halves that the tree keeps at any one station in its turn.
  double places = std::numeric_limits<double>::infinity();
  /// How many times as long the link takes over an ebit, since those that wait keep its modes busy.
  double slowness = 1;

  /// The slots of its link's time that go into each ebit delivered.
  [[nodiscard]] double link_time() const { return rate * slowness / link_rate; }
  [[nodiscard]] bool purifies() const { return first >= 0 && second < 0; }
};

/// What a tree takes from a **pool**, which is links that share one row of the program. It is time, given as the ebits
/// that the pool could make in that time at its highest rate. A station's memory is a pool too, from it to itself.
struct Leaf {
  int from = 0;
  int to = 0;
  double rate = 0;
  /// -1 for all the links between the two stations.
  int pool = -1;
};

/// One way to make a pair's ebits, with its rates for each unit of worth delivered. Over A-B-C with swaps that succeed
/// half the time, it takes 2 A-B ebits, 2 B-C ebits and 2 attempts at B.
struct SwapTree {
  /// The position of the demand that it serves.
  int demand = 0;
  std::vector<Leaf> leaves;
  /// Only if links are perfect.
  std::vector<GradedSwap> swaps;
  /// Only if they are not. The last is delivered.
  std::vector<Step> steps;
  /// Of each ebit delivered.
  double worth = 1;
  /// Of a unit of worth, and the price of dirt as a multiple of an ebit's cost, when its powers were last chosen.
  double cost = 0;
  double tension = 10;
  /// The ebits a slot that it delivers in its turn; 0 unless they wait in real time.
  double pace = 0;

  /// Ebits that links make.
  [[nodiscard]] double generated() const;
  /// Whether the two differ in nothing but their powers.
  [[nodiscard]] bool has_shape_of(const SwapTree& other) const;
};

/// Trees, each with the worth that it delivers in a slot.
using TreesInUse = std::vector<std::pair<const SwapTree*, double>>;

/// The station at which a step swaps, given either of the two steps that it spends.
template <typename AnyStep>
int repeater_of(const AnyStep& swap, const AnyStep& half) {
  return half.from == swap.from || half.from == swap.to ? half.to : half.from;
}

/// With ebits told apart by their fidelity if trees have steps, and otherwise by their number of links.
Flows flows_of(const TreesInUse& trees, std::span<const PairRate> demands);

/// The deliveries, generation and swaps, in ebits; and the fidelities and key bits, if the rules count them.
DistributionPlan plan_of(const TreesInUse& trees, std::span<const PairRate> demands, const Rules& rules);

/// Sorts by `key`, and adds up the rates of equal keys.
template <typename Item, typename Key>
void merge_rates(std::vector<Item>& items, Key key) {
  std::ranges::stable_sort(items, {}, key);
  std::size_t merged = 0;
  for (const Item& item : items) {
    if (merged > 0 && key(items[merged - 1]) == key(item)) {
      items[merged - 1].rate += item.rate;
    } else {
      items[merged++] = item;
    }
  }
  items.resize(merged);
}

}  // namespace quesat::distribution
