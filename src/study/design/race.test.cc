#include "study/design/race.h"

#include "core/support.test.h"

namespace quesat::study {
namespace {

double share_of_wins(double chance, double true_share) {
  constexpr int kRaces = 400;
  RandomStream random(1, "races");
  int wins = 0;
  for (int race = 0; race < kRaces; ++race) {
    std::map<int, bool> met;
    while (Race(chance).verdict(met) == Race::Verdict::open) met.emplace(met.size(), random.uniform() < true_share);
    wins += Race(chance).verdict(met) == Race::Verdict::passes ? 1 : 0;
  }
  return static_cast<double>(wins) / kRaces;
}

TEST(Race, TellsClearCasesApart) {
  EXPECT_LT(share_of_wins(0.9, 0.84), 0.04);
  EXPECT_GT(share_of_wins(0.9, 0.97), 0.98);
  EXPECT_LT(share_of_wins(0.5, 0.42), 0.05);
  EXPECT_GT(share_of_wins(0.5, 0.62), 0.95);
}

TEST(Race, DrawsThatAreSkippedCountForADesignButCannotPassIt) {
  EXPECT_EQ(Race(0.9).verdict({{0, false}, {1, false}, {2, false}}), Race::Verdict::fails);
  EXPECT_EQ(Race(0.9).verdict({{0, false}, {1, false}, {20, false}}), Race::Verdict::open);
  EXPECT_EQ(Race(0.9).verdict({{100, true}}), Race::Verdict::open);
}

TEST(Race, TheLeastLikelyShareOfAPerfectRecordIsARoot) {
  EXPECT_NEAR(least_likely_share(59, 59), std::pow(0.05, 1.0 / 59), 1e-9);
  EXPECT_EQ(least_likely_share(0, 20), 0);
}

}  // namespace
}  // namespace quesat::study
