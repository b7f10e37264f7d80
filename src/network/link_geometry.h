#pragma once

#include <algorithm>
#include <span>
#include <utility>
#include <vector>

#include "network/clock.h"
#include "orbit/constellation.h"

namespace quesat::network {

/// Two satellites, the lower number first.
using SatellitePair = std::pair<SatelliteId, SatelliteId>;

inline SatellitePair satellite_pair(SatelliteId a, SatelliteId b) { return {std::min(a, b), std::max(a, b)}; }

struct LinkLimits {
  /// How far a link must stay above the ground.
  double clearance_km = 80;
  double range_km = 100000;

  /// Negative where a link between two positions breaks a limit.
  [[nodiscard]] double margin_km(orbit::Vector a, orbit::Vector b) const {
    return std::min(orbit::clearance_km(a, b) - clearance_km, range_km - norm(a - b));
  }
};

/// Every satellite's inertial position at evenly spaced times that cover a stretch.
class Ephemeris {
 public:
  /// Unless `wanted` is empty, the other satellites' tracks are left blank.
  Ephemeris(const orbit::Constellation& constellation, double from_s, double to_s, double longest_step_s,
            const std::vector<bool>& wanted = {});

  [[nodiscard]] int samples() const { return samples_; }
  [[nodiscard]] double seconds(int sample) const { return from_s_ + sample * step_s_; }
  [[nodiscard]] std::span<const orbit::Vector> track(SatelliteId satellite) const {
    return std::span(positions_).subspan(static_cast<std::size_t>(satellite) * samples_, samples_);
  }

 private:
  double from_s_;
  int samples_;
  double step_s_;
  std::vector<orbit::Vector> positions_;
};

/// For each link, the slots of `window` in any part of which it breaks a limit, in order.
std::vector<std::vector<SlotSpan>> find_outages(const orbit::Constellation& constellation,
                                                std::span<const SatellitePair> links, const Clock& clock,
                                                SlotSpan window, LinkLimits limits);

}  // namespace quesat::network
