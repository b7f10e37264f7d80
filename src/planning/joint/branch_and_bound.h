#pragma once

#include <deque>

#include "planning/joint/choices.h"

namespace quesat::planning::joint {

struct Relaxed {
  /// No plan for the slot is better: in worth a slot, or as the share of demand that every routable pair gets.
  double bound = 0;
  /// The same, if no tree is cheaper than those that the pricer found.
  double likely_bound = 0;
  /// The best choice of lightpaths found, as two options each, the busiest first; and what it would give.
  std::vector<std::pair<int, int>> lightpaths;
  double value = 0;
};

/// Bounds one slot, on a relaxation in which nothing needs setting up, waiting for a partner is free, and lenses are
/// limited only on the satellites that stations track.
///
/// A node leaves each station some of its options, and gives every two stations the best of theirs. The swaps on those
/// links bound the node. With perfect links their duals are a Benders cut, which rules out nodes and options with no
/// further solve. When the work runs out, the bound is that of the best node left; on a large network that is the root.
class BranchAndBound {
 public:
  /// All must outlive it. `swaps` is the program of the last slot's bound, and `start` its solution at the root.
  BranchAndBound(const Hardware& hardware, const Scene& scene, const Reach& reach, distribution::TreeProgram& swaps,
                 distribution::Start& start, Work most_work);

  /// For each pair, whether some choice gives it ebits of any worth, as TreePricer::find_routes judges that
  /// under this objective.
  std::vector<bool> find_routes(const Scene& scene, Objective objective);

  Relaxed run(Objective objective, std::span<const PairRate> demands);
  /// The most that each pair could get if it were alone, as far as the work allows; and no more than `most`.
  std::vector<double> bound_each(std::span<const PairRate> demands, double most);

 private:
  [[nodiscard]] double enough() const;
  [[nodiscard]] Work work() const { return choices_->work + swaps_->work() - work_before_; }
  /// Best first, with a dive from each node taken up. Returns the bounds of the nodes that are left.
  std::pair<double, double> search(double root_bound, double likely_bound);
  /// Lowers the node's bounds. Returns the choice to branch on, or -1 if the node is finished.
  int visit(Decisions& decisions, double& bound, double& likely_bound);

  const Hardware* hardware_;
  const Reach* reach_;
  distribution::TreeProgram* swaps_;
  distribution::Start* start_;
  Work most_work_;
  Work work_before_;
  std::unique_ptr<Choices> choices_;
  Decisions root_;
  distribution::Supply root_supply_;
  distribution::StationLimits limits_;
  /// The latest to be of use first.
  std::deque<distribution::Cut> cuts_;
  Relaxed best_;
  /// By the links of the best choice.
  PairTable<double> carried_{0};
};

/// With nothing asked by a pair that no choice gives a route.
std::vector<PairRate> routable_demands(const Scene& scene, std::vector<PairRate> demands);

}  // namespace quesat::planning::joint
