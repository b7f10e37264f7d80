#pragma once

#include <chrono>

#include "provision/problem.h"

namespace quesat::lightpaths {

using Deadline = std::chrono::steady_clock::time_point;

/// The integer optimum, or the best plan found by the deadline.
///
/// At the path relaxation's prices, a plan is worth at most the bound less what each of its routes loses. So only
/// routes that lose less than the gap to a known plan can be in a better one; Cbc chooses among those.
Plan plan_exactly(const Problem& problem, Deadline deadline);

}  // namespace quesat::lightpaths
