#include "engine/explain.h"

#include <algorithm>

#include "engine/lifts.h"
#include "engine/simulate.h"

namespace quesat::engine {
namespace {

template <typename Scores>
double received(const Scores& scores, const world::World& world) {
  if (world.settings.demand.unit == settings::DemandUnit::finite_key_bits)
    return scores.finite_key_bits / world.clock.slots;
  return world.settings.asks_for_key() ? scores.key_bits_per_slot : scores.delivered_per_slot;
}

}  // namespace

Summary simulate_and_explain(const world::World& world, const Observers& observers,
                             const std::function<void(double)>& on_progress, const OwnStages& own) {
  constexpr double kShareOfFirst = 0.15;
  const auto part = [&](double from, double size) {
    return [&on_progress, from, size](double share) {
      if (on_progress) on_progress(from + size * share);
    };
  };
  Summary summary = simulate(world, observers, part(0, kShareOfFirst), own);
  const std::vector<Lifted> all = lifts_of(world, summary);
  const double each = (1 - kShareOfFirst) / static_cast<double>(all.size());
  std::vector<Lift>& lifts = summary.lifts.emplace();
  for (const Lifted& lifted : all) {
    const world::World other = with_lifts(world, {&lifted, 1});
    const Summary after =
        simulate(other, {}, part(kShareOfFirst + each * static_cast<double>(lifts.size()), each), own, Trials::never);
    Lift& lift = lifts.emplace_back(
        Lift{lifted.limit, lifted.change, received(after, world) - received(summary, world), after.served_share});
    for (std::size_t pair = 0; pair < summary.pairs.size(); ++pair)
      lift.pair_gains_per_slot.push_back(received(after.pairs[pair], world) - received(summary.pairs[pair], world));
  }
  std::ranges::stable_sort(lifts, std::greater(), &Lift::gain_per_slot);
  return summary;
}

}  // namespace quesat::engine
