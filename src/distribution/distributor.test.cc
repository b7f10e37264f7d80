#include "distribution/distributor.h"

#include "core/support.test.h"
#include "distribution/chain.test.h"
#include "distribution/crowded_plan.h"
#include "distribution/full_program.h"
#include "distribution/instance.h"

namespace quesat::distribution {
namespace {

/// Link rates span `decades` orders of magnitude, and demands `demand_decades`.
DistributionInstance random_instance(Dice& dice, double decades, double demand_decades, int most_stations = 9) {
  DistributionInstance instance;
  const int stations = dice.roll(2, most_stations);
  const double density = dice.between(0.2, 1);
  const double least_success = dice.chance(0.2) ? 0.02 : 0.5;
  const bool ties = dice.chance(0.2);
  for (int i = 0; i < stations; ++i) {
    instance.stations.push_back(
        {std::to_string(i), dice.chance(0.15) ? 0 : (ties ? 1 : dice.between(least_success, 1))});
    for (int other = 0; other < i; ++other) {
      for (int copy = 0; copy < 2 && dice.chance(density); ++copy) {
        instance.links.push_back(
            {i, other, 10, std::pow(10, ties ? -dice.roll(0, static_cast<int>(decades)) : -dice.between(0, decades))});
      }
      if (dice.chance(2.5 / stations))
        instance.demands.push_back(
            {other, i, dice.chance(0.1) ? 0 : 8 * std::pow(10, -dice.between(0, demand_decades))});
    }
  }
  return instance;
}

/// No link is overdrawn, and each kind of ebit is made as fast as it is spent, both in relative terms.
void audit(const DistributionInstance& instance, const DistributionPlan& plan, Objective objective) {
  const int count = static_cast<int>(instance.stations.size());
  PairTable<double> rates(count);
  PairTable<double> made(count);
  PairTable<double> spent(count);
  for (const StationLink& link : instance.links) rates.add(link.from, link.to, link.capacity * link.success);
  for (const PairRate& link : plan.generation) {
    RC_ASSERT(link.rate <= rates(link.from, link.to) * (1 + 1e-7));
    made.add(link.from, link.to, link.rate);
  }
  for (const Swap& swap : plan.swaps) {
    made.add(swap.from, swap.to, swap.rate * instance.stations[swap.at].swap_success);
    spent.add(swap.from, swap.at, swap.rate);
    spent.add(swap.at, swap.to, swap.rate);
  }
  for (std::size_t i = 0; i < plan.deliveries.size(); ++i) {
    spent.add(plan.deliveries[i].from, plan.deliveries[i].to, plan.deliveries[i].rate);
    RC_ASSERT(objective == Objective::throughput || plan.deliveries[i].rate <= instance.demands[i].rate * (1 + 1e-7));
  }
  for (int a = 0; a < count; ++a) {
    for (int b = 0; b < a; ++b) RC_ASSERT(is_close(made(a, b), spent(a, b), 1e-9));
  }
}

double objective_of(const DistributionPlan& plan, Objective objective) {
  if (objective == Objective::throughput || objective == Objective::demand) return plan.total_rate;
  if (objective == Objective::fair || plan.least_share < 1) return plan.least_share;
  double generated = 0;
  for (const PairRate& link : plan.generation) generated += link.rate;
  return objective == Objective::least_load ? -plan.peak_load : -generated;
}

RC_GTEST_PROP(Distribute, SiftingTheFullProgramFindsTheSameTotal, ()) {
  Dice dice;
  const DistributionInstance instance = random_instance(dice, 2, 1);
  const Objective objective = dice.chance(0.5) ? Objective::throughput : Objective::demand;
  const double total = distribute(instance, objective).total_rate;
  RC_PRE(total > 0.01);
  RC_ASSERT(is_close(plan_crowded(instance, objective).value().total_rate, total, 1e-6));
}

TEST(Distribute, ChainsMatchTheClosedForm) {
  for (int links = 2; links <= 20; ++links) {
    for (const double q : {0.01, 0.5, 0.9, 1.0}) {
      for (const double success : {0.5, 1e-31}) {
        const double n = std::ceil(std::log2(links)) - 1;
        const int odd = links % 2;
        const double rate = (links - odd) * 10 * success * std::pow(q, n + 1) /
                            (2 * (links - std::pow(2, n)) + q * (std::pow(2, n + 1) - links - odd));
        EXPECT_NEAR(distribute(chain(links, success, q), Objective::throughput).total_rate / rate, 1, 1e-7)
            << links << " links, q " << q;
      }
    }
  }
  EXPECT_NEAR(distribute(chain(10, 0.1, 0.9)).total_rate, 0.697979, 1e-6);
}

RC_GTEST_PROP(Distribute, MatchesTheFullProgram, ()) {
  Dice dice;
  const DistributionInstance instance = random_instance(dice, 1.5, 2);
  const auto objective = static_cast<Objective>(dice.roll(0, 4));
  const DistributionPlan plan = distribute(instance, objective);
  audit(instance, plan, objective);

  // With no route, any least share is vacuous; what must hold is that the full program delivers nothing either.
  const bool is_empty = plan.total_rate == 0 && seeks_common_share(objective);
  const Objective aim = is_empty ? Objective::demand : objective;
  const bool falls_back = aim > Objective::fair && plan.least_share < 1;
  const double optimum =
      lp::solve_relaxed(full_program(instance, falls_back ? Objective::fair : aim).program).objective;
  RC_ASSERT(std::abs(objective_of(plan, aim) - optimum) <= 2e-6 * std::max(1.0, std::abs(optimum)));
}

RC_GTEST_PROP(Distribute, ScalesWithItsRatesOverThirtyDecades, ()) {
  Dice dice;
  DistributionInstance instance = random_instance(dice, 30, dice.chance(0.5) ? 1 : 30, 14);
  const auto objective = static_cast<Objective>(dice.roll(0, 4));
  const DistributionPlan plan = distribute(instance, objective);
  audit(instance, plan, objective);
  for (StationLink& link : instance.links) link.success *= 1e-12;
  for (PairRate& demand : instance.demands) demand.rate *= 1e-12;
  const DistributionPlan scaled = distribute(instance, objective);
  audit(instance, scaled, objective);
  RC_ASSERT(is_close(scaled.total_rate, plan.total_rate * 1e-12, objective >= Objective::fair ? 1e-4 : 1e-6));
  RC_ASSERT(objective < Objective::fair || is_close(scaled.least_share, plan.least_share));
}

RC_GTEST_PROP(Distributor, AWarmStartGivesTheSameOptimum, ()) {
  Dice dice;
  DistributionInstance instance = random_instance(dice, dice.chance(0.5) ? 2 : 25, 2, 12);
  const std::vector<StationLink> all_links = instance.links;
  const auto objective = static_cast<Objective>(dice.roll(0, 4));
  Distributor distributor(rules_of(instance, objective));
  for (int step = 0; step < 6; ++step) {
    instance.links.clear();
    for (const StationLink& link : all_links) {
      if (dice.chance(0.8)) instance.links.emplace_back(link).capacity = dice.roll(8, 10);
    }
    for (PairRate& demand : instance.demands) demand.rate *= dice.between(0.5, 2);
    const DistributionPlan warm = distributor.plan(instance.links, instance.demands);
    audit(instance, warm, objective);
    const double cold = objective_of(distribute(instance, objective), objective);
    RC_LOG() << static_cast<int>(objective) << ": warm " << objective_of(warm, objective) << ", cold " << cold << '\n';
    RC_ASSERT(is_close(objective_of(warm, objective), cold));
  }
}

/// Program (4) with a balance for each pair and each number of links, solved by Clp.
double best_total_with_short_trees(const DistributionInstance& instance, int most_links) {
  const int count = static_cast<int>(instance.stations.size());
  lp::LinearProgram program;
  program.constraints.resize(count * count * (most_links + 1), {.sense = lp::LinearProgram::Sense::equal});
  const auto add = [&](int a, int b, int links, lp::Term term) {
    program.constraints[(std::min(a, b) * count + std::max(a, b)) * (most_links + 1) + links].terms.push_back(term);
  };
  for (const StationLink& link : instance.links)
    add(link.from, link.to, 1, {program.add(lp::LinearProgram::Variable{.upper = link.capacity * link.success}), 1});
  for (int code = 0; code < count * count * count * most_links * most_links; ++code) {
    const int a = code % count;
    const int b = code / count % count;
    const int at = code / count / count % count;
    const int near = 1 + code / count / count / count % most_links;
    const int far = 1 + code / count / count / count / most_links;
    if (a >= b || at == a || at == b || near + far > most_links || instance.stations[at].swap_success == 0) continue;
    const int swap = program.add(lp::LinearProgram::Variable());
    add(a, at, near, {swap, -1});
    add(at, b, far, {swap, -1});
    add(a, b, near + far, {swap, instance.stations[at].swap_success});
  }
  for (const PairRate& demand : instance.demands) {
    const int cap = program.add(lp::LinearProgram::Constraint{.limit = demand.rate});
    for (int links = 1; links <= most_links; ++links) {
      const int delivered = program.add(lp::LinearProgram::Variable{.gain = 1});
      add(demand.from, demand.to, links, {delivered, -1});
      program.constraints[cap].terms.push_back({delivered, 1});
    }
  }
  return lp::solve_relaxed(program).objective;
}

RC_GTEST_PROP(Distributor, FindsTheBestPlanOfShortTrees, ()) {
  Dice dice;
  const DistributionInstance instance = random_instance(dice, 2, 0.3);
  const int most_links = dice.roll(1, 4);
  Distributor distributor({rules_of(instance).swap_success, Objective::demand, Resolution::each_pair, most_links});
  const DistributionPlan plan = distributor.plan(instance.links, instance.demands);
  audit(instance, plan, Objective::demand);
  RC_ASSERT(std::abs(plan.total_rate - best_total_with_short_trees(instance, most_links)) <=
            2e-6 * (1 + plan.total_rate));
  for (const GradedSwap& swap : distributor.flows(plan).swaps) RC_ASSERT(swap.from_grade + swap.to_grade <= most_links);
}

TEST(Distribute, ServesATinyPairBesideALargeOne) {
  const DistributionInstance instance{.stations = {{"A", 0.9}, {"B", 0.9}, {"C", 0.9}, {"D", 0.9}},
                                      .links = {{0, 1, 10, 0.5}, {1, 2, 10, 1e-31}, {2, 3, 10, 1e-31}},
                                      .demands = {{0, 1, 9}, {1, 3, 9}}};
  for (const Objective objective : {Objective::throughput, Objective::demand, Objective::fair}) {
    const DistributionPlan plan = distribute(instance, objective);
    EXPECT_NEAR(plan.deliveries[0].rate, 5, 1e-6);
    EXPECT_NEAR(plan.deliveries[1].rate / 0.9e-30, 1, 1e-6);
  }
}

TEST(Distribute, FairLeavesOutAPairWithNoRouteAndThenFillsUp) {
  const DistributionInstance instance{.stations = {{"A", 0}, {"B", 0}, {"C", 0}},
                                      .links = {{0, 1, 10, 0.1}, {1, 2, 10, 0.3}},
                                      .demands = {{0, 1, 4}, {1, 2, 4}, {0, 2, 4}}};
  const DistributionPlan plan = distribute(instance, Objective::fair);
  EXPECT_NEAR(plan.least_share, 0.25, 1e-8);
  EXPECT_NEAR(plan.total_rate, 4, 1e-7);
  EXPECT_NEAR(plan.shortfall, 8, 1e-7);
  EXPECT_THAT(plan.unreachable, ElementsAre(2));
}

TEST(Distribute, LeastCostTakesTheDirectLinkAndLeastLoadSpreadsOut) {
  const DistributionInstance instance{.stations = {{"A", 0}, {"B", 0.5}, {"C", 0}},
                                      .links = {{0, 2, 4, 1}, {0, 1, 4, 1}, {1, 2, 4, 1}},
                                      .demands = {{0, 2, 3}}};
  EXPECT_TRUE(distribute(instance, Objective::least_cost).swaps.empty());
  const DistributionPlan spread = distribute(instance, Objective::least_load);
  EXPECT_NEAR(spread.peak_load, 3.0 / (4 + 2), 1e-7);
  EXPECT_NEAR(spread.total_rate, 3, 1e-7);
  EXPECT_EQ(spread.shortfall, 0);
}

}  // namespace
}  // namespace quesat::distribution
