#pragma once

#include <span>

#include "core/range.h"
#include "distribution/rules.h"
#include "distribution/swap_tree.h"

namespace quesat::distribution {

/// What a plan pays for links.
struct Tariff {
  /// For a whole slot of each link's time.
  std::span<const double> links;
  /// For each ebit generated.
  double ebit = 0;
  /// By station, for a whole slot of all its memory; empty if that is free.
  std::span<const double> memories = {};
};

/// A tuned tree costs no more than this share over the least.
inline constexpr double kTuningTolerance = 1e-3;

/// Chooses the power of each source in a tree whose shape is given, and has the Pacer choose its waits if those count.
/// Every method sets the steps and the worth of the tree, and not its leaves.
class Tuner {
 public:
  /// Both must outlive it, and the rules have a grading.
  Tuner(const Rules& rules, std::span<const Link> links) : rules_(&rules), links_(links) {}

  /// For the least cost of a unit of worth, which it returns: infinite if no powers give any. At the best powers every
  /// source pays the same for being a little cleaner, so this is a search for that one price of dirt.
  /// It may give up on a tree that cannot be under `limit`.
  double cheapen(SwapTree& tree, const Tariff& tariff, double limit = kInfinity);

  /// For the most worth in a slot, which it returns, if the tree has these shares of the links' time.
  /// It may give up on a tree that cannot pass `to_beat`.
  double fill(SwapTree& tree, std::span<const double> times, double to_beat = 0);

  /// Moves a tree on `earlier` links to those that are `now_at` their places, with each as clean as it was if it can
  /// be.
  void carry_over(SwapTree& tree, std::span<const Link> earlier, std::span<const int> now_at) const;

  /// That of pacing, at about one for a nanosecond.
  double work = 0;

 private:
  [[nodiscard]] bool waits(const SwapTree& tree) const { return rules_->waiting && tree.steps.size() > 1; }
  // As if waiting were free.
  double cheapen_powers(SwapTree& tree, const Tariff& tariff) const;
  double fill_powers(SwapTree& tree, std::span<const double> times) const;
  [[nodiscard]] const optics::PowerCurve& curve(const SwapTree& tree, const Step& leaf) const;
  /// From powers that give some worth, and with the cost of those.
  void find_dirt_price(SwapTree& tree, const Tariff& tariff) const;
  /// Runs each link at `output(leaf, curve)`, and works out the rest.
  template <typename Choose>
  void run_at(SwapTree& tree, Choose output) const;

  const Rules* rules_;
  std::span<const Link> links_;
};

}  // namespace quesat::distribution
