#pragma once

#include "core/linear_program.h"
#include "quesat/distribution.h"

namespace quesat::swapping {

/// The paper's Program (4) with every swap variable, for another solver. `fair` gives its first step, the least share.
/// The two objectives that minimise are negated, and have no solution when demand cannot be met.
LinearProgram full_program(const DistributionInstance& instance, Objective objective);

}  // namespace quesat::swapping
