#include "formats/text/dates.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "core/text.h"
#include "formats/text/numbers.h"

namespace quesat::formats {
namespace {

/// A date that ends with its year. Unless the month is named or there are points, it needs an order.
std::optional<orbit::UtcTime> parse_year_last(std::string_view text, std::optional<DateOrder> order) {
  const std::size_t mark = text.find_first_of("/.-");
  if (mark == std::string_view::npos) return std::nullopt;
  const std::vector<std::string_view> parts = split(text, text[mark]);
  if (parts.size() != 3 || parts[2].size() != 4 || parts[0].size() > 2) return std::nullopt;
  if (const int month = month_named(parts[1]); month > 0)
    return orbit::parse_utc(fmt::format("{}-{}-{}", parts[2], month, parts[0]));
  if (parts[1].size() > 2 || (!order && text[mark] != '.')) return std::nullopt;
  const bool day_first = order == DateOrder::day_first || text[mark] == '.';
  return orbit::parse_utc(fmt::format("{}-{}-{}", parts[2], parts[day_first ? 1 : 0], parts[day_first ? 0 : 1]));
}

/// Takes it off the end of a time of day.
std::optional<TimeZone> take_zone(std::string_view& clock) {
  for (std::size_t at = 1; at < clock.size(); ++at) {
    if (std::string_view("0123456789:., ").find(clock[at]) != std::string_view::npos) continue;
    std::string_view words = clock.substr(at);
    // Go writes "+0900 JST".
    if (words.front() == '+' || words.front() == '-') words = words.substr(0, words.find_first_of(" ["));
    if (std::optional<TimeZone> zone = TimeZone::parse(words)) {
      clock = trim(clock.substr(0, at));
      return zone;
    }
  }
  return std::nullopt;
}

}  // namespace

int month_named(std::string_view word) {
  const std::string folded = word.size() > 10 ? "" : fold_name(word);
  int month = 0;
  for (const std::string_view name :
       split_words("january february march april may june july august september october november december")) {
    ++month;
    if (folded.size() >= 3 && name.starts_with(folded)) return month;
  }
  return 0;
}

std::optional<orbit::UtcTime> parse_packed_date(std::string_view text) {
  std::string digits(text.substr(0, 20));
  if (digits.size() > 9 && digits[8] == 'T') digits.erase(8, 1);
  if (digits.size() == 13 && digits[10] == ':') digits.erase(10, 1);
  if (digits.size() < 8 || digits.size() > 14 || digits.size() % 2 != 0 || digits < "19" || digits > "21" ||
      digits.find_first_not_of("0123456789") != std::string::npos)
    return std::nullopt;
  digits.resize(14, '0');
  const auto two = [&](std::size_t at) { return std::string_view(digits).substr(at, 2); };
  const auto day = orbit::parse_utc(fmt::format("{}{}-{}-{}", two(0), two(2), two(4), two(6)));
  const auto seconds = parse_time_of_day(fmt::format("{}:{}:{}", two(8), two(10), two(12)));
  return day && seconds ? std::optional(day->plus(*seconds)) : std::nullopt;
}

std::optional<double> parse_time_of_day(std::string_view text) {
  constexpr double kHalfDayS = 12 * 3600;
  const std::string half = lower_case(text.substr(text.size() - std::min<std::size_t>(2, text.size())));
  const bool has_half = half == "am" || half == "pm";
  std::string clock = replace_all(std::string(trim(text.substr(0, text.size() - (has_half ? 2 : 0)))), ",", ".");
  if (has_half && clock.find(':') == std::string::npos) clock += ":00";
  const std::optional<double> seconds = parse_clock_seconds(clock);
  if (!seconds || *seconds > 2 * kHalfDayS || parse_number(split(clock, ':')[1]) >= 60.0) return std::nullopt;
  if (!has_half) return seconds;
  if (*seconds < 3600 || *seconds >= kHalfDayS + 3600) return std::nullopt;
  return std::fmod(*seconds, kHalfDayS) + (half == "pm" ? kHalfDayS : 0);
}

std::optional<Stamp> parse_stamp(std::string_view text, std::optional<DateOrder> order) {
  constexpr std::size_t kLongest = 80;
  if (text.size() < 8 || text.size() > kLongest) return std::nullopt;
  const bool is_zulu = text.back() == 'Z';
  if (const auto packed = parse_packed_date(text.substr(0, text.size() - (is_zulu ? 1 : 0))))
    return Stamp{*packed, is_zulu ? std::optional(TimeZone()) : std::nullopt};
  std::size_t end = text.find_first_of(" _T", 6);
  if (end == std::string_view::npos) end = text.size();
  const std::string_view date = text.substr(0, end - (text[end - 1] == ',' ? 1 : 0));
  std::optional<orbit::UtcTime> day = orbit::parse_utc(date);
  if (!day) day = date.size() == 8 && parse_whole(date) ? parse_packed_date(date) : parse_year_last(date, order);
  std::string_view clock = trim(text.substr(std::min(end + 1, text.size())));
  if (!day || clock.empty()) return day ? std::optional(Stamp{*day}) : std::nullopt;
  const std::optional<TimeZone> zone = take_zone(clock);
  const auto seconds = parse_time_of_day(clock.size() == 2 ? std::string(clock) + ":00" : std::string(clock));
  return seconds ? std::optional(Stamp{day->plus(*seconds), zone}) : std::nullopt;
}

std::optional<orbit::UtcTime> parse_spreadsheet_date(std::string_view text, DateOrder order) {
  if (!parse_year_last(text.substr(0, text.find_first_of(" ,")), order)) return std::nullopt;
  const std::optional<Stamp> stamp = parse_stamp(text, order);
  return stamp ? std::optional(stamp->zone.value_or(TimeZone()).instant_of(stamp->reading)) : std::nullopt;
}

std::optional<DateOrder> date_order_of(std::span<const std::string_view> cells) {
  bool day_fits = true;
  bool month_fits = true;
  bool differ = false;
  for (const std::string_view cell : cells) {
    const auto by_day = parse_spreadsheet_date(cell, DateOrder::day_first);
    const auto by_month = parse_spreadsheet_date(cell, DateOrder::month_first);
    day_fits = day_fits && (by_day || !by_month);
    month_fits = month_fits && (by_month || !by_day);
    differ = differ || by_day != by_month;
  }
  if (differ && day_fits == month_fits) return std::nullopt;
  return day_fits ? DateOrder::day_first : DateOrder::month_first;
}

}  // namespace quesat::formats
