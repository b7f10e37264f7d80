#pragma once

#include <cmath>
#include <vector>

#include "network/backlog.h"
#include "trusted/mission.h"

namespace quesat::trusted {

/// A key is whole bits, so a part of one that is asked for takes a bit.
inline double whole_bits(double asked) { return std::ceil(asked * (1 - 1e-12)); }

/// Steps through the periods of demand.
class Dues {
 public:
  /// It starts in the first. The mission must outlive it.
  explicit Dues(const Mission& mission) : mission_(&mission), backlog_(*mission.demand, mission.clock) { advance(); }

  /// Does nothing in the last.
  void advance() {
    if (is_last()) return;
    slots_ = mission_->clock.period_of(SlotId(slots_.end), mission_->demand->period_s);
    backlog_.rates_over(slots_);
    volumes_.clear();
    for (std::size_t pair = 0; pair < mission_->pairs().size(); ++pair) volumes_.push_back(backlog_.volume(pair));
  }

  [[nodiscard]] SlotSpan slots() const { return slots_; }
  [[nodiscard]] double end_s() const { return mission_->clock.seconds(slots_.end); }
  [[nodiscard]] bool is_last() const { return slots_.end == mission_->clock.slots; }
  /// What each pair asks for in this period, in bits.
  [[nodiscard]] const std::vector<double>& volumes() const { return volumes_; }

 private:
  const Mission* mission_;
  network::Backlog backlog_;
  SlotSpan slots_;
  std::vector<double> volumes_;
};

}  // namespace quesat::trusted
