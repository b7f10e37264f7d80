#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "study/design/brief.h"
#include "study/estimate.h"

namespace quesat::study {

/// One run of a design.
struct Outcome {
  Draw draw;
  std::size_t run = 0;
  std::map<std::string, double> metrics = {};
  /// Why it failed, and why it gave nothing.
  std::string error = {};
  std::string reason = {};
};
using Outcomes = std::vector<const Outcome*>;

/// Over the runs. A metric that some run lacks is left out.
std::map<std::string, Estimate> estimates_of(const Outcomes& outcomes);
/// That of the requirement that the means meet least well; infinite if there is none.
double score_of_means(std::span<const Requirement> requirements, const Outcomes& outcomes);

/// How a design did on draws that the search had not used.
struct Check {
  int passed = 0;
  Outcomes outcomes;
  /// Whether they began at other times than the study's own.
  bool is_shifted = false;
  /// Where requirements differ in their chance: for each but the lowest, how often those with at least that were met.
  std::map<double, int> passed_at_higher_chances = {};

  /// Those that did not end in an error.
  [[nodiscard]] Outcomes finished() const {
    Outcomes some = outcomes;
    std::erase_if(some, [](const Outcome* outcome) { return !outcome->error.empty(); });
    return some;
  }
  [[nodiscard]] int tried() const { return static_cast<int>(outcomes.size()); }
};

/// A design that has been run.
struct Trial {
  std::size_t design = 0;
  RunPosition position;
  double cost = 0;
  /// By the position of the draw among the search's.
  std::map<int, const Outcome*> outcomes = {};
  /// Whether it has led the search, and so is held to more draws.
  bool is_promoted = false;
  std::map<std::string, Estimate> metrics = {};
  /// That of the requirement that it meets least well; nothing if a run failed.
  std::optional<double> score = {};
  /// Why a run failed, or else why one gave nothing.
  std::string remark = {};
  std::optional<Check> check = {};
  /// The loss that could be added; nothing if none makes it fail.
  std::optional<double> margin_db = {};

  [[nodiscard]] Outcomes all_outcomes() const {
    Outcomes all;
    for (const auto& [draw, outcome] : outcomes) all.push_back(outcome);
    return all;
  }
  [[nodiscard]] std::optional<double> mean(const std::string& metric) const {
    const auto found = metrics.find(metric);
    return found == metrics.end() ? std::nullopt : std::optional(found->second.mean);
  }
};

}  // namespace quesat::study
