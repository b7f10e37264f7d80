#include "engine/scorekeeper.h"

#include "core/support.test.h"

namespace quesat::engine {
namespace {

TEST(Scorekeeper, ASurplusInOnePeriodDoesNotMakeUpForAnother) {
  const world::World world{.clock = {{}, 10, 2},
                           .ground = {.stations = {{"A"}, {"B"}}, .fibres = {{0, 1, 10, 0.1}}},
                           .demand = {.pairs = {network::StationPair(0, 1)}, .period_s = 10},
                           .swap_rules = {{1, 1}}};
  Scorekeeper score(world, {});
  for (const auto& [slot, planned, delivered] : {std::tuple(SlotId(0), 4.0, 10), {SlotId(1), 3.0, 1}}) {
    const planning::Interval interval{
        only(slot), std::make_shared<network::DemandPeriod>(network::DemandPeriod{only(slot), {{0, 1, 4}}})};
    score.begin_interval(interval, {.total_rate = planned, .deliveries = {{0, 1, planned}}});
    score.record_slot(slot, std::vector<protocol::Receipt>{{delivered, 1.0 * delivered}}, 0);
    score.end_interval(interval);
  }
  Summary summary;
  score.summarise(summary);
  EXPECT_DOUBLE_EQ(summary.served_share, (4.0 + 1) / 8);
  EXPECT_EQ(std::tuple(summary.planned_per_slot, summary.delivered_per_slot, summary.satisfaction),
            std::tuple(3.5, 5.5, 0.5));
  EXPECT_DOUBLE_EQ(summary.fibre_alone_per_slot, 1);
  EXPECT_DOUBLE_EQ(summary.key_bits_per_slot, 5.5 / 2);
}

}  // namespace
}  // namespace quesat::engine
