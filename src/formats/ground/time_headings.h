#pragma once

#include <optional>
#include <string>
#include <vector>

#include "formats/text/dates.h"
#include "formats/text/table.h"

namespace quesat::formats {

/// What a heading such as "Date (MM/DD/YYYY)", "time_h" or "DateTimeUTC" says of its column.
struct TimeHeading {
  int column = -1;
  /// Folded, with no unit or zone.
  std::string stem;
  std::optional<double> unit_s;
  /// Of plain numbers, as in "hours since 2026-03-01".
  std::optional<orbit::UtcTime> epoch;
  std::optional<TimeZone> zone;
  /// It says so, and names no zone.
  bool is_local = false;
  std::optional<DateOrder> order;
  /// What stands in its brackets, if that is none of the above and no pattern of a date.
  std::string unknown;
};

/// The columns headed by one of `stems`: first those that name their zone, and otherwise the best match first.
std::vector<TimeHeading> find_time_headings(const Row& header, Headings stems);

/// What the lines over a table say of its time zone, as if a heading had said it.
TimeHeading zone_in_preamble(const Table& table);

}  // namespace quesat::formats
