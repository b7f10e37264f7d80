#include "formats/ground/metar.h"

#include <algorithm>
#include <utility>

#include "core/fail.h"
#include "core/text.h"
#include "formats/text/dates.h"
#include "formats/text/numbers.h"

namespace quesat::formats {
namespace {

bool begins_report(std::string_view airport, std::string_view time) {
  return airport.size() == 4 && time.size() == 7 && time.back() == 'Z' && parse_whole(time.substr(0, 6));
}

}  // namespace

std::optional<double> reported_time_of_day_s(std::string_view text) {
  if (text.find("Z ") == std::string_view::npos) return std::nullopt;
  const std::vector<std::string_view> words = split_words(text);
  const auto airport = std::ranges::adjacent_find(words, begins_report);
  if (airport == words.end()) return std::nullopt;
  return 3600 * parse_whole(airport[1].substr(2, 2)).value_or(0) +
         60 * parse_whole(airport[1].substr(4, 2)).value_or(0);
}

std::optional<Table> read_metar_lines(const TextFile& file) {
  const auto is_report = [&](const Row& row) {
    return std::ranges::adjacent_find(row.cells, begins_report) != row.cells.end();
  };
  if (std::ranges::none_of(split_rows(file.text, ' ', kRowsSearched), is_report)) return std::nullopt;
  std::vector<Row> reports;
  std::string date;
  bool may_go_on = false;
  for (const Row& line : split_rows(file.text, ' ')) {
    const auto airport = std::ranges::adjacent_find(line.cells, begins_report);
    for (const std::string& words : {std::string(line[0]), fmt::format("{} {}", line[0], line[1])}) {
      if (parse_stamp(words, std::nullopt)) date = words;
    }
    const bool is_other = line[0].starts_with('#') || std::ranges::count(line.cells, "TAF") > 0;
    const bool goes_on = may_go_on && date.empty() && !is_other && airport == line.cells.end();
    if (goes_on) reports.back().cells.back() += ' ' + join(line.cells, " ");
    may_go_on = (goes_on || (!is_other && airport != line.cells.end())) && !line.cells.back().ends_with('=');
    if (is_other) date.clear();
    if (airport == line.cells.end() || is_other) continue;
    const std::optional<Stamp> stamp = parse_stamp(std::exchange(date, ""), std::nullopt);
    if (!stamp)
      reject(file.place(line.line),
             "a METAR report gives no month or year; put its date before it, as in 202603011250");
    const orbit::CalendarDay day = orbit::calendar_day(stamp->reading);
    const std::string& time = airport[1];
    const bool is_of_that_day = parse_whole(time.substr(0, 2)) == day.day;
    reports.push_back({line.line,
                       {is_of_that_day ? fmt::format("{}-{}-{} {}:{}Z", day.year, day.month, day.day, time.substr(2, 2),
                                                     time.substr(4, 2))
                                       : orbit::format_utc(stamp->reading),
                        *airport, join(std::span(airport + 2, line.cells.end()), " ")}});
  }
  return Table(file, {1, {"time", "station", "metar"}}, std::move(reports));
}

}  // namespace quesat::formats
