#pragma once

#include <map>

namespace quesat::study {

/// Wald's sequential test of whether a design passes a share of all draws. It weighs a share a little under the one
/// required against one somewhat over it, so a design that is only just enough may be turned down.
class Race {
 public:
  enum class Verdict { open, passes, fails };

  explicit Race(double chance);

  /// Of whether the design met its limits, by the position of the draw. Draws may be taken out of order: those before
  /// that it has not had count in its favour for a failure, and must all be had for a pass.
  [[nodiscard]] Verdict verdict(const std::map<int, bool>& met) const;

 private:
  /// What a pass and a failure add to the logarithm of the odds.
  double for_pass_;
  double for_failure_;
  int most_draws_;
};

/// The share of passes that is under the true one 19 times in 20, by Clopper and Pearson.
double least_likely_share(int passed, int tried);

}  // namespace quesat::study
