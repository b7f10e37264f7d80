#include "optics/finite_key.h"

#include <algorithm>
#include <cmath>

#include "optics/fidelity.h"

namespace quesat::optics {

double finite_key_with_test(double sifted, double tested, double errors, double error_correction, double security) {
  constexpr double kShareOfEstimate = 0.48;
  constexpr double kShareOfCheck = 0.01;
  const double kept = sifted - tested;
  const double exponent = std::log(2.0) - 2 * std::log(kShareOfEstimate * security);
  const double test_margin = std::sqrt((kept + 1) * exponent / (2 * sifted * tested));
  if (errors + test_margin >= 0.5) return 0;
  const double most_wrong = sifted * (errors + test_margin);
  const double spread = 1 / (most_wrong + 1) + 1 / (sifted - most_wrong + 1);
  const double margin = test_margin + std::sqrt(1 + exponent / (2 * spread)) / kept;
  if (errors + margin >= 0.5) return 0;
  return kept * (1 - binary_entropy(errors + margin) - error_correction * binary_entropy(errors)) +
         std::log2(kShareOfCheck * security) + 2 * std::log2(2 * security * (1 - kShareOfCheck - 2 * kShareOfEstimate));
}

double finite_key_bits(double sifted, double errors, double error_correction, double security) {
  double best = 0;
  for (int step = 0; step < 100 && sifted >= 2; ++step) {
    const double tested = std::ceil(std::floor(sifted / 2) * std::pow(0.9, step));
    best = std::max(best, finite_key_with_test(sifted, tested, errors, error_correction, security));
  }
  return std::floor(best);
}

double finite_key_of_ebits(double ebits, double errors, double error_correction, double security) {
  return finite_key_bits(std::floor(ebits / 2), errors, error_correction, security);
}

}  // namespace quesat::optics
