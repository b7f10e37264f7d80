#pragma once

#include <array>
#include <optional>
#include <span>
#include <utility>

namespace quesat::study {

/// A mean and its 95% interval by Student's t, which one sample does not have.
struct Estimate {
  double mean = 0;
  std::optional<double> low;
  std::optional<double> high;
  /// Of the samples themselves, in the order of kPercentiles.
  std::array<double, 3> percentiles{};
};

inline constexpr std::array<std::pair<const char*, double>, 3> kPercentiles{
    {{"p05", 0.05}, {"p50", 0.5}, {"p95", 0.95}}};

/// There must be at least one sample.
Estimate estimate(std::span<const double> samples);

}  // namespace quesat::study
