#pragma once

#include <optional>
#include <vector>

#include "distribution/lane.h"
#include "quesat/distribution.h"

namespace quesat::distribution {

struct GradedSwap : Swap {
  // Of the two ebits that it spends, and of the one that it makes.
  int from_grade = 0;
  int to_grade = 0;
  int grade = 0;
};

struct GradedLink : PairRate {
  int grade = 0;
  /// The source's own if not set.
  std::optional<double> werner;
  /// Its position in the supply; -1 for all the links between its stations.
  int link = -1;
};

/// Its rate is of attempts, each of which spends two ebits.
struct Purification : PairRate {
  int spent_grade = 0;
  int grade = 0;
  double fading = 1;
};

struct GradedDelivery {
  int demand = 0;
  PairRate pair;
  int grade = 0;
};

/// A plan as the protocol needs it. Where fidelity matters, ebits of different grades are kept apart, for mixing them
/// could build a tree that is too poor. A grade is the number of links in an ebit or, where links differ, the rank of
/// its fidelity. Otherwise every grade is 0.
struct Flows {
  std::vector<GradedLink> generation;
  std::vector<GradedSwap> swaps;
  std::vector<Purification> purifications;
  std::vector<GradedDelivery> deliveries;
  /// By grade, rising, if grades are ranks.
  std::vector<double> werners;
  /// Where links differ, the position in the supply of each fibre and lightpath.
  std::vector<int> positions;
  /// Where ebits wait in real time, the plan is these and the positions alone.
  std::vector<Lane> lanes;
};

inline Flows ungraded_flows(const DistributionPlan& plan) {
  Flows flows;
  for (const PairRate& link : plan.generation) flows.generation.push_back({link});
  for (const Swap& swap : plan.swaps) flows.swaps.push_back({swap});
  for (const PairRate& pair : plan.deliveries)
    flows.deliveries.push_back({static_cast<int>(flows.deliveries.size()), pair});
  return flows;
}

}  // namespace quesat::distribution
