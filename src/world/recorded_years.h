#pragma once

#include "world/weather_records.h"

namespace quesat::world {

/// A stretch of the run, and how much later than it the weather lies that stands for it.
struct Loan {
  formats::CloudTimeline::Stretch stretch;
  double shift_s = 0;
};

/// In order, for the whole run. Each of its days takes the same day of a recorded year. All stations take the same one,
/// so that their weather stays related. Throws an InputError if no year will do.
std::vector<Loan> borrow_years(const Settings& settings, const network::Clock& clock,
                               const ById<StationId, WeatherRecord>& records, InputReader& reader);

}  // namespace quesat::world
