#pragma once

#include <span>
#include <vector>

#include "core/link_survival.h"
#include "network/clock.h"
#include "optics/ground_link.h"
#include "orbit/constellation.h"
#include "orbit/site.h"
#include "quesat/provisioning.h"

namespace quesat::network {

/// A station's telescope: where it is, and the optics of its links, with its own aperture and air.
struct Terminal : orbit::Site {
  optics::Optics optics;
};

/// How much light survives each part of a lightpath under physical optics. A slot has the loss of its middle.
class Photometry {
 public:
  /// The constellation must outlive it.
  Photometry(const orbit::Constellation& constellation, Clock clock, const optics::Optics& optics);

  /// 0 for a satellite under the mask.
  [[nodiscard]] double ground(const Terminal& site, optics::Direction direction, orbit::Vector earth_fixed) const;
  [[nodiscard]] double hop(double length_km) const;

  /// Up from `source` to `first`, times down from `last` to `receiver`, averaged over `slots`.
  [[nodiscard]] double mean_ground(const Terminal& source, SatelliteId first, SatelliteId last,
                                   const Terminal& receiver, SlotSpan slots) const;
  /// Both ground links and every hop, in each slot. The lenses' own losses are not in it.
  [[nodiscard]] std::vector<double> by_slot(const Terminal& source, std::span<const SatelliteId> satellites,
                                            const Terminal& receiver, SlotSpan slots) const;
  /// Steps lie on one grid for the whole run, so a request has the same mean in every window.
  [[nodiscard]] LinkSurvival of_links(std::span<const SatelliteLink> links, SlotSpan window) const;

  [[nodiscard]] double middle_s(SlotId slot) const { return clock_.middle_s(slot); }

 private:
  const orbit::Constellation* constellation_;
  Clock clock_;
  optics::Optics optics_;
};

}  // namespace quesat::network
