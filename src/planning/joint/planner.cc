#include "planning/joint/planner.h"

#include <algorithm>

#include "core/stop.h"
#include "planning/audit.h"
#include "planning/joint/scene_maker.h"
#include "planning/joint/schedule.h"
#include "planning/joint/slot_planner.h"
#include "planning/joint/volumes.h"
#include "planning/objective.h"

namespace quesat::planning::joint {
namespace {

constexpr double kWindowS = 2400;

/// Moves `period` on to the slot.
std::vector<PairRate> demands_in(const Inputs& inputs, SlotId slot, network::DemandPeriod& period) {
  while (period.slots.end <= slot) period = network::next_demand_period(inputs.demand, inputs.clock, period);
  return period.rates;
}

/// Slot after slot, and a little past the period asked for, so that each lightpath's end is known.
class JointPlanner : public LightpathPlanner {
 public:
  explicit JointPlanner(const Inputs& inputs)
      : inputs_(inputs),
        hardware_(inputs),
        scenes_(inputs, hardware_, kWindowS),
        slots_(hardware_, inputs.sky.satellites.size(), inputs.clock.slot_s, inputs.planner.provisioning.effort,
               inputs.seed),
        schedule_(hardware_, inputs.photometry().has_value()),
        audit_(inputs),
        chances_(inputs.demand.pairs.size()),
        tracked_(inputs.ground.stations.size()),
        handovers_(tracked_.size()) {
    if (inputs.demand.due == network::Due::period) volumes_.emplace(inputs);
  }

  PeriodPlan plan(SlotSpan period) override {
    while (!schedule_.is_settled_before(period.end)) plan_next_slot();
    PeriodPlan plan{schedule_.take_before(period.end)};
    for (; prospects_.front().end < period.end; prospects_.pop_front()) plan.prospects.push_back(prospects_.front());
    plan.prospects.push_back(prospects_.front());
    audit_.check(plan.lightpaths, period);
    std::ranges::stable_sort(plan.lightpaths, {}, [](const planning::Lightpath& path) { return path.slots.start; });
    for (const planning::Lightpath& lightpath : plan.lightpaths) {
      track(lightpath.stations.first, lightpath.satellites.front(), lightpath.slots);
      track(lightpath.stations.second, lightpath.satellites.back(), lightpath.slots);
    }
    lightpaths_ += std::ssize(plan.lightpaths);
    return plan;
  }

  void summarise(Summary& summary) const override {
    summary.joint = {.bound = (volumes_ ? volumes_->bound() : bound_sum_) / inputs_.clock.slots};
    summary.provisioning.requests = lightpaths_;
    scenes_.summarise(summary.sky);
    auto station = summary.stations.begin();
    for (const StationId telescope : inputs_.ground.telescopes()) {
      station->handovers = handovers_[telescope];
      (station++)->time_without_satellite_s =
          inputs_.clock.seconds(inputs_.clock.slots - scenes_.slots_with_satellite(telescope));
    }
  }

  [[nodiscard]] const Chances* chances_of(int pair) const override { return &chances_[pair]; }

 private:
  void plan_next_slot() {
    check_for_stop();
    auto [demands, volumes] =
        volumes_ ? volumes_->owed_in(next_) : std::pair(demands_in(inputs_, next_, demand_), std::vector<PairRate>());
    lately_.usual_round = slots_.usual_round();
    Scene scene = scenes_.make(next_, std::move(demands), lately_);
    scene.volumes = std::move(volumes);
    const std::vector<bool> has_light = scene.routable;
    const SlotPlanner::Outcome outcome = slots_.plan(scene);
    if (scene.round.start == next_) lately_.met_demand = outcome.meets_demand;
    if (scene.round.start == next_ && outcome.value > 0) lately_.was_coupled = is_coupled(outcome);
    schedule_.record(scene, slots_.layout());
    note_chances(scene, has_light, slots_.layout());

    const bool has_same_routes = !prospects_.empty() && *prospects_.back().routable == scene.routable;
    const Prospect prospect{
        next_ + 1, has_same_routes ? prospects_.back().routable : std::make_shared<std::vector<bool>>(scene.routable),
        objective_bound(hardware_.swap_rules.objective, outcome.bound),
        volumes_ ? volumes_->settle(scene, lit_in(scene), hardware_, outcome) : nullptr};
    if (has_same_routes && prospects_.back().bound == prospect.bound && prospects_.back().settled == prospect.settled)
      prospects_.pop_back();
    bound_sum_ += prospects_.emplace_back(prospect).bound;
    if (++next_ == inputs_.clock.slots) return schedule_.end_all();
    const bool is_empty =
        scene.is_unchanged && outcome.bound == 0 && std::ranges::all_of(scene.views, &std::vector<View>::empty);
    empty_slots_ = is_empty ? empty_slots_ + 1 : 0;
    if (empty_slots_ > hardware_.dark_slots + 1) skip_empty_sky();
  }

  /// The last slot of a period is always planned, as it closes the period's account.
  void skip_empty_sky() {
    const int period_end =
        volumes_ ? inputs_.clock.period_of(SlotId(next_ - 1), inputs_.demand.period_s).end : demand_.slots.end;
    const int until = scenes_.skip_empty_sky(period_end - 1);
    bound_sum_ += (until - next_) * prospects_.back().bound;
    prospects_.back().end = next_ = SlotId(until);
  }

  bool is_coupled(const SlotPlanner::Outcome& outcome) {
    constexpr double kFewSwapped = 0.1;
    const std::vector<Lightpath>& paths = slots_.layout().lightpaths();
    const auto shares_a_telescope = [&](const Lightpath& path) {
      return std::ranges::any_of(paths, [&](const Lightpath& other) { return path.adjoins(other); });
    };
    return outcome.swapped_share > kFewSwapped ||
           (hardware_.architecture->has_hops() && std::ranges::any_of(paths, shares_a_telescope));
  }

  std::vector<const Lightpath*> lit_in(const Scene& scene) {
    std::vector<const Lightpath*> lit;
    for (const Lightpath& path : slots_.layout().lightpaths()) {
      if (scene.clouded[path.source] == 0 && scene.clouded[path.receiver] == 0 && schedule_.is_set_up(path))
        lit.push_back(&path);
    }
    return lit;
  }

  /// `has_light` is whether a pair has a route, however noisy.
  void note_chances(const Scene& scene, const std::vector<bool>& has_light, const Layout& layout) {
    const auto is_crowded = [&](StationId station) {
      const auto can_use = [&](const View& view) { return layout.can_use(station, view.satellite); };
      return std::ranges::none_of(scene.views[station], can_use);
    };
    for (std::size_t pair = 0; pair < chances_.size(); ++pair) {
      const StationId a = inputs_.ground.gateways[inputs_.demand.pairs[pair].first];
      const StationId b = inputs_.ground.gateways[inputs_.demand.pairs[pair].second];
      if (!a.exists() || !b.exists()) continue;
      const bool is_clouded = scene.clouded[a] != 0 || scene.clouded[b] != 0;
      const bool is_too_noisy = scene.most_sky_loss < 0;
      // Cloud and noise can leave a scene with no views at all.
      if (is_clouded || is_too_noisy ? scene.in_view[a] == 0 || scene.in_view[b] == 0
                                     : scene.views[a].empty() || scene.views[b].empty())
        continue;
      ++chances_[pair].in_view;
      if (is_clouded || !(has_light[pair] || is_too_noisy)) continue;
      ++chances_[pair].open;
      if (is_too_noisy) continue;
      chances_[pair].crowded += is_crowded(a) || is_crowded(b) ? 1 : 0;
    }
  }

  void track(StationId station, SatelliteId satellite, SlotSpan slots) {
    std::vector<network::Access>& last = tracked_[station];
    auto telescope = std::ranges::find(last, satellite, &network::Access::satellite);
    if (telescope == last.end()) {
      telescope = std::ranges::find_if(last, [&](const network::Access& one) { return one.slots.end <= slots.start; });
      if (telescope == last.end()) return last.push_back({slots, satellite});
      ++handovers_[station];
    }
    *telescope = {{slots.start, std::max(slots.end, telescope->slots.end)}, satellite};
  }

  Inputs inputs_;
  Hardware hardware_;
  SceneMaker scenes_;
  SlotPlanner slots_;
  Schedule schedule_;
  Audit audit_;
  network::DemandPeriod demand_;
  std::optional<Volumes> volumes_;
  SlotId next_{0};
  /// How many in a row have had nothing to plan.
  int empty_slots_ = 0;
  double bound_sum_ = 0;
  Lately lately_{.schedule = &schedule_};
  std::deque<Prospect> prospects_;
  std::vector<Chances> chances_;
  std::int64_t lightpaths_ = 0;
  /// The latest satellite of each telescope that has been used.
  ById<StationId, std::vector<network::Access>> tracked_;
  ById<StationId, int> handovers_;
};

}  // namespace

std::unique_ptr<LightpathPlanner> make_planner(const Inputs& inputs) { return std::make_unique<JointPlanner>(inputs); }

std::vector<Estimate> estimate(const Inputs& inputs, std::span<const SlotId> slots) {
  constexpr double kEffort = 0.5;
  const Hardware hardware(inputs);
  SceneMaker scenes(inputs, hardware, 0);
  network::DemandPeriod demand;
  std::vector<Estimate> estimates;
  for (const SlotId slot : slots) {
    Scene scene = scenes.make(slot, demands_in(inputs, slot, demand), {});
    SlotPlanner planner(hardware, inputs.sky.satellites.size(), inputs.clock.slot_s, kEffort, inputs.seed);
    planner.forgo_head_start();
    const SlotPlanner::Outcome outcome = planner.plan(scene);
    estimates.push_back({outcome.value, outcome.routable});
  }
  return estimates;
}

}  // namespace quesat::planning::joint
