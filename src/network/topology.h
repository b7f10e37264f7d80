#pragma once

#include <deque>
#include <vector>

#include "network/availability.h"
#include "network/link_builder.h"
#include "quesat/provisioning.h"

namespace quesat::network {

/// How satellites are to be linked.
struct LinkPlan {
  /// The satellites that stations may use.
  std::vector<SatelliteId> satellites;
  /// Links that never change.
  std::vector<SatellitePair> fixed;
  /// Shells whose +Grid is found from their orbits.
  std::vector<orbit::Shell> shells;
  /// In no shell. They are linked among themselves, to whichever are nearest.
  std::vector<SatelliteId> strays;
  bool bridges = false;
  double renewal_s = 6000;
  LinkLimits limits;
  /// Within a plane, a grid links each satellite to this many on either side.
  int reach = 1;
  std::vector<SatelliteOutage> outages;
};

/// The links between satellites, through time.
class Topology {
 public:
  struct Window {
    /// With outages where a link breaks a limit, or is not yet or no longer set up.
    std::vector<SatelliteLink> links;
    /// Summed over links, within the slots asked to be counted.
    std::int64_t link_slots = 0;
    std::int64_t blocked_link_slots = 0;
  };

  /// The constellation and the plan must outlive the topology.
  Topology(const orbit::Constellation& constellation, const LinkPlan& plan, Clock clock)
      : constellation_(&constellation), plan_(&plan), clock_(clock) {}

  /// The links of `slots`. No later call may start earlier.
  Window links_over(SlotSpan slots, SlotSpan counted);
  /// The same, of these pairs alone.
  Window links_among(std::vector<SatellitePair> pairs, SlotSpan slots, SlotSpan counted = {});

 private:
  struct Tenure {
    SlotSpan slots;
    LinkSet links;
  };

  void renew();
  void move_to(SlotSpan slots);

  const orbit::Constellation* constellation_;
  const LinkPlan* plan_;
  Clock clock_;
  std::deque<Tenure> tenures_;
};

/// How many satellites are in the largest group that links join throughout `slots`.
int largest_network(int satellite_count, std::span<const SatelliteLink> links, SlotSpan slots);

}  // namespace quesat::network
