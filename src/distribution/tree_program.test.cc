#include "planning/joint/swap_value.h"

#include "core/support.test.h"

namespace quesat::planning::joint {
namespace {

RC_GTEST_PROP(SwapValue, BracketsStageTwoAndItsCutHoldsForOtherRates, ()) {
  Dice dice;
  const int count = dice.roll(2, 8);
  distribution::Rules rules{.objective = static_cast<Objective>(dice.roll(0, 2)),
                            .most_links = dice.chance(0.3) ? 2 : 99};
  std::vector<PairRate> demands;
  for (int station = 0; station < count; ++station) {
    rules.swap_success.push_back(dice.between(0.3, 1));
    if (station == 1 || (station > 1 && dice.chance(0.5)))
      demands.push_back({dice.roll(0, station - 1), station, std::pow(10, dice.between(-4, 1))});
  }
  SwapValue swaps(rules, demands, {});
  Cut earlier;
  for (int step = 0; step < 4; ++step) {
    std::vector<StationLink> links;
    PairTable<double> rates(count);
    double by_cut = earlier.constant;
    for (int from = 0; from < count; ++from) {
      for (int to = 0; to < from; ++to) {
        links.push_back({from, to, dice.chance(0.7) ? 1.0 : 0.0, std::pow(10, -dice.between(0, 8))});
        rates.set(from, to, links.back().capacity * links.back().success);
        by_cut += earlier.constant < kInfinity ? earlier.weights(from, to) * rates(from, to) : 0;
      }
    }
    const DistributionPlan plan = distribution::Distributor(rules).plan(links, demands);
    const bool is_fair = rules.objective == Objective::fair;
    const double optimum = is_fair ? plan.least_share : plan.total_rate;
    const SwapValue::Result result = swaps.solve(rates, 0, kInfinity);
    RC_ASSERT(result.value <= optimum * (1 + 1e-6));
    RC_ASSERT(result.value >= optimum * 0.99);
    RC_ASSERT(result.bound >= optimum * (1 - 1e-6));
    RC_ASSERT(by_cut >= (is_fair && !plan.unreachable.empty() ? 0 : optimum * (1 - 1e-6)));
    earlier = swaps.cut();
  }
}

}  // namespace
}  // namespace quesat::planning::joint
