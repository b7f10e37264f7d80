#pragma once

#include "provision/problem.h"
#include "quesat/provisioning.h"

namespace quesat::lightpaths {

/// Plans with the algorithm that the options name. The routes come in order of claim, the best of each first.
Plan plan(const Problem& problem, const ProvisioningOptions& options);

/// What to tell the user about a plan that was cut short.
std::string cut_short_warning(const ProvisioningOptions& options);

}  // namespace quesat::lightpaths
