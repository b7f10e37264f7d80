#pragma once

#include "distribution/distributor.h"
#include "network/backlog.h"
#include "planning/inputs.h"
#include "planning/joint/slot_planner.h"
#include "planning/lightpath.h"

namespace quesat::planning::joint {

/// The account of volumes that are due by the end of each period.
///
/// What is still owed decides the next slot's lightpaths, so each slot's swaps are planned here, as soon as its lit
/// lightpaths are known. The run carries out those very plans.
class Volumes {
 public:
  explicit Volumes(const Inputs& inputs);

  /// Slots come in order. Returns what each pair is owed, and the whole volume of each that is owed anything.
  std::pair<std::vector<PairRate>, std::vector<PairRate>> owed_in(SlotId slot);
  /// Plans the swaps over these lightpaths and the fibres, and takes what they give off what is owed.
  std::shared_ptr<const Settlement> settle(const Scene& scene, std::span<const Lightpath* const> lit,
                                           const Hardware& hardware, const SlotPlanner::Outcome& outcome);

  /// No plan's objective, summed over the slots of the periods that have ended, is higher.
  [[nodiscard]] double bound() const { return bound_; }

 private:
  void end_period(SlotSpan period);

  Inputs inputs_;
  network::Backlog backlog_;
  distribution::Distributor distributor_;
  /// Of the slot before, if that gave nothing.
  std::shared_ptr<const Settlement> idle_;
  double bound_ = 0;

  // Of the period so far. The most that any plan gives to the pairs that are owed anything, in all and by pair; and
  // whether any plan gives a pair a route.
  double most_ = 0;
  std::vector<double> most_by_pair_;
  std::vector<bool> has_had_route_;
  /// Whether each pair's volume was paid before the period's last slot, so that the bounds since leave it out.
  std::vector<bool> is_left_out_;
};

}  // namespace quesat::planning::joint
