#include "planning/relay_planner.h"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "core/parallel.h"
#include "planning/demand_aware.h"
#include "provisioning/audit.h"
#include "provisioning/path_finder.h"

namespace quesat::planning {

RelayPlanner::RelayPlanner(const Inputs& inputs, Trunks& trunks, LightpathChooser own_stage)
    : inputs_(inputs),
      trunks_(&trunks),
      own_stage_(std::move(own_stage)),
      telescopes_(inputs.ground.telescopes()),
      dark_slots_(inputs.dark_slots()),
      access_(inputs.sky.constellation, inputs.sky.link_plan.satellites, inputs.ground.sites_of(telescopes_),
              inputs.clock, inputs.lightpaths.access, inputs.sky.link_plan.outages),
      topology_(inputs.sky.constellation, inputs.sky.link_plan, inputs.clock),
      photometry_(inputs.photometry()),
      largest_network_(inputs.sky.constellation.size()) {
  for (int telescope = 0; !inputs.ground.given_access.empty() && telescope < std::ssize(telescopes_); ++telescope)
    access_.impose(telescope, inputs.ground.given_access[telescopes_[telescope]]);
}

const std::deque<network::Access>& RelayPlanner::accesses_of(StationId station) const {
  return access_.accesses(static_cast<int>(std::ranges::lower_bound(telescopes_, station) - telescopes_.begin()));
}

void RelayPlanner::add_requests(int trunk, SlotSpan period) {
  const network::StationPair stations = (*trunks_)[trunk].stations;
  LightpathRecord& record = (*trunks_)[trunk].record;
  const auto& first = accesses_of(stations.first);
  const auto& second = accesses_of(stations.second);
  for (auto a = first.begin(), b = second.begin(); a != first.end() && b != second.end();
       ++(a->slots.end <= b->slots.end ? a : b)) {
    const SlotSpan shared = intersection(a->slots, b->slots);
    if (length(shared) == 0 || !overlap(shared, period)) continue;
    record.shared_sky = true;
    for (const SlotSpan slots : network::without(
             network::without({shared}, inputs_.ground.closed_slots(sun_, stations.first, inputs_.clock, shared)),
             inputs_.ground.closed_slots(sun_, stations.second, inputs_.clock, shared))) {
      if (!contains(period, first_slot(slots))) continue;
      record.shared_night = true;
      if (length(slots) <= dark_slots_) continue;
      record.outlasted_setup = true;
      requests_.push_back({trunk, stations, a->satellite, b->satellite, slots, inputs_.ground_survival()});
      ++totals_.requests;
    }
  }
}

/// The uplink is the lossier, so the source goes to the end that makes the most of it; or to one under a far brighter
/// sky, which cannot receive.
void RelayPlanner::choose_source(TrunkRequest& wanted) const {
  const SlotSpan lit{wanted.slots.start + dark_slots_, wanted.slots.end};
  const network::Terminal& first = inputs_.ground.sites[wanted.stations.first];
  const network::Terminal& second = inputs_.ground.sites[wanted.stations.second];
  const double onwards = photometry_->mean_ground(first, wanted.from, wanted.to, second, lit);
  const double back = photometry_->mean_ground(second, wanted.to, wanted.from, first, lit);
  constexpr double kFarNoisier = 2;
  thread_local orbit::Sun sun;
  const orbit::UtcTime middle = inputs_.clock.start.plus(inputs_.clock.seconds(lit.start + lit.end) / 2);
  const double first_noise = inputs_.ground.noise_per_s(sun, inputs_.links.noise, wanted.stations.first, middle);
  const double second_noise = inputs_.ground.noise_per_s(sun, inputs_.links.noise, wanted.stations.second, middle);
  const bool stays =
      first_noise > kFarNoisier * second_noise || (second_noise <= kFarNoisier * first_noise && onwards >= back);
  wanted.ground_survival = stays ? onwards : back;
  if (stays) return;
  std::swap(wanted.stations.first, wanted.stations.second);
  std::swap(wanted.from, wanted.to);
}

provisioning::Graph RelayPlanner::link_up(SlotSpan period) {
  SlotSpan covered = period;
  for (const TrunkRequest& wanted : requests_)
    covered = {std::min(covered.start, wanted.slots.start), std::max(covered.end, wanted.slots.end)};
  const network::Topology::Window window = topology_.links_over(covered, period);
  link_slots_ += window.link_slots;
  blocked_link_slots_ += window.blocked_link_slots;
  largest_network_ = std::min(largest_network_, network::largest_network(inputs_.sky.constellation.size(), window.links,
                                                                         {period.start, period.start + 1}));
  return {inputs_.sky.satellites, window.links,
          photometry_ ? photometry_->of_links(window.links, covered) : LinkSurvival()};
}

provisioning::Problem RelayPlanner::pose(const provisioning::Graph& graph, SlotSpan period) const {
  const auto& settings = inputs_.lightpaths;
  std::vector<provisioning::Request> requests;
  for (const TrunkRequest& wanted : requests_) {
    // The dark slots are spread over the request, so that its parts in several periods add up.
    const double lit_share = 1 - static_cast<double>(dark_slots_) / length(wanted.slots);
    provisioning::Request request{.origin = RequestId(requests.size()),
                                  .from = wanted.from,
                                  .to = wanted.to,
                                  .whole = wanted.slots,
                                  .slots = intersection(wanted.slots, period),
                                  .rate = inputs_.source_rate() * wanted.ground_survival * lit_share};
    if (wanted.slots.start < period.start) {
      request.kept.emplace();
      for (const std::vector<SatelliteId>& path : wanted.paths)
        request.kept->push_back(provisioning::make_lightpath(graph, request, path));
    }
    requests.push_back(std::move(request));
  }
  return {graph, {settings.max_paths, inputs_.planner.provisioning.lens_count}, std::move(requests)};
}

provisioning::Reviser RelayPlanner::demand_aware_reviser(SlotSpan period) {
  if (!inputs_.planner.demand_aware || inputs_.demand.due == network::Due::period) return {};
  while (demands_.empty() || demands_.back().slots.end < period.end) {
    demands_.push_back(network::next_demand_period(inputs_.demand, inputs_.clock,
                                                   demands_.empty() ? network::DemandPeriod() : demands_.back()));
  }
  std::erase_if(demands_, [&](const network::DemandPeriod& demand) { return demand.slots.end <= period.start; });
  return [this](const provisioning::Problem& block, std::vector<provisioning::Lightpath>& lightpaths) {
    std::vector<RequestUse> uses;
    for (const provisioning::Request& request : block.requests()) {
      const TrunkRequest& wanted = requests_[request.origin];
      uses.push_back(
          {wanted.stations, (*trunks_)[wanted.trunk].pairs, wanted.slots.start + dark_slots_, wanted.ground_survival});
    }
    serve_demand(inputs_, demands_, block, uses, lightpaths);
  };
}

std::vector<provisioning::Lightpath> RelayPlanner::ask_user(const provisioning::Problem& problem) const {
  const auto source_rate = inputs_.source_rate();
  ProvisioningInstance instance{source_rate, problem.rules().max_paths, inputs_.sky.satellites};
  for (LinkId link{0}; link < problem.graph().link_count(); ++link) {
    instance.links.emplace_back(problem.graph().link(link)).survival =
        problem.graph().link_survival(link, {0, inputs_.clock.slots});
  }
  for (const provisioning::Request& request : problem.requests()) {
    const auto [from, to] = requests_[request.origin].stations;
    instance.requests.push_back({fmt::format("{}: {} - {}", request.origin, inputs_.ground.stations[from].name,
                                             inputs_.ground.stations[to].name),
                                 request.from, request.to, request.whole,
                                 source_rate > 0 ? std::min(1.0, request.rate / source_rate) : 0});
  }
  return provisioning::audit(instance, problem, own_stage_(instance));
}

void RelayPlanner::note_rates(const provisioning::Problem& problem, std::span<const provisioning::Lightpath> lightpaths,
                              int first) {
  constexpr std::size_t kPerTask = 64;
  if (inputs_.planner.provisioning.algorithm == ProvisioningAlgorithm::none) return;
  std::vector<double> granted(requests_.size());
  std::vector<double> alone(requests_.size());
  for (const provisioning::Lightpath& lightpath : lightpaths) granted[lightpath.request] += lightpath.survival;
  parallel_chunks(requests_.size() - first, kPerTask, [&](std::size_t begin, std::size_t end) {
    provisioning::PathFinder finder(problem);
    provisioning::PriceTable scratch(problem.graph());
    for (RequestId request{first + begin}; request < static_cast<int>(first + end); ++request) {
      for (const auto& lightpath : provisioning::disjoint_lightpaths(finder, problem, request, scratch))
        alone[request] += lightpath.survival;
    }
  });
  for (std::size_t request = first; request < requests_.size(); ++request) {
    const TrunkRequest& wanted = requests_[request];
    const double rate = inputs_.source_rate() * wanted.ground_survival;
    LightpathRecord& record = (*trunks_)[wanted.trunk].record;
    record.granted.add(rate * granted[request], length(wanted.slots) - dark_slots_);
    record.uncontested.add(rate * std::max(granted[request], alone[request]), length(wanted.slots) - dark_slots_);
  }
}

void RelayPlanner::measure_each_slot(Lightpath& lightpath) const {
  double lenses = 1;
  for (const SatelliteId satellite : lightpath.satellites) lenses *= inputs_.sky.satellites[satellite].survival;
  std::vector<double> survivals =
      photometry_->by_slot(inputs_.ground.sites[lightpath.stations.first], lightpath.satellites,
                           inputs_.ground.sites[lightpath.stations.second], {lightpath.lit_from, lightpath.slots.end});
  for (double& survival : survivals) survival *= lenses;
  lightpath.set_survival_by_slot(std::move(survivals));
}

PeriodPlan RelayPlanner::plan(SlotSpan period) {
  constexpr std::size_t kPerTask = 16;
  access_.advance_to(period);
  std::erase_if(requests_, [&](const TrunkRequest& wanted) { return wanted.slots.end <= period.start; });
  const std::size_t carried = requests_.size();
  for (int trunk = 0; trunk < trunks_->size(); ++trunk) add_requests(trunk, period);
  parallel_chunks(photometry_ ? requests_.size() - carried : 0, kPerTask, [&](std::size_t begin, std::size_t end) {
    for (std::size_t index = begin; index < end; ++index) choose_source(requests_[carried + index]);
  });

  const provisioning::Graph graph = link_up(period);
  const provisioning::Problem problem = pose(graph, period);
  ProvisioningOptions options = inputs_.planner.provisioning;
  options.seed = inputs_.seed;
  // Under the user's own stage one, it is only asked for a bound.
  if (inputs_.planner.is_joint()) options.algorithm = ProvisioningAlgorithm::refined;
  provisioning::Plan plan{own_stage_ ? ask_user(problem) : std::vector<provisioning::Lightpath>()};
  if (own_stage_) {
    plan.bound = std::max(problem.value(plan.lightpaths), provisioning::plan(problem, options).bound);
  } else {
    plan = provisioning::plan(problem, options, demand_aware_reviser(period));
  }
  totals_.value += problem.value(plan.lightpaths);
  totals_.bound += plan.bound;
  cut_short_ = cut_short_ || plan.cut_short;

  note_rates(problem, plan.lightpaths, static_cast<int>(carried));

  std::vector<Lightpath> begun;
  for (provisioning::Lightpath& lightpath : plan.lightpaths) {
    TrunkRequest& wanted = requests_[lightpath.request];
    if (wanted.slots.start < period.start) continue;
    wanted.paths.push_back(lightpath.satellites);
    begun.push_back({wanted.stations, wanted.slots, wanted.slots.start + dark_slots_, std::move(lightpath.satellites),
                     lightpath.survival * wanted.ground_survival});
  }
  parallel_chunks(photometry_ ? begun.size() : 0, kPerTask, [&](std::size_t begin, std::size_t end) {
    for (std::size_t index = begin; index < end; ++index) measure_each_slot(begun[index]);
  });
  return {std::move(begun)};
}

void RelayPlanner::summarise(Summary& summary) const {
  summary.provisioning = totals_;
  summary.sky.largest_network = largest_network_;
  summary.sky.blocked_link_share =
      link_slots_ > 0 ? static_cast<double>(blocked_link_slots_) / static_cast<double>(link_slots_) : 0;
  for (int telescope = 0; telescope < std::ssize(telescopes_); ++telescope) {
    const network::AccessSchedule::Tally tally = access_.tally(telescope);
    summary.stations[telescope].handovers = tally.handovers;
    summary.stations[telescope].time_without_satellite_s =
        inputs_.clock.seconds(inputs_.clock.slots - tally.slots_with_satellite);
  }
  if (cut_short_) summary.warnings.push_back(provisioning::cut_short_warning(inputs_.planner.provisioning));
}

}  // namespace quesat::planning
