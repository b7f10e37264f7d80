#pragma once

#include <string>

#include "engine/own_stages.h"
#include "engine/scorekeeper.h"
#include "planning/planner.h"
#include "planning/provisioner.h"
#include "quesat/summary.h"

namespace quesat::engine {

/// What a pair's result is explained by. All of it must outlive this.
struct Circumstances {
  const Settings& settings;
  const network::Clock& clock;
  const world::Ground& ground;
  const distribution::Rules& swap_rules;
  const OwnStages& own;
};

/// What is known of one pair.
struct Evidence {
  const PairTotals& totals;
  /// Null if no two telescopes serve it.
  const planning::LightpathRecord* record = nullptr;
  /// Under joint planning, in place of the record.
  const planning::Chances* chances = nullptr;
};

/// Why a pair got no ebit. `summary` must have its stations.
std::string explain_nothing(const Circumstances& run, network::StationPair pair, const Evidence& evidence,
                            const Summary& summary);

/// What most holds a pair back: "demand" if that is met; else "memory", "fidelity", "coverage", "lenses" or "loss".
std::string find_limit(const Circumstances& run, network::StationPair pair, const Evidence& evidence);

}  // namespace quesat::engine
