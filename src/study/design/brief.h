#pragma once

#include <algorithm>
#include <optional>
#include <string>
#include <vector>

#include "study/design/cost.h"
#include "study/design/surrogate.h"
#include "study/metrics.h"
#include "study/study.h"

namespace quesat::study {

/// A limit on a metric: on its mean over the seeds, or on a share of single draws.
struct Requirement {
  Metric metric;
  double limit = 0;
  bool is_most = false;
  std::optional<double> chance = {};
  /// Whether more hardware is expected never to make it harder to meet. Fidelity, for one, falls with more memory.
  bool grows_with_hardware = false;

  /// The logarithm of how many times over the value meets it. A missing value is as bad as can be.
  [[nodiscard]] double score(std::optional<double> value) const;
};

/// What a design study asks for, beside its grid.
struct Brief {
  std::vector<Requirement> requirements;
  Prices prices;
  std::size_t most_designs = 0;
  std::size_t at_once = 1;

  [[nodiscard]] bool has_chance() const {
    return std::ranges::any_of(requirements, [](const Requirement& one) { return one.chance.has_value(); });
  }
};

/// Throws an InputError that names the place of a bad requirement or cost.
Brief read_brief(const Study& study);

/// The variant, and then each key of the grid.
std::vector<Axis> axes_of(const Study& study, const Brief& brief);

}  // namespace quesat::study
