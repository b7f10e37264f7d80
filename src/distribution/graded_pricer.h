#pragma once

#include <vector>

#include "distribution/corridor.h"
#include "distribution/tuner.h"

namespace quesat::distribution {

/// What a pricer found for one pair.
struct Quote {
  /// Under the limit, the cheapest first.
  std::vector<SwapTree> trees;
  /// Proven: no tree costs less for a unit of worth, at any powers. It is never over the limit.
  double least_cost = 0;
};

/// Finds cheap trees where links differ in fidelity, and the power of each source in them.
///
/// Cost and dirt both add up along a chain, so for any price of dirt the least of their sum is a shortest path. A few
/// such prices together bound what a chain can cost for its worth (Lagrangian relaxation). That bound guides a
/// best-first search over chains, each of which is then shaped and tuned, and it covers the chains that are not tried.
class GradedPricer {
 public:
  /// The rules have a grading, and must outlive it.
  GradedPricer(const Rules& rules, std::vector<Link> links);

  [[nodiscard]] const std::vector<Link>& links() const { return links_; }
  [[nodiscard]] Tuner tuner() const { return {*rules_, links_}; }

  /// False only if there is no tree of any worth.
  bool may_join(int from, int to);
  /// Up to `most` trees, with no leaves yet, that cost less than `limit` for a unit of worth.
  Quote quote(int from, int to, const Tariff& tariff, double limit, int most);

  /// About one for a nanosecond.
  [[nodiscard]] double work() const { return work_ + corridors_.work; }

 private:
  double work_;
  const Rules* rules_;
  std::vector<Link> links_;
  Corridors corridors_;
};

}  // namespace quesat::distribution
