#pragma once

#include <string>

#include "quesat/distribution.h"
#include "quesat/provisioning.h"
#include "quesat/summary.h"

namespace quesat::output {

// Results in words and small tables, for a person at a terminal.

std::string describe(const Summary& summary, Objective objective);
std::string describe(const ProvisioningInstance& instance, const Provisioning& result);
std::string describe(const DistributionInstance& instance, const DistributionPlan& plan);

}  // namespace quesat::output
