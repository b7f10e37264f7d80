#include "trusted/simulate.h"

#include <algorithm>
#include <cmath>

#include "core/parallel.h"
#include "trusted/foresight.h"
#include "trusted/outcome.h"
#include "trusted/scheduler.h"

namespace quesat::trusted {
namespace {

/// Whole hours, with about as much work whatever the network.
double stretch_length_s(const world::World& world, const Mission& mission) {
  constexpr double kPartHours = 2e7;
  const auto stores = static_cast<double>(world.sky.link_plan.satellites.size() * world.ground.telescopes().size());
  const double parts = std::max(1.0, stores) * (50 + mission.pieces * mission.pieces / 2.0);
  return WindowFinder::kHourS * std::clamp(std::floor(kPartHours / parts), 1.0, 24.0 * 62);
}

void follow(KeyPlan plan, const Mission& mission, Account& account) {
  for (const Part& part : plan.contacts) account.make(part);
  account.promise(std::move(plan.joins));
  account.close_until(mission.run_s());
}

}  // namespace

Summary simulate(const world::World& world, const std::vector<Observer*>& observers,
                 const std::function<void(double)>& on_progress) {
  const Mission mission(world);
  const KeyMaker keys(world.settings);
  const WindowFinder finder(world, mission, keys);
  Account account(mission, keys, observers);
  Scheduler scheduler(mission, account);
  Bound bound(mission);
  ById<StationId, Outlook> outlooks(mission.stations());
  const double length_s = stretch_length_s(world, mission);
  const bool can_foresee = length_s >= mission.run_s() && finder.is_certain() && !mission.has_period_blocks;

  const auto take = [&](const std::shared_ptr<const Stretch>& stretch) {
    for (StationId station{0}; station < mission.stations(); ++station) {
      const Outlook& more = stretch->outlooks[station];
      Outlook& all = outlooks[station];
      all = {std::max(all.prospect, more.prospect), all.in_view_s + more.in_view_s, all.closed_s + more.closed_s};
    }
    if (std::optional<KeyPlan> plan = can_foresee ? plan_with_foresight(mission, keys, stretch) : std::nullopt) {
      follow(std::move(*plan), mission, account);
    } else {
      scheduler.advance(stretch);
    }
    if (on_progress) on_progress(stretch->end_s / mission.run_s());
  };
  double next_s = 0;
  run_pipeline([&]() -> PipelineJob {
    if (next_s >= mission.run_s()) return {};
    const double from_s = std::exchange(next_s, std::min(next_s + length_s, mission.run_s()));
    return [&, from_s, to_s = next_s]() -> PipelineResult {
      const auto stretch = std::make_shared<const Stretch>(finder.find(from_s, to_s));
      return [&, stretch, most = Bound::most_of(mission, *stretch)] {
        bound.add(stretch, most);
        take(stretch);
      };
    };
  });
  for (SatelliteId satellite{0}; satellite < mission.satellites; ++satellite) {
    for (StationId station{0}; station < mission.stations(); ++station) {
      const StoreId store{satellite, station};
      if (account.stores().made(store) == 0) continue;
      for (Observer* observer : observers)
        observer->on_store(store, account.stores().made(store), account.stores().held(store));
    }
  }
  return summarise(world, mission, account, bound, outlooks);
}

}  // namespace quesat::trusted
