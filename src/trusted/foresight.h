#pragma once

#include <memory>
#include <optional>

#include "trusted/join_program.h"
#include "trusted/window_finder.h"

namespace quesat::trusted {

struct KeyPlan {
  /// In order of start.
  std::vector<Part> contacts;
  Joins joins;
};

/// Plans the whole run at once, for a sky that holds no surprise: simulated annealing from the scheduler's plan, with
/// each timetable scored by its best joins. Nothing if the run is too large.
std::optional<KeyPlan> plan_with_foresight(const Mission& mission, const KeyMaker& keys,
                                           const std::shared_ptr<const Stretch>& run);

}  // namespace quesat::trusted
