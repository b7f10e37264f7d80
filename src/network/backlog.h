#pragma once

#include <vector>

#include "network/demand.h"

namespace quesat::network {

/// What each pair is still owed of its volume for the present period.
class Backlog {
 public:
  /// The model must outlive it.
  Backlog(const DemandModel& model, const Clock& clock) : model_(&model), clock_(clock) {}

  /// The rates that would settle it within these slots, which are in one period and no earlier than those before.
  std::vector<PairRate> rates_over(SlotSpan slots);
  void pay(std::size_t pair, double amount);
  /// All that the pair asks for in the present period.
  [[nodiscard]] double volume(std::size_t pair) const { return volumes_[pair]; }

 private:
  const DemandModel* model_;
  Clock clock_;
  /// The last that the volumes take in.
  DemandPeriod counted_;
  std::vector<double> volumes_;
  std::vector<double> owed_;
};

}  // namespace quesat::network
