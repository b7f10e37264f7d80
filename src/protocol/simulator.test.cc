#include "protocol/simulator.h"

#include "core/support.test.h"
#include "distribute/chain.test.h"
#include "distribute/instance.h"

namespace quesat::protocol {
namespace {

Routine routine_for(const DistributionInstance& instance) {
  return make_routine(distribute(instance), instance.links, swapping::swap_successes(instance));
}

bool balances(const Ledger& ledger) {
  return ledger.generated + ledger.made_by_swaps ==
         ledger.used_in_swaps + ledger.delivered + ledger.discarded + ledger.stored;
}

TEST(Simulator, ConvergesOnThePlannedRate) {
  const DistributionInstance instance = chain(5, 0.5, 0.9);
  const double planned = distribute(instance).total_rate;
  const Routine routine = routine_for(instance);
  for (const auto& [slots, share, tolerance] :
       {std::tuple(10, 0.80, 0.02), {100, 0.94, 0.01}, {1000, 0.984, 0.005}, {10000, 0.993, 0.003}}) {
    const int repeats = 20 + 20000 / slots;
    double delivered = 0;
    for (int seed = 0; seed < repeats; ++seed) {
      Simulator simulator(1, seed);
      simulator.adopt(routine);
      for (int slot = 0; slot < slots; ++slot) delivered += static_cast<double>(simulator.step()[0]);
    }
    EXPECT_NEAR(delivered / repeats / slots / planned, share, tolerance) << slots << " slots";
  }
}

TEST(Simulator, GeneratesOnlyWhatThePlanUses) {
  DistributionInstance instance = chain(1, 0.5, 0);
  instance.links.push_back({0, 1, 1000000000, 1e-8});
  instance.demands[0].rate = 3;
  Simulator simulator(1, 1);
  simulator.adopt(routine_for(instance));
  for (int slot = 0; slot < 20000; ++slot) simulator.step();
  EXPECT_NEAR(static_cast<double>(simulator.ledger().generated) / 20000, 3, 0.05);
  EXPECT_EQ(simulator.ledger().delivered, simulator.ledger().generated);
}

TEST(Simulator, KeepsIdleEbitsUntilAPlanWantsThem) {
  DistributionInstance instance = chain(2, 0.5, 1);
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
  EXPECT_EQ(simulator.step()[0], before.stored);
}

RC_GTEST_PROP(Simulator, TheLedgerBalancesAsPlansChange, ()) {
  Dice dice;
  DistributionInstance instance = chain(6, 0.5, dice.between(0.3, 1));
  Simulator simulator(3, dice.roll(0, 1000));
  std::int64_t delivered = 0;
  for (int plan = 0; plan < 5; ++plan) {
    for (StationLink& link : instance.links) link.success = dice.chance(0.1) ? 0 : dice.between(0, 1);
    instance.demands = {{0, dice.roll(1, 6), 3}, {dice.roll(0, 5), 6, 3}, {2, 4, dice.between(0, 2)}};
    simulator.adopt(routine_for(instance));
    for (int slot = dice.roll(0, 12); slot > 0; --slot) {
      for (const std::int64_t count : simulator.step()) delivered += count;
    }
    const Ledger ledger = simulator.ledger();
    RC_ASSERT(balances(ledger));
    RC_ASSERT(ledger.delivered == delivered && ledger.stored == simulator.stored());
  }
}

}  // namespace
}  // namespace quesat::protocol
