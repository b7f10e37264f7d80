#include "study/uncertainties.h"

#include <fmt/core.h>

#include <algorithm>
#include <boost/math/distributions/beta.hpp>
#include <boost/math/statistics/bivariate_statistics.hpp>
#include <boost/math/statistics/univariate_statistics.hpp>
#include <cmath>
#include <numeric>

namespace quesat::study {
namespace {

constexpr std::size_t kFewestSeeds = 8;

/// By a straight line or by steps, whichever explains more once chance is allowed for.
double explained_share(std::vector<std::pair<double, double>> points) {
  constexpr std::size_t kMostSteps = 8;
  std::ranges::stable_sort(points, {}, &std::pair<double, double>::first);
  if (points.front().first == points.back().first) return 0;
  std::vector<double> causes;
  std::vector<double> results;
  for (const auto& [cause, result] : points) {
    causes.push_back(cause);
    results.push_back(result);
  }
  const auto count = static_cast<double>(points.size());
  const auto adjusted = [&](double share, std::size_t terms) {
    return 1 - (1 - share) * (count - 1) / (count - static_cast<double>(terms));
  };
  const std::size_t steps = std::clamp<std::size_t>(points.size() / kFewestSeeds, 2, kMostSteps);
  double within_steps = 0;
  for (std::size_t step = 0; step < steps; ++step) {
    const std::span<const double> some =
        std::span(results).first((step + 1) * results.size() / steps).subspan(step * results.size() / steps);
    within_steps +=
        boost::math::statistics::variance(some.begin(), some.end()) * static_cast<double>(some.size()) / count;
  }
  return std::max(adjusted(std::pow(boost::math::statistics::correlation_coefficient(causes, results), 2), 2),
                  adjusted(1 - within_steps / boost::math::statistics::variance(results), steps));
}

}  // namespace

Uncertainties::Uncertainties(const Study& study)
    : study_(&study),
      metric_(study.asks_for_key() ? "finite_key_bits" : "delivered_per_slot"),
      shares_(study.varied.size()) {}

void Uncertainties::add(std::span<const std::optional<double>> samples) {
  std::vector<std::size_t> seeds;
  for (std::size_t seed = 0; seed < samples.size(); ++seed) {
    if (samples[seed]) seeds.push_back(seed);
  }
  if (seeds.size() < kFewestSeeds ||
      std::ranges::all_of(seeds, [&](std::size_t seed) { return samples[seed] == samples[seeds[0]]; }))
    return;
  ++groups_;
  for (std::size_t key = 0; key < shares_.size(); ++key) {
    std::vector<std::pair<double, double>> points;
    for (const std::size_t seed : seeds)
      points.emplace_back(study_->varied[key].position(study_->seeds[seed]), *samples[seed]);
    shares_[key] += explained_share(std::move(points));
  }
}

formats::Value::List Uncertainties::records() const {
  std::vector<std::size_t> keys(groups_ > 0 ? shares_.size() : 0);
  std::iota(keys.begin(), keys.end(), 0);
  std::ranges::stable_sort(keys, std::greater(), [&](std::size_t key) { return shares_[key]; });
  // With no effect at all, one study in a hundred would have a key whose line explains this much.
  const double by_chance =
      keys.empty() ? 1
                   : quantile(boost::math::beta_distribution(0.5, static_cast<double>(study_->seeds.size() - 2) / 2),
                              1 - 0.01 / static_cast<double>(keys.size()));
  formats::Value::List records;
  for (const std::size_t key : keys) {
    const double share = std::max(0.0, shares_[key] / groups_);
    const std::string& name = study_->varied[key].name();
    const bool is_clear = share > by_chance;
    const char* result = study_->asks_for_key() ? "the finite key" : "the ebits delivered";
    records.emplace_back(formats::Value::Table{
        {"key", name},
        {"metric", metric_},
        {"share", share},
        {"sentence", is_clear ? fmt::format("The draw of {} {}explains {:.0f}% of the variance of {} between seeds.",
                                            name, records.empty() ? "matters most: it " : "", 100 * share, result)
                              : fmt::format("The draw of {} moves {} too little to tell with {} seeds.", name, result,
                                            study_->seeds.size())}});
  }
  return records;
}

}  // namespace quesat::study
