#include "distribution/tree_program.h"

#include "core/support.test.h"
#include "distribution/distributor.h"
#include "optics/fidelity.h"

namespace quesat::distribution {
namespace {

RC_GTEST_PROP(TreeProgram, BracketsTheExactSolveAndItsCutHoldsForOtherRates, ()) {
  Dice dice;
  const int count = dice.roll(2, 8);
  Rules rules{.objective = static_cast<Objective>(dice.roll(0, 2)), .most_links = dice.chance(0.3) ? 2 : 99};
  std::vector<PairRate> demands;
  for (int station = 0; station < count; ++station) {
    rules.swap_success.push_back(dice.between(0.3, 1));
    if (station == 1 || (station > 1 && dice.chance(0.5)))
      demands.push_back({dice.roll(0, station - 1), station, std::pow(10, dice.between(-4, 1))});
  }
  TreeProgram swaps(rules, demands);
  swaps.pose(rules.objective, demands);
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
    const DistributionPlan plan = Distributor(rules).plan(links, demands);
    const bool is_fair = rules.objective == Objective::fair;
    const double optimum = is_fair ? plan.least_share : plan.total_rate;
    swaps.set_supply({rules, links, {}});
    const Solution result = swaps.solve_within({});
    RC_ASSERT(result.value <= optimum * (1 + 1e-6));
    RC_ASSERT(result.value >= optimum * 0.99);
    RC_ASSERT(result.bound >= optimum * (1 - 1e-6));
    RC_ASSERT(by_cut >= (is_fair && !plan.unreachable.empty() ? 0 : optimum * (1 - 1e-6)));
    earlier = result.cut_off > 0 ? Cut() : swaps.cut();
  }
}

/// Of one ebit.
struct Made {
  double cost = 0;
  double werner = 1;
};

/// A tree over the links from `first` up to `end` of a line, with powers, swaps and purification at random.
Made random_tree(Dice& dice, const Rules& rules, std::span<const optics::LinkQuality> qualities,
                 std::span<const double> prices, int first, int end, int rounds) {
  Made made;
  if (rounds > 0 && dice.chance(0.3)) {
    const Made spent = random_tree(dice, rules, qualities, prices, first, end, rounds - 1);
    const auto [success, werner] = optics::purified(spent.werner, spent.werner);
    made = {2 * spent.cost / success, werner};
  } else if (end - first == 1) {
    const optics::Yield yield = qualities[first].at(std::pow(10, -dice.between(0, 1.5)));
    made = {prices[first] / yield.share, yield.werner > optics::kSeparableWerner + 1e-4 ? yield.werner : 0};
  } else {
    const int at = dice.roll(first + 1, end - 1);
    const Made one = random_tree(dice, rules, qualities, prices, first, at, rounds);
    const Made other = random_tree(dice, rules, qualities, prices, at, end, rounds);
    made = {(one.cost + other.cost) / rules.swap_success[at],
            one.werner * other.werner * rules.grading->rules().swap_werner};
  }
  return made;
}

RC_GTEST_PROP(GradedPricer, IsNeverUndercutAtAnyPowers, ()) {
  Dice dice;
  const int count = dice.roll(1, 5);
  const bool seeks_key = dice.chance(0.5);
  const FidelityRules fidelity{dice.between(0.96, 1),
                               dice.between(0.98, 1),
                               !seeks_key || dice.chance(0.3) ? std::optional(dice.between(0.7, 0.93)) : std::nullopt,
                               seeks_key,
                               1.16,
                               dice.roll(0, 2)};
  Rules rules{.swap_success = {1}, .grading = std::make_shared<Grading>(fidelity)};
  std::vector<optics::LinkQuality> qualities;
  std::vector<Link> links;
  std::vector<double> prices;
  for (int link = 0; link < count; ++link) {
    rules.swap_success.push_back(dice.between(0.4, 1));
    qualities.push_back({fidelity.source_werner, dice.between(0, 0.5), dice.between(0, 0.03), dice.between(0, 1e-3),
                         dice.between(0.05, 2), dice.between(0.98, 1)});
    links.push_back(rules.grading->link_of({link, link + 1, 1e3, 1e-3}, qualities.back(), false));
    RC_PRE(links.back().rate() > 0);
    prices.push_back(std::pow(10, dice.between(-1, 1)));
  }
  const Quote quote = GradedPricer(rules, links).quote(0, count, {prices}, kInfinity, 1);
  double cheapest = kInfinity;
  for (int tries = 0; tries < 1000; ++tries) {
    const Made made = random_tree(dice, rules, qualities, prices, 0, count, fidelity.most_rounds);
    cheapest = std::min(cheapest, made.cost / rules.grading->worth(made.werner));
  }
  RC_ASSERT(quote.least_cost <= cheapest);
  if (cheapest == kInfinity) return;
  RC_ASSERT(!quote.trees.empty());
  RC_ASSERT(quote.trees.front().cost <= cheapest * (fidelity.most_rounds > 0 ? 1.1 : 1.02));
  RC_ASSERT(quote.least_cost <= quote.trees.front().cost);
}

}  // namespace
}  // namespace quesat::distribution
