#pragma once

#include <memory>
#include <optional>

#include "trusted/program.h"
#include "trusted/window_finder.h"

namespace quesat::trusted {

/// The whole run as one integer program, for a sky that holds no surprise. It starts from the scheduler's plan. Nothing
/// if the run is too large.
std::optional<KeyPlan> plan_with_foresight(const Mission& mission, const KeyMaker& keys,
                                           const std::shared_ptr<const Stretch>& run);

}  // namespace quesat::trusted
