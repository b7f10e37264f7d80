#include "optics/waiting.h"

#include "core/support.test.h"

namespace quesat::optics {
namespace {

constexpr double kEndlessWait = std::numeric_limits<double>::infinity();

Stream poisson_stream(double rate, Places places = {}) { return {rate, 1, 1, 1, {places, places}}; }

TEST(Waiting, TwoPoissonStreamsMeetAsTheClosedFormSays) {
  for (const auto& [a, b, longest, rate, factor] : {std::tuple(10.0, 10.0, 0.1, 6.6667, 0.90635),
                                                    {10, 10, 1, 9.5238, 0.43233},
                                                    {10, 30, 0.1, 9.8771, 0.88494},
                                                    {0.5, 0.2, 1, 0.11562, 0.42951},
                                                    {1000, 1000, 0.01, 952.38, 0.99007}}) {
    const Stream made = swap_streams(poisson_stream(a), {longest, 2}, poisson_stream(b), {longest, 2}, 1, 1).made;
    EXPECT_NEAR(made.rate, rate, 5e-5 * rate);
    EXPECT_NEAR(made.werner, factor, 1e-5);
    EXPECT_DOUBLE_EQ(made.worst_werner, std::exp(-2 * longest));
  }
}

TEST(Waiting, FourLinksAreWithinThreePerCentOfASimulation) {
  const Stream half = swap_streams(poisson_stream(10), {0.1, 2}, poisson_stream(10), {0.1, 2}, 0.9, 1).made;
  const Stream whole = swap_streams(half, {0.1, 2}, half, {0.1, 2}, 0.9, 1).made;
  EXPECT_NEAR(whole.rate, 3.09, 0.09);
  EXPECT_NEAR(whole.werner, 0.740, 0.006);
}

TEST(Waiting, AFullMemoryIsAQueueOfFiniteLength) {
  for (const double size : {1, 2, 7, 40}) {
    const Stream stream = poisson_stream(5, {.size = size});
    EXPECT_NEAR(swap_streams(stream, {kEndlessWait}, stream, {kEndlessWait}, 1, 1).made.rate,
                5 * 2 * size / (2 * size + 1), 1e-9);
  }
}

TEST(Waiting, OneModeOnEachLinkTakesAsLongAsTheLaterOfTheTwo) {
  const Meeting meeting =
      swap_streams(poisson_stream(2, {1}), {kEndlessWait, 1}, poisson_stream(3, {1}), {kEndlessWait, 1}, 1, 1);
  EXPECT_NEAR(1 / meeting.made.rate, 1.0 / 2 + 1.0 / 3 - 1.0 / 5, 1e-9);
  EXPECT_NEAR(meeting.made.werner, 0.4 * 3 / 4 + 0.6 * 2 / 3, 1e-9);
}

TEST(Waiting, ManyModesGiveWhatTheirChainOfStatesDoes) {
  constexpr double kModes = 3000;
  for (const double other_rate : {1.0, 1.002}) {
    // The weights of the queues on both sides, none of which is long enough for an ebit to expire.
    double all = 1;
    double matches = 0;
    for (const auto& [rate, service] : {std::pair(1.0, other_rate), {other_rate, 1.0}}) {
      double weight = 1;
      for (int queue = 0; queue < kModes; ++queue) {
        all += weight *= rate * (1 - queue / kModes) / service;
        matches += weight * service;
      }
    }
    const Places places{kModes, kModes};
    const Meeting meeting = swap_streams(poisson_stream(1, places), {kEndlessWait}, poisson_stream(other_rate, places),
                                         {kEndlessWait}, 1, 1);
    EXPECT_NEAR(meeting.made.rate, matches / all, 1e-4);
  }
}

TEST(Waiting, PurificationNeedsTwoPlacesAndATwinInTime) {
  EXPECT_EQ(purify_stream(poisson_stream(4, {1}), {kEndlessWait}, 1).made.rate, 0);
  EXPECT_NEAR(purify_stream(poisson_stream(4), {kEndlessWait}, 1).made.rate, 2, 1e-9);
  const double paired = 1 - std::exp(-0.4);
  EXPECT_NEAR(purify_stream(poisson_stream(4), {0.1}, 1).made.rate, 4 * paired / (1 + paired), 1e-9);
}

RC_GTEST_PROP(Waiting, MoreRoomNeverLosesAndNoMoreIsMadeThanComes, ()) {
  Dice dice;
  const auto any = [&](double low, double high) { return std::pow(10, dice.between(low, high)); };
  const std::array rates{any(-12, 9), any(-3, 3)};
  const Wait wait{any(-6, 6), any(-3, 3)};
  const auto made_with = [&](Places places) {
    return swap_streams(poisson_stream(rates[0], places), wait, poisson_stream(rates[1], places), wait, 1, 1).made;
  };
  const double modes = std::ceil(any(0, 4));
  const Stream few = made_with({modes, modes});
  RC_ASSERT(few.rate > 0 && few.rate <= made_with({}).rate * 1.001);
  RC_ASSERT(made_with({}).rate <= std::ranges::min(rates) * (1 + 1e-12));
  RC_ASSERT(few.worst_werner <= few.werner * (1 + 1e-9) && few.werner <= 1 + 1e-9);
}

}  // namespace
}  // namespace quesat::optics
