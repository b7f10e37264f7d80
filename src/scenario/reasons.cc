#include "scenario/reasons.h"

#include <fmt/core.h>

#include <algorithm>

namespace quesat {
namespace {

/// With this many ebits planned, chance alone does not explain that none arrived.
constexpr double kPlenty = 5;

std::string why_no_lightpath(const World& world, StationPair pair, const LightpathRecord* record,
                             const Summary& summary) {
  const Settings& settings = world.settings;
  if (settings.planner.provisioning.algorithm == ProvisioningAlgorithm::none) return "planner.provisioning is \"none\"";
  if (summary.sky.satellites == 0) return "there are no satellites";
  for (const int end : {pair.first, pair.second}) {
    if (world.gateways[end] < 0) return world.stations[end].name + " has no telescope, and no fibre to one";
  }
  if (record == nullptr)
    return "both ends are served by the telescope at " + world.stations[world.gateways[pair.first]].name;
  for (const int end : {pair.first, pair.second}) {
    const auto station =
        std::ranges::find(summary.stations, world.stations[world.gateways[end]].name, &StationSummary::name);
    if (station->time_without_satellite_s < world.clock.seconds(world.clock.slots)) continue;
    return fmt::format("{} never has a satellite above its {}° mask for a whole slot", station->name,
                       settings.lightpaths.access.min_elevation_deg);
  }
  if (!record->shared_sky) return "its two ends never have a satellite at the same time";
  if (!record->outlasted_setup)
    return fmt::format("a satellite always changes within the set-up time of {} s", settings.lightpaths.setup_s);
  if (settings.constellation.lens_sets == 0) return "constellation.lens_sets is 0";
  if (settings.lightpaths.source_rate == 0) return "lightpaths.source_rate is 0";
  if (settings.lightpaths.ground_survival == 0) return "lightpaths.ground_survival is 0";
  if (settings.constellation.lens_loss.low == 1) return "constellation.lens_loss is 1";
  if (record->had_route) return "the planner gave the lenses on its routes to other pairs, or found too few";
  return fmt::format(
      "no chain of usable links joins its ends' satellites (links join at most {} of the {}, and are blocked {:.0f}% "
      "of the time)",
      summary.sky.largest_network, summary.sky.satellites, 100 * summary.sky.blocked_link_share);
}

std::string why_no_ebit(const World& world, const PairTotals& totals, bool had_lightpath) {
  if (totals.reachable_slots == 0) {
    const bool few_swap = world.settings.ground.repeaters == Repeaters::endpoints;
    if (had_lightpath)
      return few_swap ? "its telescopes may not swap, as ground.repeaters is \"endpoints\""
                      : "no swaps join its ends to its lightpaths";
    return world.fibres.empty() ? "there is no fibre" : "no chain of fibres and swaps carries light between its ends";
  }
  if (totals.planned == 0) return "the plan gives the links on its routes to other pairs";
  if (totals.planned >= kPlenty)
    return fmt::format("{:.3g} ebits were planned, but none was completed before the run ended", totals.planned);
  if (totals.planned >= totals.asked * 0.99)
    return fmt::format("it asks for only {:.2g} ebits over the whole run", totals.asked);
  return fmt::format("its routes are so lossy, or so busy, that only {:.2g} ebits were planned over the whole run",
                     totals.planned);
}

}  // namespace

std::string explain_nothing(const World& world, StationPair pair, const PairTotals& totals,
                            const LightpathRecord* record, const Summary& summary) {
  if (totals.asked == 0 && world.settings.planner.objective != Objective::throughput) return "it asks for nothing";
  const bool had_lightpath = record != nullptr && record->lit_slots > 0;
  std::string reason = why_no_ebit(world, totals, had_lightpath);
  if (had_lightpath) return reason;
  return fmt::format("no lightpath: {}; and {}", why_no_lightpath(world, pair, record, summary), reason);
}

}  // namespace quesat
