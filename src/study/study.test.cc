#include "study/study.h"

#include "core/support.test.h"
#include "study/estimate.h"
#include "study/task.h"

namespace quesat::study {
namespace {

const Study kStudy{.variants = {{"a"}, {"b", {{"fibre.channels", 2, "test"}}}},
                   .grid = {{"time.slot_s", {1, 2}}, {"fibre.attempts", {3, 4, 5}}},
                   .seeds = {8, 9}};

TEST(Study, RunsGoByVariantThenPointThenSeed) {
  const auto keys_of_run = [](std::size_t run) {
    const Settings keys = kStudy.settings(kStudy.position(run));
    return std::tuple(keys.fibre.channels, keys.time.slot_s, keys.fibre.attempts,
                      kStudy.seeds[kStudy.position(run).seed]);
  };
  EXPECT_EQ(kStudy.runs(), 24U);
  EXPECT_EQ(keys_of_run(3), std::tuple(10, 1, 4, 9));
  EXPECT_EQ(keys_of_run(18), std::tuple(2, 2, 3, 8));
}

TEST(Task, ItsIdChangesWithItsSettingsAndNotWithTheirNames) {
  Study renamed = kStudy;
  renamed.variants[0].name = "other";
  const auto id_of = [](const Study& study, int seed) { return TaskMaker(study).make(study.position(0), {seed}).id; };
  EXPECT_EQ(id_of(kStudy, 8), id_of(renamed, 8));
  EXPECT_NE(id_of(kStudy, 8), id_of(kStudy, 9));
  renamed.variants[0].algorithm_version = "1";
  EXPECT_NE(id_of(kStudy, 8), id_of(renamed, 8));
}

TEST(Estimate, FollowsStudentsTable) {
  const Estimate five = estimate(std::vector<double>{1, 2, 3, 4, 5});
  EXPECT_NEAR(five.high.value() - five.mean, 2.776 * std::sqrt(2.5 / 5), 1e-3);
  EXPECT_FALSE(estimate(std::vector<double>{1}).low);
}

}  // namespace
}  // namespace quesat::study
