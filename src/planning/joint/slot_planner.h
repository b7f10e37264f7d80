#pragma once

#include <optional>

#include "distribution/tree_program.h"
#include "planning/joint/layout.h"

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

  /// The hardware must outlive it. Each slot of a short run gets more work than one of a long run; `effort` multiplies
  /// it.
  SlotPlanner(const Hardware& hardware, std::size_t satellites, int slots_in_run, double effort, std::uint64_t seed);

  /// Takes from the scene's routable pairs those for which no chain is clean enough.
  Outcome plan(Scene& scene);

  Layout& layout() { return layout_; }

 private:
  const Hardware* hardware_;
  int slots_in_run_;
  double effort_;
  std::uint64_t seed_;
  Layout layout_;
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
