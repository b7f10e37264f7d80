#pragma once

#include <span>

#include "planning/inputs.h"

namespace quesat::planning {

/// The noise and light time of lightpaths, from where their stations and satellites are.
class LinkModel {
 public:
  explicit LinkModel(const Inputs& inputs) : inputs_(inputs), photometry_(inputs.photometry()) {}

  [[nodiscard]] bool has_light_time() const { return inputs_.links.has_light_time(); }
  /// The slots round this one for which the sky's light is taken as steady.
  [[nodiscard]] SlotSpan steady_sky(SlotId slot) const;
  /// When the Sun is looked at for a slot.
  [[nodiscard]] double sun_time_s(SlotId slot) const;
  [[nodiscard]] double noise_per_s(orbit::Sun& sun, StationId station, double time_s) const;

  /// A relay's source is at the first station.
  [[nodiscard]] optics::LinkQuality quality_at(orbit::Sun& sun, network::StationPair stations,
                                               std::span<const SatelliteId> satellites, double survival, double time_s,
                                               double sun_time_s) const;

 private:
  Inputs inputs_;
  std::optional<network::Photometry> photometry_;
};

}  // namespace quesat::planning
