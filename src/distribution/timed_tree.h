#pragma once

#include <cmath>
#include <span>
#include <vector>

#include "distribution/lane.h"
#include "distribution/swap_tree.h"

namespace quesat::distribution {

/// Sets `measured_at` in the steps of a tree for key. A user keeps its half only while that has yet to be purified.
void mark_measured_halves(SwapTree& tree);

/// Calls `visit(station, share)` for each station of whose limited memory a tree takes that share in its turn.
template <typename Visit>
void for_each_memory(const SwapTree& tree, const Waiting& waiting, Visit visit) {
  const auto claim = [&](int station) {
    if (const double size = waiting.sizes[station]; std::isfinite(size))
      visit(station, std::min(1.0, tree.steps.back().places / size));
  };
  if (waiting.sizes.empty() || tree.steps.size() == 1) return;
  for (const Step& step : tree.steps) {
    if (step.second >= 0) claim(repeater_of(step, tree.steps[step.first]));
    for (const int user : {tree.steps.back().from, tree.steps.back().to}) {
      if (step.first < 0 && (step.from == user || step.to == user) && step.measured_at != user) claim(user);
    }
  }
}

/// A tree whose ebits wait in real time, and what it gives as its waits, powers and shares of links are changed.
class TimedTree {
 public:
  /// All must outlive it. The rules have waiting, and the tree has more than one step.
  TimedTree(const Rules& rules, std::span<const Link> links, SwapTree& tree);

  /// Works everything out from the tree's steps. Unless `is_whole`, a share of a link may have a part of a mode.
  void work_out(bool is_whole);
  /// The same after a change to one step.
  void work_out_from(int step);

  [[nodiscard]] const optics::Stream& delivered() const { return meetings_.back().made; }
  [[nodiscard]] const optics::Stream& stream(int step) const { return meetings_[step].made; }
  [[nodiscard]] const Stage& stage(int step) const { return stages_[step]; }
  /// What the cut-off leaves of a step's wait, once its light time has passed.
  [[nodiscard]] double longest_wait(int step) const { return longest_waits_[step]; }
  [[nodiscard]] const optics::PowerCurve& curve(const Step& leaf) const {
    return links_[leaf.link].for_chain(leaf.measured_at);
  }
  [[nodiscard]] double modes(const Step& leaf) const { return rules_->waiting->modes * links_[leaf.link].count; }
  /// More places than these would next to never be taken.
  [[nodiscard]] double places_needed() const;
  [[nodiscard]] const Waiting& waiting() const { return *rules_->waiting; }
  /// Ebits that links make for each one delivered.
  [[nodiscard]] double generated() const;
  /// Of each ebit delivered. The floor holds for every one of them, and not only for their mean.
  [[nodiscard]] double worth() const;

  /// Writes what was last worked out into the tree's steps, its worth and its pace.
  void write_back();
  /// For this share of the time.
  [[nodiscard]] Lane lane(double share) const;

  /// About one for a nanosecond.
  double work = 0;

 private:
  void share_out_sizes();
  void take(int step);

  const Rules* rules_;
  std::span<const Link> links_;
  SwapTree* tree_;
  bool is_whole_ = true;
  std::vector<Stage> stages_;
  std::vector<optics::Meeting> meetings_;
  std::vector<double> longest_waits_;
  /// By step, how many halves may wait at `from` and at `to`.
  std::vector<std::array<double, 2>> sizes_;
};

}  // namespace quesat::distribution
