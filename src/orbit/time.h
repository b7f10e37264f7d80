#pragma once

#include <compare>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace quesat::orbit {

inline constexpr double kSecondsPerDay = 86400;
inline constexpr double kJulianDateOf1970 = 2440587.5;

/// An instant in UTC. Like the element sets that it dates, it takes every day as 86,400 seconds.
struct UtcTime {
  /// Since 1970-01-01T00:00:00Z.
  std::int64_t microseconds = 0;

  auto operator<=>(const UtcTime&) const = default;
  [[nodiscard]] UtcTime plus(double seconds) const;
  [[nodiscard]] double seconds_since(UtcTime earlier) const {
    return static_cast<double>(microseconds - earlier.microseconds) * 1e-6;
  }
};

UtcTime utc_midnight(int year, int month, int day);

struct CalendarDay {
  int year = 0;
  int month = 0;
  int day = 0;
};
CalendarDay calendar_day(UtcTime time);

/// ISO 8601: a date as 2026-04-27 or 2026-117; then, optionally, "T" or a space, a time, and "Z" or an offset.
std::optional<UtcTime> parse_utc(std::string_view text);

/// "2026-01-01T00:00:00Z", with a fraction only where there is one.
std::string format_utc(UtcTime time);
/// "2026-01-01T00:00:00.000Z", rounded, for a column of a table.
std::string format_utc_milliseconds(UtcTime time);

/// The angle from the TEME frame to the Earth's own, in radians. UT1 is taken as UTC.
double sidereal_angle(UtcTime time);

}  // namespace quesat::orbit
