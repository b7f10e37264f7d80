#pragma once

#include <vector>

#include "planning/inputs.h"

namespace quesat::planning::joint {

/// For each of the pairs that are `wanted`, whether in some slot some plan would give it ebits of any worth, if no
/// other pair asked. A long run of a large network is sampled.
std::vector<bool> survey(const Inputs& inputs, const std::vector<bool>& wanted);

}  // namespace quesat::planning::joint
