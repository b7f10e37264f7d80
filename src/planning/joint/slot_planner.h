#pragma once

#include <optional>

#include "distribution/tree_program.h"
#include "planning/joint/layout.h"
#include "planning/joint/reach.h"

namespace quesat::planning::joint {

/// Plans one slot after another: a local search from the last layout and, beside it, branch and bound.
class SlotPlanner {
 public:
  /// What a slot's plan is worth, by the rates of the coming slots; and what no plan for the slot can pass.
  struct Outcome {
    double value = 0;
    double bound = 0;
    bool meets_demand = false;
    /// Where volumes are shared fairly, the most that each pair could get.
    std::vector<double> pair_bounds;
    std::vector<bool> routable;
    double swapped_share = 0;
  };

  /// The hardware must outlive it. A slot's work depends on the network, and never on the slots after it. The first
  /// searches share a head start of work besides. `effort` multiplies both.
  SlotPlanner(const Hardware& hardware, std::size_t satellites, double slot_s, double effort, std::uint64_t seed);

  /// Takes from the scene's routable pairs those for which no chain is clean enough.
  Outcome plan(Scene& scene);

  void forgo_head_start() { head_start_ = 0; }
  /// On a large network one search for many slots finds more than a little of one in each.
  [[nodiscard]] int usual_round() const;

  Layout& layout() { return layout_; }

 private:
  /// Whether the last layout can stand, unsearched and unmended.
  [[nodiscard]] bool can_hold(const Scene& scene) const;

  const Hardware* hardware_;
  int longest_round_;
  Work head_start_;
  /// Of the last search, for each slot and with no head start.
  Work usual_work_ = 0;
  /// By pair, whether the last search had a demand and a route for it.
  std::vector<bool> was_wanted_;
  std::vector<PairRate> last_demands_;
  /// The summed prices of the lightpaths, when they were last searched or mended.
  double worth_of_layout_ = 0;
  double effort_;
  std::uint64_t seed_;
  Layout layout_;
  Reach::SweepOrder sweep_order_;
  // Of the search and of the bound.
  std::optional<distribution::TreeProgram> swaps_;
  std::optional<distribution::TreeProgram> relaxed_swaps_;
  distribution::Start relaxed_start_;
  bool has_begun_ = false;
  Outcome last_;
  /// How many slots in a row have offered the same.
  int unchanged_slots_ = 0;
};

}  // namespace quesat::planning::joint
