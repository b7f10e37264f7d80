#pragma once

#include <string>

#include "quesat/summary.h"

namespace quesat::output {

/// A sentence or two: what a run gave of what was asked for, in that unit and over the run's time, and how its worst
/// pair fared.
std::string headline_of(const Summary& summary);

}  // namespace quesat::output
