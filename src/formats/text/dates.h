#pragma once

#include <optional>
#include <span>
#include <string_view>

#include "formats/text/time_zone.h"

namespace quesat::formats {

enum class DateOrder { day_first, month_first };

/// "17/03/2026", "3/17/2026 6:00:00 PM" or "17.03.2026 18:00", as UTC.
std::optional<orbit::UtcTime> parse_spreadsheet_date(std::string_view text, DateOrder order);

/// 1 for "Jan" or "January", and so on; 0 for any other word.
int month_named(std::string_view word);
/// "2026030113", and likewise with 8, 12 or 14 digits; or with a "T" after the day.
std::optional<orbit::UtcTime> parse_packed_date(std::string_view text);
/// The seconds in "13:30", "1:30 PM" or "24:00".
std::optional<double> parse_time_of_day(std::string_view text);

/// A clock's reading, and its zone if the text gives one.
struct Stamp {
  orbit::UtcTime reading;
  std::optional<TimeZone> zone;
};
/// Any date of the above or of ISO 8601, and then maybe a time of day and a zone.
std::optional<Stamp> parse_stamp(std::string_view text, std::optional<DateOrder> order);

/// The order in which all such dates among the cells can be read. Nothing if both can and they differ, or neither can.
std::optional<DateOrder> date_order_of(std::span<const std::string_view> cells);

}  // namespace quesat::formats
