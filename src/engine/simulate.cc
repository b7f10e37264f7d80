#include "engine/simulate.h"

#include <algorithm>
#include <iterator>
#include <memory>
#include <utility>

#include "core/fail.h"
#include "core/parallel.h"
#include "distribution/audit.h"
#include "distribution/distributor.h"
#include "engine/block_tuner.h"
#include "engine/caveats.h"
#include "engine/joint_hint.h"
#include "engine/period_tally.h"
#include "engine/reasons.h"
#include "engine/scorekeeper.h"
#include "network/backlog.h"
#include "optics/diffraction.h"
#include "optics/fibre.h"
#include "optics/fidelity.h"
#include "planning/intervals.h"
#include "planning/provisioner.h"
#include "protocol/simulator.h"
#include "trusted/simulate.h"

namespace quesat::engine {
namespace {

struct IntervalPlan {
  DistributionPlan plan;
  protocol::Routine routine;
};

struct PlannedBatch {
  planning::IntervalBatch batch;
  std::vector<IntervalPlan> plans;
};

protocol::Hardware hardware_of(const Settings::Memory& memory, const Settings::Fidelity& fidelity,
                               std::span<const network::GroundStation> stations, double slot_s) {
  protocol::Hardware hardware{optics::werner_of(fidelity.source), optics::werner_of(fidelity.swap),
                              optics::werner_of(fidelity.floor.value_or(0)) - optics::kFidelityRoundOff};
  if (memory.timing == settings::Timing::continuous) return hardware;  // the plan's lanes hold the rest
  if (memory.coherence_s) hardware.coherence_slots = *memory.coherence_s / slot_s;
  if (memory.cutoff_s)
    hardware.lifetime_slots = static_cast<int>(std::clamp(std::ceil(*memory.cutoff_s / slot_s - 1e-7), 1.0, 2e9));
  if (world::limits_memory_size(memory, stations)) {
    constexpr std::int64_t kUnlimited = std::int64_t{1} << 62;
    for (const network::GroundStation& station : stations) {
      hardware.memory_sizes.push_back(station.memory_size.value_or(memory.size.value_or(kUnlimited)));
    }
  }
  return hardware;
}

/// Stage two of a run: quesat's, or the user's own.
class SwapStage {
 public:
  /// All must outlive it.
  SwapStage(const planning::Inputs& inputs, const SwapPlanner& own)
      : clock_(&inputs.clock), ground_(&inputs.ground), rules_(&inputs.swap_rules), own_(&own) {
    if (inputs.demand.due == network::Due::period) backlog_.emplace(inputs.demand, inputs.clock);
  }

  /// If so, each batch must be planned after the one before.
  [[nodiscard]] bool has_backlog() const { return backlog_.has_value(); }

  void plan(PlannedBatch& work) {
    distribution::Distributor distributor(*rules_);
    for (const planning::Interval& interval : work.batch.intervals) {
      if (const planning::Settlement* settled = interval.settled.get(); settled != nullptr && !*own_) {
        work.plans.push_back(
            {settled->plan, protocol::make_routine(settled->flows, {settled->links}, rules_->swap_success)});
        continue;
      }
      const auto [links, qualities] = planning::AllLinks(*ground_, interval);
      const std::vector<PairRate> demands = backlog_ ? backlog_->rates_over(interval.slots) : interval.demand->rates;
      DistributionPlan plan = *own_ ? ask_user({.links = links, .demands = demands}, interval.slots)
                                    : distributor.plan(links, demands, qualities);
      for (std::size_t pair = 0; backlog_ && pair < demands.size(); ++pair)
        backlog_->pay(pair, distribution::served_rate(plan, pair) * length(interval.slots));
      const distribution::Flows flows = *own_ ? distribution::ungraded_flows(plan) : distributor.flows(plan);
      protocol::Routine routine =
          protocol::make_routine(flows, {links, interval.success_by_slot}, rules_->swap_success);
      work.plans.push_back({std::move(plan), std::move(routine)});
    }
  }

 private:
  [[nodiscard]] DistributionPlan ask_user(DistributionInstance instance, SlotSpan slots) const {
    for (StationId station{0}; station < std::ssize(ground_->stations); ++station)
      instance.stations.push_back({ground_->stations[station].name, rules_->swap_success[station]});
    const DistributionPlan plan = (*own_)(instance);
    try {
      return distribution::audit_plan(instance, plan, rules_->objective);
    } catch (const InputError& error) {
      reject(fmt::format("at {} s", clock_->seconds(slots.start)), "{}", error.what());
    }
  }

  const network::Clock* clock_;
  const world::Ground* ground_;
  const distribution::Rules* rules_;
  const SwapPlanner* own_;
  std::optional<network::Backlog> backlog_;
};

/// Under fixed optics, the diameter at which diffraction on a hop equals the mean lens loss.
std::optional<double> implied_aperture_m(Spread lens_loss, const optics::Optics& optics, double hop_km) {
  const double mean = (lens_loss.low + lens_loss.high) / 2;
  if (optics.model != optics::OpticsModel::fixed || hop_km <= 0 || mean <= 0 || mean >= 1) return std::nullopt;
  return optics::aperture_for_loss_m(optics::loss_db_of(1 - mean), optics.wavelength_nm, hop_km);
}

/// Plans for `world`, which is `asked` itself unless it has been tuned. A `bound` takes the place of the planner's.
Summary simulate_ebits(const world::World& world, const world::World& asked, std::optional<double> bound,
                       const Observers& observers, const std::function<void(double)>& on_progress, const OwnStages& own,
                       Trials trials) {
  constexpr int kSlotsBetweenReports = 4096;
  const Settings& keys = world.settings;
  const planning::Inputs inputs = planning::Inputs::of(world);
  planning::Provisioner provisioner(inputs, own.provision);
  planning::IntervalSource::Timing timing = planning::IntervalSource::Timing::of(keys.planner);
  // The user's own stage one gets the whole run, so that it need not know of lightpaths kept from before.
  if (own.provision) timing = {std::nullopt, keys.planner.replan_s};
  planning::IntervalSource source(inputs, timing, [&](SlotSpan period) { return provisioner.plan(period); });
  SwapStage swaps(inputs, own.distribute);
  protocol::Simulator simulator(static_cast<int>(world.demand.pairs.size()), keys.seed,
                                hardware_of(keys.memory, keys.fidelity, world.ground.stations, world.clock.slot_s));
  JointHint hint(inputs);
  Observers watchers = observers;
  if (hint.applies()) watchers.push_back(&hint);
  Scorekeeper score(world, watchers);

  const auto carry_out = [&](const planning::Interval& interval, IntervalPlan& planned) {
    score.begin_interval(interval, planned.plan, planned.routine.lanes);
    simulator.adopt(std::move(planned.routine));
    for (SlotId slot{interval.slots.start}; slot < interval.slots.end; ++slot) {
      const std::vector<protocol::Receipt>& receipts = simulator.step();
      score.record_slot(slot, receipts, simulator.stored());
      if (slot + 1 < interval.slots.end && slot % kSlotsBetweenReports != 0) continue;
      check_for_stop();
      if (on_progress) on_progress((slot + 1.0) / world.clock.slots);
    }
    score.end_interval(interval);
  };
  run_pipeline([&]() -> PipelineJob {
    const auto work = std::make_shared<PlannedBatch>(PlannedBatch{source.next_batch()});
    if (work->batch.intervals.empty()) return {};
    if (own.distribute) swaps.plan(*work);  // here, where calls come one at a time and in order
    return [&, work]() -> PipelineResult {
      if (!own.distribute && !swaps.has_backlog()) swaps.plan(*work);
      return [&, work] {
        if (work->plans.empty()) swaps.plan(*work);
        for (const auto& lightpath : work->batch.new_lightpaths) {
          for (Observer* observer : observers) observer->on_lightpath(*lightpath);
        }
        for (std::size_t i = 0; i < work->plans.size(); ++i) carry_out(work->batch.intervals[i], work->plans[i]);
      };
    };
  });

  Summary summary{.ledger = simulator.ledger(),
                  .warnings = world.inputs.warnings,
                  .trust =
                      "Users need trust only their own two stations: they test the entanglement, and no satellite or "
                      "repeater learns their key."};
  provisioner.summarise(summary);
  if (bound) summary.joint->bound = *bound;
  summary.fibre_only = summary.sky.satellites == 0 ||
                       (keys.planner.provisioning.algorithm == ProvisioningAlgorithm::none && !own.provision);
  summary.sky.implied_aperture_m =
      implied_aperture_m(keys.constellation.lens_loss, keys.optics, summary.sky.longest_hop_km);
  score.summarise(summary);
  std::ranges::move(caveats(world, summary), std::back_inserter(summary.warnings));
  if (const auto warning = hint.warning()) summary.warnings.push_back(*warning);
  const Circumstances run{keys, world.clock, world.ground, asked.swap_rules, own};
  const bool tries =
      world::suits_joint_planning(world.sky, world.ground) &&
      (trials == Trials::always || (trials == Trials::if_all_get_nothing && summary.planned_per_slot == 0));
  std::vector<bool> unplanned;
  for (int pair = 0; pair < std::ssize(summary.pairs); ++pair)
    unplanned.push_back(tries && score.totals(pair).planned == 0 && wants_any(run, score.totals(pair)));
  const std::vector<Barrier> barriers = find_barriers(asked, summary, unplanned);
  for (int pair = 0; pair < std::ssize(summary.pairs); ++pair) {
    const network::StationPair ends = world.demand.pairs[pair];
    diagnose(run, ends,
             {score.totals(pair), provisioner.record_of(ends), provisioner.chances_of(pair),
              unplanned[pair] ? &barriers[pair] : nullptr},
             summary, summary.pairs[pair]);
  }
  return summary;
}

}  // namespace

Summary simulate(const world::World& world, const Observers& observers, const std::function<void(double)>& on_progress,
                 const OwnStages& own, Trials trials) {
  constexpr double kShareOfRehearsals = 0.85;
  const Settings& keys = world.settings;
  PeriodTally periods(world.clock, keys.demand.period_s);
  Observers all = observers;
  all.push_back(&periods);
  Summary summary;
  settings::DemandUnit unit = keys.demand.unit;
  if (keys.is_trusted()) {
    summary = trusted::simulate(world, {all.begin(), all.end()}, on_progress);
    std::ranges::move(caveats(world, summary), std::back_inserter(summary.warnings));
    unit = settings::DemandUnit::finite_key_bits;
  } else if (unit == settings::DemandUnit::finite_key_bits) {
    const auto report = [&](double share) {
      if (on_progress) on_progress(share);
    };
    const auto rehearse = [&](const world::World& staged, const Observers& watchers,
                              const std::function<void(double)>& on_share) {
      return simulate_ebits(
          staged, staged,
          staged.settings.planner.is_joint() && !staged.demand.aims.empty() ? std::optional(kInfinity) : std::nullopt,
          watchers, on_share, own, Trials::never);
    };
    const TunedWorld tuned =
        tune_for_finite_keys(world, rehearse, [&](double share) { report(kShareOfRehearsals * share); });
    summary = simulate_ebits(
        tuned.world, world, tuned.bound, all, [&](double share) { report(std::lerp(kShareOfRehearsals, 1, share)); },
        own, trials);
  } else {
    summary = simulate_ebits(world, world, std::nullopt, all, on_progress, own, trials);
    if (keys.asks_for_key()) unit = settings::DemandUnit::key_bits;
  }
  summary.periods = periods.spread(settings::kDemandUnitNames.name(unit));
  return summary;
}

}  // namespace quesat::engine
