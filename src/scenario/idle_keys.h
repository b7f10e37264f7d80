#pragma once

#include <string>
#include <vector>

#include "scenario/settings.h"

namespace quesat {

/// A warning for each key that is not at its default, and that another key leaves with no effect.
std::vector<std::string> idle_key_warnings(Settings settings);

}  // namespace quesat
