#pragma once

#include "distribution/supply.h"

namespace quesat::distribution {

/// Stage two keeps a few tables with an entry for every two stations.
inline constexpr int kMostStations = 2000;

/// Throws an InputError that names the first value out of range.
void validate(const DistributionInstance& instance);

/// For the instance's links, which are perfect.
Rules rules_of(const DistributionInstance& instance, Objective objective = Objective::demand);

/// The ebits a slot that the links between each two stations can make.
PairTable<double> link_rates(const DistributionInstance& instance);

}  // namespace quesat::distribution
