#include "protocol/simulator.h"

#include "core/support.test.h"
#include "distribution/chain.test.h"
#include "distribution/instance.h"
#include "optics/fidelity.h"

namespace quesat::protocol {
namespace {

Routine routine_for(const DistributionInstance& instance) {
  return make_routine(distribution::ungraded_flows(distribute(instance)), {instance.links},
                      distribution::rules_of(instance).swap_success);
}

bool balances(const Ledger& ledger) {
  return ledger.generated + ledger.made_by_swaps ==
         ledger.used_in_swaps + ledger.delivered + ledger.discarded + ledger.stored;
}

TEST(Simulator, ConvergesOnThePlannedRate) {
  const DistributionInstance instance = distribution::chain(5, 0.5, 0.9);
  const double planned = distribute(instance).total_rate;
  const Routine routine = routine_for(instance);
  for (const auto& [slots, share, tolerance] :
       {std::tuple(10, 0.80, 0.02), {100, 0.94, 0.01}, {1000, 0.984, 0.005}, {10000, 0.993, 0.003}}) {
    const int repeats = 20 + 20000 / slots;
    double delivered = 0;
    for (int seed = 0; seed < repeats; ++seed) {
      Simulator simulator(1, seed);
      simulator.adopt(routine);
      for (int slot = 0; slot < slots; ++slot) delivered += static_cast<double>(simulator.step()[0].ebits);
    }
    EXPECT_NEAR(delivered / repeats / slots / planned, share, tolerance) << slots << " slots";
  }
}

TEST(Simulator, GeneratesOnlyWhatThePlanUses) {
  DistributionInstance instance = distribution::chain(1, 0.5, 0);
  instance.links.push_back({0, 1, 1000000000, 1e-8});
  instance.demands[0].rate = 3;
  Simulator simulator(1, 1);
  simulator.adopt(routine_for(instance));
  for (int slot = 0; slot < 20000; ++slot) simulator.step();
  EXPECT_NEAR(static_cast<double>(simulator.ledger().generated) / 20000, 3, 0.05);
  EXPECT_EQ(simulator.ledger().delivered, simulator.ledger().generated);
}

TEST(Simulator, KeepsIdleEbitsUntilAPlanWantsThem) {
  DistributionInstance instance = distribution::chain(2, 0.5, 1);
  Simulator simulator(1, 3);
  simulator.adopt(routine_for(instance));
  for (int slot = 0; slot < 500; ++slot) simulator.step();
  const Ledger before = simulator.ledger();
  ASSERT_GT(before.stored, 0);
  simulator.adopt({});
  simulator.step();
  EXPECT_EQ(simulator.ledger().stored, before.stored);

  instance.demands = {{0, 1, 1e-12}, {1, 2, 1e-12}};
  Routine deliver_halves = routine_for(instance);
  for (Routine::Kind& kind : deliver_halves.kinds) kind.uses[0].demand = 0;
  simulator.adopt(deliver_halves);
  EXPECT_EQ(simulator.step()[0].ebits, before.stored);
}

TEST(Simulator, AdoptingTheSamePlanInEverySlotChangesNoRate) {
  DistributionInstance instance = distribution::chain(2, 0.5, 0.9);
  instance.demands = {{0, 2, 0.09}, {0, 1, 0.1}, {1, 2, 0.1}};
  const Routine routine = routine_for(instance);
  Simulator simulator(3, 1);
  std::vector<double> rates(3);
  for (int slot = 0; slot < 50000; ++slot) {
    simulator.adopt(routine);
    const std::vector<Receipt>& receipts = simulator.step();
    for (int demand = 0; demand < 3; ++demand) rates[demand] += static_cast<double>(receipts[demand].ebits) / 50000;
  }
  for (int demand = 0; demand < 3; ++demand) EXPECT_NEAR(rates[demand], instance.demands[demand].rate, 0.005);
}

/// Over a two-link chain of 10 channels that succeed half the time, with swaps that succeed 90% of the time.
double mean_delivered(const Hardware& hardware) {
  Simulator simulator(1, 1, hardware);
  simulator.adopt(routine_for(distribution::chain(2, 0.5, 0.9)));
  for (int slot = 0; slot < 40000; ++slot) simulator.step();
  return static_cast<double>(simulator.ledger().delivered) / 40000;
}

TEST(Simulator, AOneSlotCutOffMatchesItsExactExpectation) {
  // E min(X, Y) is the sum over k of P(X >= k)².
  double expected = 0;
  double at_least = 1;
  double exactly = 1.0 / 1024;
  for (int k = 1; k <= 10; ++k) {
    at_least -= exactly;
    exactly *= (11.0 - k) / k;
    expected += 0.9 * at_least * at_least;
  }
  EXPECT_NEAR(mean_delivered({.lifetime_slots = 1}), expected, 0.02);
  EXPECT_NEAR(mean_delivered({.memory_sizes = {99, 0, 99}}), expected, 0.02);
  EXPECT_GT(mean_delivered({.lifetime_slots = 2}), expected + 0.2);
  EXPECT_NEAR(mean_delivered({.lifetime_slots = 1000000, .memory_sizes = {100000, 100000, 100000}}), 4.5, 0.03);
}

TEST(Simulator, FidelityMultipliesThroughSwaps) {
  for (const auto& [links, source, expected] : {std::tuple(2, 0.95, 0.903333), {4, 0.99, 0.960793}}) {
    Simulator simulator(1, 1, {optics::werner_of(source)});
    simulator.adopt(routine_for(distribution::chain(links, 1, 1)));
    const Receipt receipt = simulator.step()[0];
    EXPECT_NEAR(optics::fidelity_of(receipt.werner_sum / static_cast<double>(receipt.ebits)), expected, 1e-6);
  }
}

TEST(Simulator, BothStoredHalvesFadeAndAFadedEbitIsNotDelivered) {
  const DistributionInstance instance = distribution::chain(2, 0.25, 1);
  const std::vector<std::vector<double>> one_then_the_other{{1, 0, 0, 0}, {0, 0, 0, 1}};
  const double expected = 0.9 * 0.9 * 0.95 * std::exp(-2 * 3 / 20.0);
  for (const double floor : {expected - 1e-9, expected + 1e-9}) {
    Simulator simulator(1, 1, {0.9, 0.95, floor, 20});
    simulator.adopt(make_routine(distribution::ungraded_flows(distribute(instance)),
                                 {instance.links, one_then_the_other}, std::vector(3, 1.0)));
    for (int slot = 0; slot < 3; ++slot) EXPECT_EQ(simulator.step()[0].ebits, 0);
    const Receipt receipt = simulator.step()[0];
    EXPECT_NEAR(receipt.werner_sum, floor < expected ? 10 * expected : 0, 1e-9);
    EXPECT_EQ(simulator.ledger().under_floor, floor < expected ? 0 : 10);
  }
}

TEST(Simulator, NewEbitsMeetEachOtherBeforeTheyMeetStaleStock) {
  for (int stocked = 0; stocked < 4; ++stocked) {
    const DistributionInstance instance = distribution::chain(4, 0.25, 1);
    std::vector<std::vector<double>> successes(4, {0, 0, 1});
    successes[stocked] = {1, 0, 1};
    Simulator simulator(1, 1, {.coherence_slots = 1});
    simulator.adopt(make_routine(distribution::ungraded_flows(distribute(instance)), {instance.links, successes},
                                 std::vector(5, 1.0)));
    for (int slot = 0; slot < 2; ++slot) EXPECT_EQ(simulator.step()[0].ebits, 0);
    const Receipt receipt = simulator.step()[0];
    EXPECT_EQ(receipt.ebits, 10);
    EXPECT_EQ(receipt.werner_sum, 10);
  }
}

RC_GTEST_PROP(Simulator, TheLedgerBalancesUnderEveryOption, ()) {
  Dice dice;
  DistributionInstance instance = distribution::chain(6, 0.5, dice.between(0.3, 1));
  Hardware hardware{dice.between(0.8, 1), dice.between(0.9, 1), dice.between(0, 0.8)};
  if (dice.chance(0.5)) hardware.coherence_slots = dice.between(1, 50);
  if (dice.chance(0.5)) hardware.lifetime_slots = dice.roll(1, 6);
  if (dice.chance(0.5)) hardware.memory_sizes.assign(7, dice.roll(0, 6));
  Simulator simulator(3, dice.roll(0, 1000), hardware);
  std::int64_t delivered = 0;
  for (int plan = 0; plan < 5; ++plan) {
    for (StationLink& link : instance.links) link.success = dice.chance(0.1) ? 0 : dice.between(0, 1);
    instance.demands = {{0, dice.roll(1, 6), 3}, {dice.roll(0, 5), 6, 3}, {2, 4, dice.between(0, 2)}};
    simulator.adopt(routine_for(instance));
    for (int slot = dice.roll(0, 12); slot > 0; --slot) {
      for (const Receipt& receipt : simulator.step()) delivered += receipt.ebits;
      if (!hardware.memory_sizes.empty()) RC_ASSERT(2 * simulator.stored() <= 7 * hardware.memory_sizes[0]);
    }
    const Ledger ledger = simulator.ledger();
    RC_ASSERT(balances(ledger));
    RC_ASSERT(ledger.delivered == delivered && ledger.stored == simulator.stored());
  }
}

}  // namespace
}  // namespace quesat::protocol
