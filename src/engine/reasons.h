#pragma once

#include <string>

#include "engine/own_stages.h"
#include "engine/scorekeeper.h"
#include "engine/trials.h"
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
  /// Null unless nothing was planned for it, and trials were made.
  const Barrier* barrier = nullptr;
};

/// Whether the plan had any call to serve the pair.
bool wants_any(const Circumstances& run, const PairTotals& totals);

/// Fills in what most holds a pair back, its cause, and the reason if it got no ebit. `summary` must have all else.
void diagnose(const Circumstances& run, network::StationPair pair, const Evidence& evidence, const Summary& summary,
              PairSummary& result);

}  // namespace quesat::engine
