#pragma once

#include <cstdint>

namespace quesat::protocol {

/// What one demand received in a slot.
struct Receipt {
  std::int64_t ebits = 0;
  double werner_sum = 0;
  std::int64_t under_floor = 0;

  /// Ebits that are alike arrive. Those under `least_werner` are discarded.
  void take(std::int64_t count, double werner, double least_werner) {
    if (werner < least_werner) {
      under_floor += count;
      return;
    }
    ebits += count;
    werner_sum += werner * static_cast<double>(count);
  }
};

}  // namespace quesat::protocol
