#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "planning/intervals.h"
#include "quesat/distribution.h"
#include "trusted/observer.h"

namespace quesat::engine {

/// One slot, over all pairs.
struct SlotOutcome {
  SlotId slot;
  double asked = 0;
  double planned = 0;
  std::int64_t delivered = 0;
  double satisfaction = 0;
  int lightpaths = 0;
  std::int64_t stored = 0;
};

/// One pair over one demand period, in ebits.
struct PairOutcome {
  int pair = 0;
  SlotSpan slots;
  double asked = 0;
  double planned = 0;
  std::int64_t delivered = 0;
};

/// What one pair asked for and got in one `demand.period_s`.
struct PairBlock {
  /// In the unit of demand.
  double asked = 0;
  double received = 0;
  double ebits = 0;
  double werner_sum = 0;
};

/// Takes a run's results as they come, in order of time and one call at a time.
class Observer : public trusted::Observer {
 public:
  virtual void on_lightpath(const planning::Lightpath& /*lightpath*/) {}
  virtual void on_interval(const planning::Interval& /*interval*/, const DistributionPlan& /*plan*/) {}
  /// After each interval's plan. There are none unless ebits wait in real time.
  virtual void on_lanes(SlotSpan /*slots*/, std::span<const distribution::Lane> /*lanes*/) {}
  virtual void on_slot(const SlotOutcome& /*outcome*/) {}
  virtual void on_pair_period(const PairOutcome& /*outcome*/) {}
  virtual void on_blocks(SlotSpan /*slots*/, std::span<const PairBlock> /*blocks*/) {}
};

using Observers = std::vector<Observer*>;

}  // namespace quesat::engine
