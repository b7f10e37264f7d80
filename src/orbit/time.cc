#include "orbit/time.h"

#include <erfa.h>
#include <fmt/core.h>

#include <chrono>
#include <cmath>

namespace quesat::orbit {
namespace {

namespace chrono = std::chrono;

/// Reads a time stamp from left to right.
class Cursor {
 public:
  explicit Cursor(std::string_view text) : rest_(text) {}

  [[nodiscard]] bool done() const { return rest_.empty(); }
  [[nodiscard]] std::size_t digits_ahead() const {
    return std::min(rest_.find_first_not_of("0123456789"), rest_.size());
  }
  bool skip(std::string_view word) {
    const bool present = rest_.starts_with(word);
    if (present) rest_.remove_prefix(word.size());
    return present;
  }
  /// The next `count` digits, or -1.
  int number(std::size_t count) {
    if (digits_ahead() < count) return -1;
    int value = 0;
    for (const char digit : rest_.substr(0, count)) value = value * 10 + (digit - '0');
    rest_.remove_prefix(count);
    return value;
  }
  int short_number() { return number(digits_ahead() == 1 ? 1 : 2); }

 private:
  std::string_view rest_;
};

std::optional<UtcTime> read_date(Cursor& cursor) {
  const auto separator = [&] { return cursor.skip("-") || cursor.skip("/"); };
  const int year = cursor.number(4);
  if (year < 0 || !separator()) return std::nullopt;
  if (cursor.digits_ahead() == 3) {
    const int day = cursor.number(3);
    if (day < 1 || day > (chrono::year(year).is_leap() ? 366 : 365)) return std::nullopt;
    return utc_midnight(year, 1, 1).plus((day - 1) * kSecondsPerDay);
  }
  const int month = cursor.short_number();
  const int day = separator() ? cursor.short_number() : -1;
  if (month < 1 || day < 1 || !(chrono::year(year) / month / day).ok()) return std::nullopt;
  return utc_midnight(year, month, day);
}

std::optional<double> read_time_of_day(Cursor& cursor) {
  const int hour = cursor.short_number();
  const int minute = cursor.skip(":") ? cursor.number(2) : -1;
  double second = cursor.skip(":") ? cursor.number(2) : 0;
  if (hour < 0 || hour > 23 || minute < 0 || minute > 59 || second < 0 || second > 60) return std::nullopt;
  if (cursor.skip(".") || cursor.skip(",")) {
    double place = 1;
    while (cursor.digits_ahead() > 0) second += cursor.number(1) * (place /= 10);
  }
  cursor.skip(" ");
  double offset_minutes = 0;
  if (const bool east = cursor.skip("+"); east || cursor.skip("-")) {
    const int hours = cursor.number(2);
    cursor.skip(":");
    const int minutes = cursor.done() ? 0 : cursor.number(2);
    if (hours < 0 || minutes < 0) return std::nullopt;
    offset_minutes = (east ? 1 : -1) * (hours * 60 + minutes);
  } else if (!cursor.skip("Z") && !cursor.skip("z")) {
    cursor.skip("UTC");
  }
  return (hour * 60 + minute - offset_minutes) * 60 + second;
}

/// With a fraction of `digits` places, cut off.
std::string format_with(UtcTime time, int digits) {
  const chrono::sys_time<chrono::microseconds> instant{chrono::microseconds(time.microseconds)};
  const auto midnight = chrono::floor<chrono::days>(instant);
  const chrono::year_month_day date(midnight);
  const chrono::hh_mm_ss clock(instant - midnight);
  const std::string fraction = fmt::format(".{:06}", clock.subseconds().count());
  return fmt::format("{:04}-{:02}-{:02}T{:02}:{:02}:{:02}{}Z", static_cast<int>(date.year()),
                     static_cast<unsigned>(date.month()), static_cast<unsigned>(date.day()), clock.hours().count(),
                     clock.minutes().count(), clock.seconds().count(), fraction.substr(0, digits > 0 ? digits + 1 : 0));
}

}  // namespace

UtcTime UtcTime::plus(double seconds) const { return {microseconds + std::llround(seconds * 1e6)}; }

UtcTime utc_midnight(int year, int month, int day) {
  const chrono::sys_days date(chrono::year(year) / month / day);
  return {chrono::microseconds(date.time_since_epoch()).count()};
}

CalendarDay calendar_day(UtcTime time) {
  const chrono::year_month_day date(
      chrono::sys_days(chrono::floor<chrono::days>(chrono::microseconds(time.microseconds))));
  return {static_cast<int>(date.year()), static_cast<int>(static_cast<unsigned>(date.month())),
          static_cast<int>(static_cast<unsigned>(date.day()))};
}

std::optional<UtcTime> parse_utc(std::string_view text) {
  Cursor cursor(text);
  const std::optional<UtcTime> midnight = read_date(cursor);
  if (!midnight || cursor.done()) return midnight;
  if (!cursor.skip("T") && !cursor.skip(" ")) return std::nullopt;
  const std::optional<double> seconds = read_time_of_day(cursor);
  if (!seconds || !cursor.done()) return std::nullopt;
  return midnight->plus(*seconds);
}

std::string format_utc(UtcTime time) { return format_with(time, time.microseconds % 1000000 == 0 ? 0 : 6); }

std::string format_utc_milliseconds(UtcTime time) { return format_with(time.plus(0.0005), 3); }

double sidereal_angle(UtcTime time) {
  constexpr std::int64_t kMicrosecondsPerDay = 86400000000;
  const std::int64_t days = time.microseconds / kMicrosecondsPerDay;
  const double fraction = static_cast<double>(time.microseconds - days * kMicrosecondsPerDay) / kMicrosecondsPerDay;
  return eraGmst82(kJulianDateOf1970 + static_cast<double>(days), fraction);
}

}  // namespace quesat::orbit
