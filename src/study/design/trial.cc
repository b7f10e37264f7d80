#include "study/design/trial.h"

#include <algorithm>

namespace quesat::study {

std::map<std::string, Estimate> estimates_of(const Outcomes& outcomes) {
  std::map<std::string, std::vector<double>> samples;
  for (const Outcome* outcome : outcomes) {
    for (const auto& [name, value] : outcome->metrics) samples[name].push_back(value);
  }
  std::map<std::string, Estimate> estimates;
  for (const auto& [name, values] : samples) {
    if (values.size() == outcomes.size()) estimates[name] = estimate(values);
  }
  return estimates;
}

double score_of_means(std::span<const Requirement> requirements, const Outcomes& outcomes) {
  double score = kInfinity;
  for (const Requirement& requirement : requirements) {
    std::vector<double> values;
    for (const Outcome* outcome : outcomes) {
      if (const auto found = outcome->metrics.find(requirement.metric.name); found != outcome->metrics.end())
        values.push_back(found->second);
    }
    score = std::min(score, requirement.score(values.size() == outcomes.size() ? std::optional(estimate(values).mean)
                                                                               : std::nullopt));
  }
  return score;
}

}  // namespace quesat::study
