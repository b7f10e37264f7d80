#include "planning/joint/slot_planner.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/parallel.h"
#include "planning/joint/local_search.h"

namespace quesat::planning::joint {
namespace {

// A slot's work is its share of the work for a run, within these limits; but no less than a large network needs.
constexpr Work kForARun = 3e9;
constexpr Work kLeastForASlot = 1.5e6;
constexpr Work kMostForASlot = 1e8;
constexpr Work kForSize = 400;
/// The first slot starts from nothing.
constexpr double kColdStart = 20;
/// The share of a round's work that goes to mending it.
constexpr double kForMending = 0.2;

}  // namespace

SlotPlanner::SlotPlanner(const Hardware& hardware, std::size_t satellites, int slots_in_run, double effort,
                         std::uint64_t seed)
    : hardware_(&hardware), slots_in_run_(slots_in_run), effort_(effort), seed_(seed), layout_(hardware, satellites) {}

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
  const Work for_slot =
      std::max(for_size, effort_ * std::clamp(kForARun / slots_in_run_, kLeastForASlot, kMostForASlot));
  Work work = for_slot * (begins_round ? 1 + (1 - kForMending) * std::min(24, length(scene.round) - 1) : kForMending);
  if (!std::exchange(has_begun_, true)) work = std::max(work, kColdStart * for_size);

  // As many options as can be afforded: each takes a search through the sky, and their table grows with the square.
  const double sky_work = 10.0 * scene.graph->link_count() + 1;
  const double affordable = std::min(std::sqrt(work / 100), work / sky_work) / in_view;
  const double fewest = scene.graph->link_count() > 0 ? (begins_round ? (length(scene.round) > 4 ? 16 : 8) : 3) : 32;
  const Reach reach(scene, layout_.tracking(), static_cast<int>(std::clamp(affordable, fewest, 128.0)));

  if (!swaps_) {
    swaps_.emplace(hardware_->swap_rules, scene.demands);
    relaxed_swaps_.emplace(hardware_->swap_rules.with_free_waiting(), scene.demands);
  }
  std::optional<BranchAndBound> bound;
  const auto relax = [&] {
    if (bound) return;
    bound.emplace(*hardware_, scene, reach, *relaxed_swaps_, relaxed_start_,
                  begins_round ? std::min(work, 3 * for_slot) : for_slot / 2);
  };
  if (!hardware_->is_perfect()) {
    relax();
    const std::vector<bool> routes = bound->find_routes(scene, hardware_->swap_rules.objective);
    for (std::size_t pair = 0; pair < routes.size(); ++pair)
      scene.routable[pair] = scene.routable[pair] && routes[pair];
  }
  LocalSearch search(*hardware_, scene, reach, layout_, *swaps_, std::max(work, for_slot) / 40, seed_);
  Relaxed relaxed;
  std::vector<double> pair_bounds;
  parallel_for(2, [&](std::size_t task) {
    if (task == 0) return search.improve(std::min(work, std::max(work / 4, kColdStart * for_size)));
    relax();
    const Objective objective = hardware_->swap_rules.objective;
    const std::vector<PairRate> demands =
        routable_demands(scene, scene.volumes.empty() ? scene.demands : scene.volumes);
    relaxed = bound->run(scene.volumes.empty() ? objective : Objective::demand, demands);
    const auto asks = [](const PairRate& pair) { return pair.rate > 0; };
    // A share of no demands is whole, unless they are left out for want of a route.
    if (distribution::seeks_common_share(objective) && std::ranges::any_of(scene.demands, asks) &&
        std::ranges::none_of(demands, asks))
      relaxed = {};
    if (scene.volumes.empty() || objective == Objective::demand) return;
    // That is a total, which says nothing of how far the search's share can go.
    if (demands.size() > 1) pair_bounds = bound->bound_each(demands, relaxed.bound);
    relaxed.value = relaxed.likely_bound = relaxed.bound > 0 ? 1 : 0;
  });
  search.consider(relaxed, work);
  const bool meets_demand = search.finish(work / 3);
  const distribution::Solution& result = search.appraisal().result;
  return last_ = {result.cut_off > 0 ? 0 : result.value, relaxed.bound, meets_demand, pair_bounds, scene.routable,
                  search.appraisal().usage.swapped_share};
}

}  // namespace quesat::planning::joint
