#include "engine/reasons.h"

#include <fmt/core.h>

#include <algorithm>

#include "core/text.h"

namespace quesat::engine {
namespace {

/// With this many ebits planned, chance alone does not explain that none arrived.
constexpr double kPlenty = 5;

bool plan_meets_demand(const PairTotals& totals) { return totals.promised >= 0.99 * totals.asked; }

/// What a chain of links must do, where each has its own fidelity.
std::string fidelity_needed(const Settings& settings) {
  if (settings.asks_for_key()) return settings.fidelity.floor ? "meet fidelity.floor and give a key" : "give a key";
  return settings.fidelity.floor ? "meet fidelity.floor" : "carry entanglement";
}

/// How memory can rule a chain out.
std::string memory_limits(const Circumstances& run) {
  const Settings::Memory& memory = run.settings.memory;
  std::vector<std::string> limits;
  if (memory.cutoff_s && run.swap_rules.waiting)
    limits.emplace_back("light takes longer along a link and back than memory.cutoff_s");
  if (memory.coherence_s) limits.emplace_back("its halves fade too far for memory.coherence_s");
  if (run.swap_rules.waiting && !run.swap_rules.waiting->sizes.empty())
    limits.emplace_back("memory.size leaves them too little room to wait");
  if (memory.modes && run.settings.fidelity.purification_rounds > 0)
    limits.emplace_back("purification needs more memory.modes");
  return join(limits, ", or ");
}

bool source_gives_no_key(const distribution::Rules& rules) {
  return rules.counts_key() && rules.grading->rules().source_werner < rules.grading->least_of_use(0);
}

bool is_source_enough(const distribution::Rules& rules) { return rules.most_links > 0 && !source_gives_no_key(rules); }

/// Empty if both ends had a usable sky at some time.
std::string why_no_sky(const Circumstances& run, network::StationPair pair, const Evidence& evidence,
                       const Summary& summary) {
  const auto& settings = run.settings.lightpaths;
  const double whole_run_s = run.clock.seconds(run.clock.slots);
  for (const StationId end : {pair.first, pair.second}) {
    const auto station =
        std::ranges::find(summary.stations, run.ground.stations[run.ground.gateways[end]].name, &StationSummary::name);
    if (station->time_without_satellite_s >= whole_run_s) {
      return fmt::format("{} never has a satellite {}above its {}° mask for a whole slot", station->name,
                         run.settings.constellation.outages.empty() ? "" : "in service ",
                         run.ground.sites[run.ground.gateways[end]].mask_deg);
    }
    if (station->time_closed_by_daylight_s >= whole_run_s)
      return station->name + " works only at night, and it is never night there during the run";
  }
  if (evidence.chances != nullptr) return "";
  const planning::LightpathRecord& record = *evidence.record;
  if (!record.shared_sky) {
    return settings.architecture == settings::Architecture::relay
               ? "its two ends never have a satellite at the same time"
               : "no satellite is ever in view of both its ends";
  }
  return record.shared_night ? "" : "whenever both its ends have a satellite, one is closed for daylight";
}

std::string why_no_choice(const Circumstances& run, const planning::Chances& chances, const Barrier* barrier) {
  const bool is_relay = run.settings.lightpaths.architecture == settings::Architecture::relay;
  if (chances.in_view == 0) {
    return is_relay ? "its ends never both have, while they are open, a satellite that links join to another station's"
                    : "its ends never both see, while they are open, a satellite that another station sees too";
  }
  if (barrier != nullptr && barrier->cause == "fidelity") {
    return fmt::format("those that it could have are too noisy or lossy to {}{}", fidelity_needed(run.settings),
                       run.settings.noise.enabled ? ", even under a dark, clear sky" : "");
  }
  if (chances.open == 0) {
    return fmt::format(
        "whenever both its ends have a satellite, one is clouded, or no chain of {} and swaps can join them{}",
        is_relay ? "lightpaths" : "dual downlinks",
        run.settings.fidelity.floor || run.swap_rules.counts_key() ? " and " + fidelity_needed(run.settings) : "");
  }
  if (run.swap_rules.grading && barrier == nullptr) {
    return fmt::format(
        "those that it could have are too noisy or lossy to {}{}, or the plan had a better use for their telescopes",
        fidelity_needed(run.settings),
        run.settings.noise.enabled ? " ('quesat run --explain' tells whether daylight is to blame)" : "");
  }
  return "the plan gave the telescopes and satellites on its routes to other pairs, or they change within the set-up "
         "time";
}

std::string why_no_lightpath(const Circumstances& run, network::StationPair pair, const Evidence& evidence,
                             const Summary& summary) {
  const Settings& settings = run.settings;
  const planning::LightpathRecord* record = evidence.record;
  if (settings.planner.provisioning.algorithm == ProvisioningAlgorithm::none) return "planner.provisioning is \"none\"";
  if (summary.sky.satellites == 0) return "there are no satellites";
  for (const StationId end : {pair.first, pair.second}) {
    if (!run.ground.gateways[end].exists())
      return run.ground.stations[end].name + " has no telescope, and no fibre to one";
  }
  if (record == nullptr)
    return "both ends are served by the telescope at " + run.ground.stations[run.ground.gateways[pair.first]].name;
  if (std::string reason = why_no_sky(run, pair, evidence, summary); !reason.empty()) return reason;
  if (settings.constellation.lens_sets == 0) return "constellation.lens_sets is 0";
  if (settings.lightpaths.rate(run.clock.slot_s) == 0)
    return settings.lightpaths.pairs_per_s ? "lightpaths.pairs_per_s is 0" : "lightpaths.source_rate is 0";
  if (settings.lightpaths.ground_survival == 0) return "lightpaths.ground_survival is 0";
  if (settings.constellation.lens_loss.low == 1) return "constellation.lens_loss is 1";
  if (evidence.chances != nullptr) return why_no_choice(run, *evidence.chances, evidence.barrier);
  if (settings.lightpaths.architecture == settings::Architecture::dual_downlink) {
    return "the satellites in view of both ends serve other pairs, or change within the set-up time";
  }
  if (!record->outlasted_setup)
    return fmt::format("a satellite always changes within the set-up time of {} s", settings.lightpaths.setup_s);
  if (record->uncontested.slots() > 0) {
    return run.own.provision ? "your own stage one gave it none"
                             : "the planner gave the lenses on its routes to other pairs, or found too few";
  }
  return fmt::format(
      "no chain of usable links carries light between its ends' satellites (links join as few as {} of the {}, and are "
      "blocked {:.0f}% of the time)",
      summary.sky.largest_network, summary.sky.satellites, 100 * summary.sky.blocked_link_share);
}

std::string why_no_route(const Circumstances& run, bool had_light) {
  if (run.swap_rules.grading && (had_light || !run.ground.fibres.empty())) {
    return fmt::format(
        "no chain of its {} has the fidelity to {}{}", had_light ? "links" : "fibres", fidelity_needed(run.settings),
        run.settings.noise.enabled ? "; 'quesat link --from --to' shows a lightpath's loss and noise" : "");
  }
  if (run.swap_rules.limits_links()) {
    return fmt::format("fidelity.floor allows at most {} links in a chain, and none so short joins its ends",
                       run.swap_rules.most_links);
  }
  if (!had_light)
    return run.ground.fibres.empty() ? "there is no fibre"
                                     : "no chain of fibres and swaps carries light between its ends";
  return run.settings.ground.repeaters == settings::Repeaters::endpoints
             ? "the nodes on the way to its telescopes may not swap, as ground.repeaters is \"endpoints\""
             : "no swaps join its ends to its lightpaths";
}

std::string why_no_ebit(const Circumstances& run, const PairTotals& totals, bool had_light, const Ledger& ledger) {
  if (totals.under_floor > 0)
    return fmt::format("all {} of its ebits had faded under fidelity.floor when they arrived", totals.under_floor);
  if (totals.reachable_slots == 0) return why_no_route(run, had_light);
  if (totals.planned == 0 && run.own.distribute) return "your own stage two planned nothing for it";
  if (totals.planned == 0) return "the links on its routes serve other pairs, or carry next to nothing";
  if (totals.planned >= kPlenty) {
    return fmt::format("{:.3g} ebits were planned, but {}", totals.planned,
                       ledger.expired + ledger.overflowed > 0
                           ? "memory discarded their parts before they could be swapped"
                           : "none was completed before the run ended");
  }
  if (plan_meets_demand(totals)) return fmt::format("it asks for only {:.2g} ebits over the whole run", totals.asked);
  return fmt::format("its routes are so lossy, or so busy, that only {:.2g} ebits were planned over the whole run",
                     totals.planned);
}

std::string explain_nothing(const Circumstances& run, network::StationPair pair, const Evidence& evidence,
                            const Summary& summary) {
  const auto& [totals, record, chances, barrier] = evidence;
  if (!wants_any(run, totals)) return "it asks for nothing";
  if (source_gives_no_key(run.swap_rules)) return "fidelity.source is too low to " + fidelity_needed(run.settings);
  if (run.swap_rules.most_links == 0 && !run.settings.fidelity.floor)
    return "fidelity.source is too low to carry entanglement";
  if (run.swap_rules.most_links == 0) return "fidelity.floor is above fidelity.source, so no ebit can meet it";
  if (barrier != nullptr && !barrier->cure.empty() && (run.swap_rules.grading || chances != nullptr)) {
    const std::string why = barrier->cause == "memory"  ? memory_limits(run)
                            : barrier->cause == "cloud" ? "cloud covers it whenever it has a route"
                                                        : "it has a route only by day or in twilight";
    return fmt::format("{}; with {}, some plan could serve it", why, barrier->cure);
  }
  const bool has_source = run.settings.lightpaths.rate(run.clock.slot_s) > 0;
  const bool had_light = chances != nullptr ? chances->open > 0 && totals.reachable_slots > 0
                                            : has_source && record != nullptr && record->lit_path_slots > 0;
  std::string reason = why_no_ebit(run, totals, had_light, summary.ledger);
  if (had_light) return reason;
  if (has_source && chances == nullptr && record != nullptr && record->path_slots > 0)
    return "cloud or failed satellites kept all its lightpaths dark; and " + reason;
  return fmt::format("no lightpath: {}; and {}", why_no_lightpath(run, pair, evidence, summary), reason);
}

std::string find_limit(const Circumstances& run, const Evidence& evidence) {
  const auto& [totals, record, chances, barrier] = evidence;
  constexpr double kNearlyAll = 0.9;
  const Settings& settings = run.settings;
  const bool forgets = world::limits_memory_size(settings.memory, run.ground.stations) || settings.memory.cutoff_s ||
                       totals.under_floor > 0;
  if (forgets && totals.planned >= kPlenty && static_cast<double>(totals.delivered) < kNearlyAll * totals.planned)
    return "memory";
  const bool has_cap = settings.planner.objective != Objective::throughput;
  if (has_cap && plan_meets_demand(totals)) return "demand";
  if (totals.lost_to_waiting > totals.promised) return "memory";
  const bool had_a_chance = chances != nullptr ? chances->open > 0 : record != nullptr && record->lit_path_slots > 0;
  if (!is_source_enough(run.swap_rules) || (run.swap_rules.grading && had_a_chance && totals.reachable_slots == 0))
    return "fidelity";
  if (record == nullptr || settings.planner.provisioning.algorithm == ProvisioningAlgorithm::none) {
    return totals.reachable_slots > 0 ? "loss" : "coverage";
  }
  // Each cause is rated by how many times as much the pair would get if it were lifted as `explain` lifts it.
  const double asked = has_cap ? totals.asked / run.clock.slots : kInfinity;
  const double by_aperture = settings.optics.model == optics::OpticsModel::physical ? 16 : 4;
  if (chances != nullptr) {
    const double open = static_cast<double>(chances->open) / run.clock.slots;
    const double when_open = asked * chances->open / totals.promised;
    const bool has_few_lenses = settings.optics.model == optics::OpticsModel::fixed &&
                                settings.constellation.lens_sets < settings.lightpaths.max_paths;
    const double by_lenses = static_cast<double>(settings.lightpaths.max_paths) / settings.constellation.lens_sets;
    const bool lenses_help_most = has_few_lenses && std::min(when_open, by_lenses) * open >= 1;
    if (2 * chances->crowded > chances->open && (lenses_help_most || totals.promised == 0)) return "lenses";
    return open == 0 || 1 / open >= std::min(when_open, by_aperture) ? "coverage" : "loss";
  }
  if (record->uncontested.slots() == 0) return "coverage";
  if (record->path_slots == 0) return "lenses";
  const double lit = record->lit_path_slots / record->path_slots;
  if (lit == 0) return "coverage";
  const double granted = record->granted.ebits_up_to(asked);
  const double coverage = run.clock.slots / (lit * record->uncontested.slots());
  const double lenses = record->uncontested.ebits_up_to(asked) / granted;
  // What its lightpaths carry may also go to swaps for other pairs, and more light mends that too.
  const double loss = std::min(by_aperture, by_aperture * record->granted.ebits_up_to(asked / by_aperture) /
                                                std::min(granted, totals.promised / lit));
  // More light helps nearly every pair, so in a near tie the other cause says more.
  return kNearlyAll * loss > std::max(coverage, lenses) ? "loss" : (coverage > lenses ? "coverage" : "lenses");
}

/// Of a pair that is limited by coverage: cloud or daylight, if either closes one of its ends for much of the time.
std::string cause_of_closure(const Circumstances& run, network::StationPair pair, const Summary& summary) {
  std::pair<double, std::string> longest{0, "coverage"};
  for (const StationId end : {run.ground.gateways[pair.first], run.ground.gateways[pair.second]}) {
    if (!end.exists()) continue;
    const auto station = std::ranges::find(summary.stations, run.ground.stations[end].name, &StationSummary::name);
    longest = std::max({longest,
                        {station->time_without_satellite_s, "coverage"},
                        {station->time_under_cloud_s, "cloud"},
                        {station->time_closed_by_daylight_s, "daylight"}});
  }
  return longest.first > run.clock.seconds(run.clock.slots) / 4 ? longest.second : "coverage";
}

}  // namespace

bool wants_any(const Circumstances& run, const PairTotals& totals) {
  return totals.asked > 0 || run.settings.planner.objective == Objective::throughput;
}

void diagnose(const Circumstances& run, network::StationPair pair, const Evidence& evidence, const Summary& summary,
              PairSummary& result) {
  result.cause = result.limited_by = find_limit(run, evidence);
  if (evidence.totals.delivered == 0) result.reason = explain_nothing(run, pair, evidence, summary);
  if (evidence.totals.delivered > 0 && result.finite_key_bits == 0 &&
      run.settings.demand.unit == settings::DemandUnit::finite_key_bits) {
    result.reason = fmt::format("its {} are {} for a finite key", count_of(evidence.totals.delivered, "ebit"),
                                result.key_bits_per_slot > 0 ? "too few in each demand.period_s" : "too noisy");
  }
  if (const Barrier* barrier = evidence.barrier; barrier == nullptr || !is_source_enough(run.swap_rules)) {
    if (result.limited_by == "coverage") result.cause = cause_of_closure(run, pair, summary);
    if (summary.asks_for_key && evidence.totals.delivered > 0 && result.finite_key_bits == 0)
      result.cause = result.key_bits_per_slot > 0 ? "block" : "fidelity";
  } else if (!barrier->cause.empty()) {
    result.cause = barrier->cause;
    result.limited_by = result.cause == "cloud" || result.cause == "daylight" ? "coverage" : result.cause;
  } else if (const auto* record = evidence.record; evidence.chances == nullptr && record != nullptr &&
                                                   record->path_slots > 0 && record->lit_path_slots == 0) {
    result.limited_by = "coverage";
    result.cause = cause_of_closure(run, pair, summary);
  } else if (summary.planned_per_slot > 0 &&
             (evidence.chances != nullptr || evidence.totals.reachable_slots > 0 || result.limited_by == "lenses")) {
    result.cause = "contention";
    if (evidence.totals.reachable_slots == 0) result.limited_by = "lenses";
  } else if (run.settings.lightpaths.setup_s > 0 && (evidence.chances != nullptr || summary.planned_per_slot == 0)) {
    result.cause = result.limited_by = "coverage";
  }
}

}  // namespace quesat::engine
