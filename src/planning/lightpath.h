#pragma once

#include <memory>
#include <vector>

#include "distribution/flows.h"
#include "network/demand.h"

namespace quesat::planning {

/// A lightpath of a run, between two stations with telescopes. Under physical optics, the source is at the first.
struct Lightpath {
  network::StationPair stations;
  SlotSpan slots;
  /// The first slot in which it is set up.
  int lit_from = 0;
  std::vector<SatelliteId> satellites;
  /// From source to receiver; its mean from `lit_from` on.
  double survival = 0;
  /// For each slot from `lit_from`; empty if it does not vary.
  std::vector<double> survival_by_slot;
  /// When it carries light: once set up, and while no cloud or failure is in its way.
  std::vector<SlotSpan> lit;

  void set_survival_by_slot(std::vector<double> survivals);
};

/// A plan of swaps that a planner has made itself, over these links.
struct Settlement {
  std::vector<StationLink> links;
  DistributionPlan plan;
  distribution::Flows flows;
};

/// What a planner that weighs every choice knows of each slot until `end`.
struct Prospect {
  int end = 0;
  /// For each pair, whether some choice of lightpaths would give it a route.
  std::shared_ptr<const std::vector<bool>> routable;
  /// No plan's objective is higher in one slot; where demand is a volume, its total.
  double bound = 0;
  std::shared_ptr<const Settlement> settled;
};

struct PeriodPlan {
  /// Those that begin in the period. One that is never lit may be the start of one that the next period lists again.
  std::vector<Lightpath> lightpaths;
  /// In order, for all of the period; empty unless the planner weighs every choice.
  std::vector<Prospect> prospects;
};

}  // namespace quesat::planning
