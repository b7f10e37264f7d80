#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>

#include "core/slots.h"
#include "orbit/time.h"

namespace quesat::network {

/// The slots of a run.
struct Clock {
  orbit::UtcTime start;
  double slot_s = 10;
  int slots = 0;

  /// How long this many slots last, which is also when the next one starts.
  [[nodiscard]] double seconds(int count) const { return count * slot_s; }
  [[nodiscard]] double middle_s(SlotId slot) const { return (slot + 0.5) * slot_s; }
  /// The first slot that starts at or after a time, kept within the run.
  [[nodiscard]] int slot_from(double time_s) const { return within_run(std::ceil(time_s / slot_s - kRoundOff)); }
  /// How many slots have ended by a time, kept within the run.
  [[nodiscard]] int slots_by(double time_s) const { return within_run(std::floor(time_s / slot_s + kRoundOff)); }

  /// Which period of a repeating series a slot starts in.
  [[nodiscard]] std::int64_t period_index(SlotId slot, double period_s) const {
    return static_cast<std::int64_t>((slot + kRoundOff) * slot_s / period_s);
  }
  /// All the slots that start in the same period.
  [[nodiscard]] SlotSpan period_of(SlotId slot, double period_s) const {
    const auto index = static_cast<double>(period_index(slot, period_s));
    return {std::min<int>(slot, slot_from(index * period_s)), std::max(slot + 1, slot_from((index + 1) * period_s))};
  }

 private:
  /// 0.3 s is three slots of 0.1 s.
  static constexpr double kRoundOff = 1e-7;

  [[nodiscard]] int within_run(double slot) const { return static_cast<int>(std::clamp<double>(slot, 0, slots)); }
};

}  // namespace quesat::network
