#include "scenario/provisioner.h"

#include <algorithm>

#include "provision/planner.h"
#include "provision/router.h"
#include "scenario/demand_aware.h"

namespace quesat {
namespace {

StationPair gateways_of(const World& world, StationPair pair) {
  return std::minmax(world.gateways[pair.first], world.gateways[pair.second]);
}

}  // namespace

Provisioner::Provisioner(const World& world)
    : world_(&world),
      telescopes_(world.telescopes()),
      dark_slots_(world.clock.slot_from(world.settings.lightpaths.setup_s)),
      access_(world.constellation, world.link_plan.satellites, world.sites_of(telescopes_), world.clock,
              world.settings.lightpaths.access),
      topology_(world.constellation, world.link_plan, world.clock),
      largest_network_(world.constellation.size()) {
  const auto position = [&](int station) {
    return static_cast<int>(std::ranges::lower_bound(telescopes_, station) - telescopes_.begin());
  };
  for (int index = 0; index < std::ssize(world.demand.pairs); ++index) {
    const StationPair pair = world.demand.pairs[index];
    const StationPair gateways = gateways_of(world, pair);
    if (gateways.first < 0 || gateways.first == gateways.second) continue;
    if (trunk_of_gateways_.emplace(gateways, trunks_.size()).second) {
      trunks_.push_back({position(world.gateways[pair.first]), position(world.gateways[pair.second])});
    }
    trunks_[trunk_of_gateways_[gateways]].pairs.push_back(index);
  }
}

const LightpathRecord* Provisioner::record_of(StationPair pair) const {
  const auto found = trunk_of_gateways_.find(gateways_of(*world_, pair));
  return found == trunk_of_gateways_.end() ? nullptr : &trunks_[found->second].record;
}

void Provisioner::add_requests(int trunk, SlotSpan period) {
  const auto& first = access_.accesses(trunks_[trunk].from);
  const auto& second = access_.accesses(trunks_[trunk].to);
  for (auto a = first.begin(), b = second.begin(); a != first.end() && b != second.end();) {
    const SlotSpan slots = intersection(a->slots, b->slots);
    if (length(slots) > 0 && contains(period, slots.start)) {
      trunks_[trunk].record.shared_sky = true;
      if (length(slots) > dark_slots_) {
        trunks_[trunk].record.outlasted_setup = true;
        jobs_.push_back({trunk, a->satellite, b->satellite, slots});
        ++totals_.requests;
      }
    }
    ++(a->slots.end <= b->slots.end ? a : b);
  }
}

lightpaths::Problem Provisioner::pose(const lightpaths::Graph& graph, SlotSpan period) const {
  const auto& settings = world_->settings.lightpaths;
  std::vector<lightpaths::Claim> claims;
  for (const Job& job : jobs_) {
    // The dark slots are spread over the request, so that its parts in several periods add up.
    const double lit_share = 1 - static_cast<double>(dark_slots_) / length(job.slots);
    lightpaths::Claim claim{.request = static_cast<int>(claims.size()),
                            .from = job.from,
                            .to = job.to,
                            .whole = job.slots,
                            .slots = intersection(job.slots, period),
                            .rate = static_cast<double>(settings.source_rate) * settings.ground_survival * lit_share};
    if (job.slots.start < period.start) {
      claim.kept.emplace();
      for (const std::vector<int>& path : job.paths) claim.kept->push_back(lightpaths::make_route(graph, claim, path));
    }
    claims.push_back(std::move(claim));
  }
  return {graph, {settings.max_paths, world_->settings.planner.provisioning.lens_count}, std::move(claims)};
}

lightpaths::Reviser Provisioner::demand_aware_reviser(SlotSpan period) {
  if (!world_->settings.planner.demand_aware) return {};
  while (demands_.empty() || demands_.back().slots.end < period.end) {
    demands_.push_back(
        next_demand_period(world_->demand, world_->clock, demands_.empty() ? DemandPeriod() : demands_.back()));
  }
  std::erase_if(demands_, [&](const DemandPeriod& demand) { return demand.slots.end <= period.start; });
  return [this](const lightpaths::Problem& block, std::vector<lightpaths::Route>& routes) {
    std::vector<ClaimUse> uses;
    for (const lightpaths::Claim& claim : block.claims()) {
      const Trunk& trunk = trunks_[jobs_[claim.request].trunk];
      uses.push_back({{telescopes_[trunk.from], telescopes_[trunk.to]},
                      trunk.pairs,
                      claim.whole.start + dark_slots_,
                      world_->settings.lightpaths.ground_survival});
    }
    serve_demand(*world_, demands_, block, uses, routes);
  };
}

void Provisioner::note_routes(const lightpaths::Problem& problem) {
  if (world_->settings.planner.provisioning.algorithm == ProvisioningAlgorithm::none) return;
  lightpaths::Router router(problem);
  const lightpaths::PriceTable free(problem.graph());
  for (int index = 0; index < problem.claim_count(); ++index) {
    bool& had_route = trunks_[jobs_[index].trunk].record.had_route;
    had_route = had_route || !jobs_[index].paths.empty() || router.best(index, free, 0);
  }
}

std::vector<StandingLightpath> Provisioner::plan(SlotSpan period) {
  access_.advance_to(period);
  std::erase_if(jobs_, [&](const Job& job) { return job.slots.end <= period.start; });
  for (int trunk = 0; trunk < std::ssize(trunks_); ++trunk) add_requests(trunk, period);

  SlotSpan covered = period;
  for (const Job& job : jobs_)
    covered = {std::min(covered.start, job.slots.start), std::max(covered.end, job.slots.end)};
  const Topology::Window window = topology_.links_over(covered, period);
  link_slots_ += window.link_slots;
  blocked_link_slots_ += window.blocked_link_slots;
  largest_network_ = std::min(
      largest_network_, largest_network(world_->constellation.size(), window.links, {period.start, period.start + 1}));

  const lightpaths::Graph graph(world_->satellites, window.links);
  const lightpaths::Problem problem = pose(graph, period);
  ProvisioningOptions options = world_->settings.planner.provisioning;
  options.seed = world_->seed();
  lightpaths::Plan plan = lightpaths::plan(problem, options, demand_aware_reviser(period));
  totals_.value += problem.value(plan.routes);
  totals_.bound += plan.bound;
  cut_short_ = cut_short_ || plan.cut_short;

  std::vector<StandingLightpath> begun;
  for (lightpaths::Route& route : plan.routes) {
    Job& job = jobs_[route.claim];
    if (job.slots.start < period.start) continue;
    Trunk& trunk = trunks_[job.trunk];
    trunk.record.lit_slots += job.paths.empty() ? length(job.slots) - dark_slots_ : 0;
    job.paths.push_back(route.satellites);
    begun.push_back({{telescopes_[trunk.from], telescopes_[trunk.to]},
                     job.slots,
                     job.slots.start + dark_slots_,
                     std::move(route.satellites),
                     route.survival * world_->settings.lightpaths.ground_survival});
  }
  note_routes(problem);
  totals_.lightpaths += std::ssize(begun);
  std::ranges::stable_sort(begun, {}, [](const StandingLightpath& path) { return path.slots.start; });
  return begun;
}

void Provisioner::summarise(Summary& summary) const {
  summary.provisioning = totals_;
  summary.sky = {static_cast<int>(world_->link_plan.satellites.size()), largest_network_,
                 link_slots_ > 0 ? static_cast<double>(blocked_link_slots_) / static_cast<double>(link_slots_) : 0};
  for (int telescope = 0; telescope < std::ssize(telescopes_); ++telescope) {
    const AccessSchedule::Tally tally = access_.tally(telescope);
    summary.handovers += tally.handovers;
    summary.stations.push_back({world_->stations[telescopes_[telescope]].name, tally.handovers,
                                world_->clock.seconds(world_->clock.slots - tally.slots_with_satellite)});
  }
  if (cut_short_) summary.warnings.push_back(lightpaths::cut_short_warning(world_->settings.planner.provisioning));
}

}  // namespace quesat
