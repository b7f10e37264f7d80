#pragma once

#include <string>

#include "study/design/brief.h"

namespace quesat::study {

/// "32 satellites in 4 planes at 2,000 km, with 50 cm telescopes", and then whatever else the grid has chosen.
std::string design_in_words(const Study& study, const RunPosition& position);

/// A metric's value with its unit: "1.21 Mbit", "63.5%".
std::string value_in_words(const Metric& metric, double value);
/// "the finite key of the worst pair".
std::string metric_in_words(const Metric& metric);

}  // namespace quesat::study
