#include "study/estimate.h"

#include <algorithm>
#include <boost/math/distributions/students_t.hpp>
#include <cmath>
#include <numeric>
#include <vector>

namespace quesat::study {

Estimate estimate(std::span<const double> samples) {
  const auto count = static_cast<double>(samples.size());
  const auto [least, greatest] = std::ranges::minmax(samples);
  const double mean = least == greatest ? least : std::accumulate(samples.begin(), samples.end(), 0.0) / count;
  std::vector<double> sorted(samples.begin(), samples.end());
  std::ranges::sort(sorted);
  std::array<double, 3> percentiles{};
  for (std::size_t index = 0; index < percentiles.size(); ++index) {
    const double place = kPercentiles[index].second * (count - 1);
    const auto below = static_cast<std::size_t>(place);
    percentiles[index] =
        std::lerp(sorted[below], sorted[std::min(below + 1, sorted.size() - 1)], place - std::floor(place));
  }
  if (samples.size() == 1) return {.mean = mean, .percentiles = percentiles};
  double spread = 0;
  for (const double sample : samples)
    spread = std::hypot(spread, sample - mean);  // tiny rates would underflow if squared
  const double margin = quantile(boost::math::students_t(count - 1), 0.975) * spread / std::sqrt(count * (count - 1));
  return {mean, mean - margin, mean + margin, percentiles};
}

}  // namespace quesat::study
