#include "study/design/race.h"

#include <algorithm>
#include <boost/math/distributions/binomial.hpp>
#include <cmath>

namespace quesat::study {

Race::Race(double chance) {
  constexpr double kFewestDraws = 150;
  const double risk = 1 - chance;
  const double bad = risk + std::min(risk / 4, 0.04);
  const double good = risk - std::min(0.6 * risk, 0.08);
  for_pass_ = std::log((1 - good) / (1 - bad));
  for_failure_ = std::log(good / bad);
  most_draws_ = static_cast<int>(std::lround(std::max(kFewestDraws, kFewestDraws / 10 / risk)));
}

Race::Verdict Race::verdict(const std::map<int, bool>& met) const {
  // Odds of 15 to 1 against; and 10 to 1 for, since a winner is still to be confirmed.
  constexpr double kToFail = -2.7;
  constexpr double kToPass = 2.3;
  double log_odds = 0;
  int had = 0;
  int drawn = 0;
  for (const auto& [position, has_met] : met) {
    log_odds += (position - drawn) * for_pass_ + (has_met ? for_pass_ : for_failure_);
    drawn = position + 1;
    if (log_odds <= kToFail) return Verdict::fails;
    if (++had == drawn && (log_odds >= kToPass || drawn == most_draws_))
      return log_odds >= 0 ? Verdict::passes : Verdict::fails;
  }
  return Verdict::open;
}

double least_likely_share(int passed, int tried) {
  return tried == 0 ? 0 : boost::math::binomial::find_lower_bound_on_p(tried, passed, 0.05);
}

}  // namespace quesat::study
