#pragma once

#include <cstdint>
#include <span>
#include <utility>
#include <vector>

#include "distribution/distributor.h"
#include "engine/observer.h"
#include "planning/intervals.h"
#include "protocol/simulator.h"
#include "quesat/summary.h"
#include "world/world.h"

namespace quesat::engine {

/// One pair's totals over a run, in ebits unless they are slots. What is asked, promised and served is in key bits
/// if key is sought.
struct PairTotals {
  double asked = 0;
  double planned = 0;
  /// What the planned ebits are worth.
  double promised = 0;
  /// How much more would have been promised if waiting were free.
  double lost_to_waiting = 0;
  /// Over the planned ebits, if the plans note it.
  double planned_fidelity_sum = 0;
  double fibre_alone = 0;
  std::int64_t delivered = 0;
  /// Delivered, but no more in any `demand.period_s` than was asked in it.
  double served = 0;
  double received = 0;
  double werner_sum = 0;
  std::int64_t under_floor = 0;
  int satisfied_slots = 0;
  int reachable_slots = 0;
};

/// Adds up a run's metrics, and passes its rows to observers.
class Scorekeeper {
 public:
  /// The world and the observers must outlive it.
  Scorekeeper(const world::World& world, Observers observers);

  void begin_interval(const planning::Interval& interval, const DistributionPlan& plan,
                      std::span<const distribution::Lane> lanes = {});
  void record_slot(SlotId slot, std::span<const protocol::Receipt> receipts, std::int64_t stored);
  void end_interval(const planning::Interval& interval);

  [[nodiscard]] const PairTotals& totals(int pair) const { return totals_[pair]; }
  /// Fills in the rates, the metrics and the pairs.
  void summarise(Summary& summary) const;

 private:
  /// A pair's since its served share was last reckoned.
  struct Unreckoned {
    double asked = 0;
    double promised = 0;
    std::int64_t delivered = 0;
    double werner_sum = 0;
    bool had_route = false;
    /// Under some plan, as far as the planner can tell.
    bool could_have_route = false;
  };

  /// What ebits are in the unit of demand.
  [[nodiscard]] double in_unit(double ebits, double werner_sum) const;
  /// At the end of a `demand.period_s`.
  void reckon(SlotSpan period_slots);

  network::Clock clock_;
  const world::Ground* ground_;
  const network::DemandModel* demand_;
  /// The scenario's, and the plan's.
  Objective aim_;
  Objective objective_;
  bool counts_key_;
  /// Then it is what a pair receives, and not what is planned for it, that counts against its demand.
  bool counts_finite_key_;
  Settings::Fidelity fidelity_;
  Observers observers_;
  distribution::Distributor fibre_alone_;
  std::vector<PairTotals> totals_;
  std::vector<PairOutcome> this_period_;
  std::vector<Unreckoned> unreckoned_;
  SlotOutcome this_interval_;
  double least_share_slots_ = 0;
  /// In which the least share was next to nothing beside the share of all pairs together.
  int starved_slots_ = 0;
  double shortfall_ = 0;
  /// Summed over slots.
  double objective_value_ = 0;
};

}  // namespace quesat::engine
