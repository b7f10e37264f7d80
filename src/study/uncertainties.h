#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "formats/text/value.h"
#include "study/study.h"

namespace quesat::study {

/// How much of a metric's variance between seeds each key of `[vary]` explains.
class Uncertainties {
 public:
  /// The study must outlive it.
  explicit Uncertainties(const Study& study);

  /// The one that is looked at: what the study's runs ask for.
  [[nodiscard]] const std::string& metric() const { return metric_; }
  /// Its values by seed, for one variant at one point.
  void add(std::span<const std::optional<double>> samples);

  /// Each has its key, the metric, its share and a sentence; the largest first. None if the seeds are too few.
  [[nodiscard]] formats::Value::List records() const;

 private:
  const Study* study_;
  std::string metric_;
  /// By key, summed over the groups.
  std::vector<double> shares_;
  int groups_ = 0;
};

}  // namespace quesat::study
