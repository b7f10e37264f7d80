#include "optics/decoy.h"

#include "core/support.test.h"

namespace quesat::optics {
namespace {

/// Overhead at 500 km, above an Earth that does not turn, in whole seconds.
Exposure overhead_pass(double zenith_loss_db, int half_window_s, double pulses_per_s = 1e8, double noise = 5e-7) {
  constexpr double kEarthKm = 6371;
  constexpr double kOrbitKm = kEarthKm + 500;
  const double turn_per_s = std::sqrt(398600.4418 / std::pow(kOrbitKm, 3));
  Exposure whole;
  for (int second = -half_window_s; second <= half_window_s; ++second) {
    const double up_km = kOrbitKm * std::cos(turn_per_s * second) - kEarthKm;
    const double range_km = std::hypot(up_km, kOrbitKm * std::sin(turn_per_s * second));
    const double survival =
        std::pow(10, -zenith_loss_db / 10) * std::pow(500 / range_km, 2) * std::pow(0.8, range_km / up_km - 1);
    whole = whole + Exposure::steady(pulses_per_s, survival, noise);
  }
  return whole;
}

constexpr DecoySettings kBright{{0.65, 0.15, 0}, {0.75, 0.18, 0.07}, 0.8};
constexpr DecoySettings kFaint{{0.65, 0.17, 0}, {0.6, 0.28, 0.12}, 0.65};
constexpr DecoySettings kFlown{};

// From SatQuMA's key function; where a weak pulse's own error rate matters, from the same formulas with it.
TEST(Decoy, GivesTheTwelveCheckValues) {
  Exposure ten_passes;
  for (int pass = 0; pass < 10; ++pass) ten_passes = ten_passes + overhead_pass(40, 120);
  const std::vector<std::tuple<Exposure, DecoySettings, DecoyHardware, double>> rows{
      {overhead_pass(25, 200), kBright, {}, 5958781.5},
      {overhead_pass(30, 200), kBright, {}, 1700291.1},
      {overhead_pass(35, 200), kFaint, {}, 225449.7},
      {overhead_pass(38, 120), kFaint, {}, 76864.2},
      {overhead_pass(40, 120), kFaint, {}, 23879.7},
      {overhead_pass(45, 120), kFaint, {}, 0},
      {ten_passes, kFaint, {}, 511821},
      {overhead_pass(30, 60), kBright, {}, 1127787.2},
      {overhead_pass(30, 200, 1e8, 5e-6), kFaint, {}, 404238.9},
      {overhead_pass(30, 136, 1e8, 1e-7), kFlown, {0.01, 0}, 413015.7},
      {overhead_pass(35, 200, 6.25e8, 2.6e-7), kFlown, {}, 932933.4},
      {overhead_pass(40, 200, 5e8, 1e-8), kBright, {0.001}, 1072721.2}};
  for (const auto& [exposure, settings, hardware, bits] : rows)
    EXPECT_NEAR(decoy_key(exposure, settings, hardware).bits, bits, 1.5);
}

TEST(Decoy, OptimisedKeysAreNoLowerThanThoseOfOtherSearches) {
  for (const auto& [loss_db, half_window_s, bits] :
       {std::tuple(25, 200, 8604102), {30, 200, 2178706}, {35, 200, 406326}, {38, 100, 114299}, {38, 200, 87495}}) {
    const Exposure pass = overhead_pass(loss_db, half_window_s);
    EXPECT_GE(decoy_key(pass, best_decoy_settings(pass, {}), {}).bits, bits) << loss_db;
  }
}

TEST(Decoy, AnEndlessBlockNearsTheCeilingWithFaintDecoys) {
  const DecoySettings nearly_all_signal{{0.8, 1e-4, 0}, {1 - 2e-6, 1e-6, 1e-6}, 1 - 1e-6};
  for (const auto& [survival, per_pulse] : {std::pair(1e-3, 2.91635e-4), {1e-4, 2.51821e-5}}) {
    EXPECT_NEAR(
        decoy_key(Exposure::steady(1e15, survival, 5e-7), nearly_all_signal, {}, BlockLength::endless).bits / 1e15,
        per_pulse, 1e-3 * per_pulse);
  }
}

RC_GTEST_PROP(Decoy, NoSettingsBeatTheBestAndNoFiniteBlockBeatsAnEndlessOne, ()) {
  Dice dice;
  const double survival = std::pow(10, dice.between(-5, -0.5));
  const Exposure block = Exposure::steady(std::pow(10, dice.between(4, 8)) / survival, survival,
                                          survival * std::pow(10, dice.between(-5, -1.5)));
  const double signal = dice.between(0.4, 0.9);
  const DecoySettings other{{dice.between(0.4, 0.9), dice.between(0.05, 0.25), 0},
                            {signal, 0.7 * (1 - signal), 0.3 * (1 - signal)},
                            dice.between(0.4, 0.95)};
  const double bits = decoy_key(block, other, {}).bits;
  RC_ASSERT(bits <= decoy_key(block, best_decoy_settings(block, {}), {}).bits);
  RC_ASSERT(bits <= decoy_key(block, other, {}, BlockLength::endless).bits);
}

}  // namespace
}  // namespace quesat::optics
