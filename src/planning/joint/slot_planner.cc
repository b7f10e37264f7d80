#include "planning/joint/slot_planner.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/parallel.h"
#include "planning/joint/local_search.h"

namespace quesat::planning::joint {
namespace {

// A slot's work is the greater of what the network's size calls for, and the least with a share of the head start left.
constexpr Work kForSize = 400;
constexpr Work kLeastForASlot = 1.5e6;
constexpr Work kHeadStart = 1.2e9;
constexpr double kOfHeadStart = 1.0 / 12;
/// A larger one has less, as no head start would let its search finish.
constexpr double kStationsOfASmallNetwork = 12;
/// The first slot starts from nothing.
constexpr double kColdStart = 20;
/// The share of a round's work that goes to mending it.
constexpr double kForMending = 0.2;

/// A round lasts a second for this many stations times satellites, up to a minute.
int longest_round(const Hardware& hardware, std::size_t satellites, double slot_s, double effort) {
  constexpr double kSightingsForASecond = 800;
  constexpr double kLongestS = 60;
  const auto telescopes = std::ranges::count_if(hardware.telescopes, [](int count) { return count > 0; });
  const double sightings = static_cast<double>(telescopes) * static_cast<double>(satellites);
  return static_cast<int>(
      std::clamp(std::min(sightings / kSightingsForASecond / std::max(1.0, effort), kLongestS) / slot_s, 1.0, 1e6));
}

std::vector<bool> wanted_pairs(const Scene& scene) {
  std::vector<bool> wanted;
  for (const PairRate& pair : routable_demands(scene, scene.demands)) wanted.push_back(pair.rate > 0);
  return wanted;
}

/// Gives the outcome's bounds, and returns what the search may take from them.
Relaxed find_bounds(BranchAndBound& bound, Objective objective, const Scene& scene, SlotPlanner::Outcome& outcome) {
  const std::vector<PairRate> demands = routable_demands(scene, scene.volumes.empty() ? scene.demands : scene.volumes);
  Relaxed relaxed = bound.run(scene.volumes.empty() ? objective : Objective::demand, demands);
  const auto asks = [](const PairRate& pair) { return pair.rate > 0; };
  // A share of no demands is whole, unless they are left out for want of a route.
  if (distribution::seeks_common_share(objective) && std::ranges::any_of(scene.demands, asks) &&
      std::ranges::none_of(demands, asks))
    relaxed = {};
  outcome.bound = relaxed.bound;
  outcome.pair_bounds.clear();
  if (scene.volumes.empty() || objective == Objective::demand) return relaxed;
  // That is a total, which says nothing of how far the search's share can go.
  if (demands.size() > 1) outcome.pair_bounds = bound.bound_each(demands, relaxed.bound);
  relaxed.value = relaxed.likely_bound = relaxed.bound > 0 ? 1 : 0;
  return relaxed;
}

}  // namespace

SlotPlanner::SlotPlanner(const Hardware& hardware, std::size_t satellites, double slot_s, double effort,
                         std::uint64_t seed)
    : hardware_(&hardware),
      longest_round_(longest_round(hardware, satellites, slot_s, effort)),
      head_start_(effort * kHeadStart * std::min(1.0, kStationsOfASmallNetwork / hardware.stations())),
      effort_(effort),
      seed_(seed),
      layout_(hardware, satellites) {}

int SlotPlanner::usual_round() const {
  return kOfHeadStart * head_start_ >= usual_work_ * longest_round_ ? 1 : longest_round_;
}

bool SlotPlanner::can_hold(const Scene& scene) const {
  // Under a common share any loss may be some pair's all; and where fidelity counts, any slot may give a pair a route.
  const bool seeks_share = distribution::seeks_common_share(hardware_->swap_rules.objective);
  if (seeks_share && !hardware_->is_perfect()) return false;
  const double most_lost = seeks_share ? 0 : 0.05;
  if (scene.round.start == scene.slot || hardware_->dark_slots > 0 || wanted_pairs(scene) != was_wanted_ ||
      !std::ranges::equal(scene.volumes.empty() ? scene.demands : scene.volumes, last_demands_, {}, &PairRate::rate,
                          &PairRate::rate))
    return false;
  double kept = 0;
  for (const Lightpath& path : layout_.lightpaths()) {
    const auto is_out = [&](SatelliteId from, SatelliteId to) {
      const LinkId link = scene.graph->link_between(from, to);
      return !link.exists() || scene.link_loss[link] == kInfinity;
    };
    if (scene.view_of(path.source, path.satellites.front()) != nullptr &&
        scene.view_of(path.receiver, path.satellites.back()) != nullptr &&
        std::ranges::adjacent_find(path.satellites, is_out) == path.satellites.end())
      kept += path.price;
    else if (most_lost == 0)
      return false;
  }
  return kept >= (1 - most_lost) * worth_of_layout_;
}

SlotPlanner::Outcome SlotPlanner::plan(Scene& scene) {
  const bool begins_round = scene.round.start == scene.slot;
  unchanged_slots_ = scene.is_unchanged ? unchanged_slots_ + 1 : 0;
  if (unchanged_slots_ > 1 && (!begins_round || length(scene.round) == 1)) {
    scene.routable = last_.routable;
    return last_;
  }

  const double in_view =
      std::max<double>(1, std::ranges::count_if(scene.views, [](const auto& views) { return !views.empty(); }));
  const Work for_size =
      effort_ * kForSize * hardware_->stations() * std::pow(in_view + static_cast<double>(scene.demands.size()), 1.25);
  usual_work_ = std::max(for_size, effort_ * kLeastForASlot);
  const Work for_slot = std::max(usual_work_, kOfHeadStart * head_start_);
  // With no set-up time, handing over does most of what a search would, however large the network.
  const Work for_later_slot = hardware_->dark_slots > 0 ? for_slot * (1 - kForMending) : effort_ * kLeastForASlot;
  Work work = begins_round ? for_slot + for_later_slot * std::min(24, length(scene.round) - 1) : for_slot * kForMending;
  if (!std::exchange(has_begun_, true)) work = std::max(work, kColdStart * for_size);
  const bool holds = can_hold(scene);

  // As many options as can be afforded: each takes a search through the sky, and their table grows with the square.
  const double sky_work = 10.0 * scene.graph->link_count() + 1;
  const double affordable = std::min(std::sqrt(work / 100), work / sky_work) / in_view;
  const double fewest = scene.graph->link_count() > 0
                            ? (begins_round ? (length(scene.round) > 4 && hardware_->dark_slots > 0 ? 16 : 8) : 3)
                            : 32;
  // A layout that holds needs the sky only for the bound, and that needs only each station's best.
  const Reach reach(scene,
                    holds ? ById<StationId, std::vector<SatelliteId>>(hardware_->stations()) : layout_.tracking(),
                    holds && fewest < 32 ? 1 : static_cast<int>(std::clamp(affordable, fewest, 128.0)), &sweep_order_);

  if (!swaps_) {
    swaps_.emplace(hardware_->swap_rules, scene.demands);
    relaxed_swaps_.emplace(hardware_->swap_rules.with_free_waiting(), scene.demands);
  }
  const Objective objective = hardware_->swap_rules.objective;
  std::optional<BranchAndBound> bound;
  const auto relax = [&]() -> BranchAndBound& {
    return bound ? *bound
                 : bound.emplace(*hardware_, scene, reach, *relaxed_swaps_, relaxed_start_,
                                 begins_round ? std::min(work, 3 * for_slot)
                                              : (holds ? std::max(for_slot, kLeastForASlot) : for_slot / 2));
  };
  if (!holds) {
    was_wanted_ = wanted_pairs(scene);
    last_demands_ = scene.volumes.empty() ? scene.demands : scene.volumes;
  }
  if (!hardware_->is_perfect()) {
    const std::vector<bool> routes = relax().find_routes(scene, objective);
    for (std::size_t pair = 0; pair < routes.size(); ++pair)
      scene.routable[pair] = scene.routable[pair] && routes[pair];
  }
  last_.routable = scene.routable;
  if (holds) {
    Builder(*hardware_, scene, reach).carry_over(layout_);
    find_bounds(relax(), objective, scene, last_);
    return last_;
  }

  LocalSearch search(*hardware_, scene, reach, layout_, *swaps_, std::max(work, for_slot) / 40, seed_);
  Relaxed relaxed;
  parallel_for(2, [&](std::size_t task) {
    if (task == 0) return search.improve(std::min(work, std::max(work / 4, kColdStart * for_size)));
    relaxed = find_bounds(relax(), objective, scene, last_);
  });
  search.consider(relaxed, work);
  last_.meets_demand = search.finish(work / 3);
  head_start_ -= std::clamp(search.work() - work * usual_work_ / for_slot, 0.0, head_start_ / 2);
  worth_of_layout_ = 0;
  for (const Lightpath& path : layout_.lightpaths()) worth_of_layout_ += path.price;
  const Appraisal& found = search.appraisal();
  last_.value = found.result.cut_off > 0 ? 0 : found.result.value;
  last_.swapped_share = found.usage.swapped_share;
  return last_;
}

}  // namespace quesat::planning::joint
