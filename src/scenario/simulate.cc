#include "scenario/simulate.h"

#include <memory>
#include <utility>

#include "core/parallel.h"
#include "distribute/distributor.h"
#include "protocol/simulator.h"
#include "scenario/epochs.h"
#include "scenario/reasons.h"
#include "scenario/scorekeeper.h"

namespace quesat {
namespace {

struct EpochPlan {
  DistributionPlan plan;
  protocol::Routine routine;
};

struct PlannedBatch {
  EpochBatch batch;
  std::vector<EpochPlan> plans;
};

void plan_swaps(const World& world, PlannedBatch& work) {
  swapping::Distributor distributor(world.swap_success, world.settings.planner.objective, world.resolution());
  std::vector<StationLink> links = world.fibres;
  for (const Epoch& epoch : work.batch.epochs) {
    links.resize(world.fibres.size());
    links.insert(links.end(), epoch.lightpaths.begin(), epoch.lightpaths.end());
    DistributionPlan plan = distributor.plan(links, epoch.demand->rates);
    protocol::Routine routine = protocol::make_routine(plan, links, world.swap_success);
    work.plans.push_back({std::move(plan), std::move(routine)});
  }
}

}  // namespace

Summary simulate(const World& world, Observer& observer, const std::function<void(double)>& on_progress) {
  constexpr int kSlotsBetweenReports = 4096;
  Provisioner provisioner(world);
  EpochSource source(world, provisioner);
  protocol::Simulator simulator(static_cast<int>(world.demand.pairs.size()), world.seed());
  Scorekeeper score(world, observer);

  const auto carry_out = [&](const Epoch& epoch, EpochPlan& planned) {
    score.begin_epoch(epoch, planned.plan);
    simulator.adopt(std::move(planned.routine));
    for (int slot = epoch.slots.start; slot < epoch.slots.end; ++slot) {
      const std::vector<std::int64_t>& delivered = simulator.step();
      score.record_slot(slot, delivered, simulator.stored());
      if (on_progress && (slot + 1 == epoch.slots.end || slot % kSlotsBetweenReports == 0))
        on_progress((slot + 1.0) / world.clock.slots);
    }
    score.end_epoch(epoch);
  };
  run_pipeline([&]() -> PipelineJob {
    const auto work = std::make_shared<PlannedBatch>(PlannedBatch{source.next_batch()});
    if (work->batch.epochs.empty()) return {};
    return [&, work]() -> PipelineResult {
      plan_swaps(world, *work);
      return [&, work] {
        for (const StandingLightpath& lightpath : work->batch.new_lightpaths) observer.on_lightpath(lightpath);
        for (std::size_t i = 0; i < work->plans.size(); ++i) carry_out(work->batch.epochs[i], work->plans[i]);
      };
    };
  });

  Summary summary{.ledger = simulator.ledger(), .warnings = world.warnings};
  provisioner.summarise(summary);
  score.summarise(summary);
  for (int pair = 0; pair < std::ssize(summary.pairs); ++pair) {
    if (score.totals(pair).delivered > 0) continue;
    const StationPair ends = world.demand.pairs[pair];
    summary.pairs[pair].reason = explain_nothing(world, ends, score.totals(pair), provisioner.record_of(ends), summary);
  }
  return summary;
}

}  // namespace quesat
