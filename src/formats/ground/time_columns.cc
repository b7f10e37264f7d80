#include "formats/ground/time_columns.h"

#include <algorithm>
#include <cmath>
#include <set>
#include <utility>

#include "core/fail.h"
#include "core/text.h"
#include "formats/text/measure.h"
#include "formats/text/numbers.h"

namespace quesat::formats {
namespace {

const Headings kStartStems{
    "validtime", "time",      "start", "starttime", "timestamp",       "datetime", "startdate",  "date",      "t",
    "valid",     "validfrom", "begin", "begintime", "observationtime", "obstime",  "reporttime", "messdatum", "datum",
    "yyyymmdd",  "dt",        "epoch", "day"};
const Headings kEndStems{"end", "endtime", "enddate", "until", "stop", "stoptime", "validto", "validuntil"};
const Headings kHourStems{"hour", "hours", "hr", "hh", "hhmm", "hrmn", "uhrzeit", "starthour", "hora"};
const Headings kElapsedUnits{"seconds", "ts", "minute", "minutes", "hour", "hours"};
const Headings kYears{"year", "yyyy", "yr", "ano"};
const Headings kDaysOfMonth{"day", "dy", "dd", "dia"};
const Headings kDaysOfYear{"doy", "dayofyear"};
const Headings kOffsets{"utcoffsetseconds", "utcoffsets", "utcoffsetminutes", "utcoffsetmin", "utcoffsethours",
                        "utcoffseth",       "utcoffset",  "gmtoffset",        "tzoffset",     "timezoneoffset"};
const Headings kZones{"timezone", "tz", "localtimezone", "timezonename", "timezoneabbreviation"};
constexpr Range kElapsed{0, 1e10};

std::optional<double> figure_in(std::string_view cell) {
  return parse_number(replace_all(std::string(cell), ",", "."));
}

std::string_view first_cell(const Table& table, int column) {
  const auto row = std::ranges::find_if(table.rows(), [&](const Row& one) { return !is_missing(one[column]); });
  return row == table.rows().end() ? std::string_view() : (*row)[column];
}

/// Whether it is a date with no time of day; perhaps in a spreadsheet's days.
bool holds_days(const Table& table, const TimeHeading& heading) {
  const std::string_view cell = first_cell(table, heading.column);
  if (parse_whole(cell) && cell.size() == 5) return heading.stem.ends_with("date");
  const auto is_midnight = [&](const Row& row) {
    const auto stamp = parse_stamp(row[heading.column], DateOrder::day_first);
    return !stamp || stamp->reading.microseconds % 86400000000 == 0;
  };
  return (parse_stamp(cell, DateOrder::day_first) || parse_stamp(cell, DateOrder::month_first)) &&
         std::ranges::all_of(table.rows(), is_midnight);
}

}  // namespace

bool heads_times(const Row& row) {
  return find_column(row, kElapsedUnits) >= 0 || !find_time_headings(row, kStartStems).empty() ||
         (find_column(row, kYears) >= 0 && (find_column(row, kDaysOfMonth) >= 0 || find_column(row, kDaysOfYear) >= 0));
}

TimeColumns::TimeColumns(const Table& table, int column)
    : table_(&table),
      start_{.main = {column}},
      offset_(table, kOffsets),
      zone_(table, kZones),
      longitude_(table, {"longitude", "lon", "lng"}),
      assumed_(offset_.found() || zone_.found() ? TimeHeading() : zone_in_preamble(table)) {
  settle(start_);
}

TimeColumns::TimeColumns(const Table& table, bool may_use_from_and_to) : TimeColumns(table, -1) {
  start_ = find_layout(kStartStems, kHourStems);
  end_ = find_layout(kEndStems, {"endhour"});
  const Row& header = table.header();
  if (start_.clock.column < 0 && may_use_from_and_to)
    start_ = found() ? find_layout(kStartStems, {"from"}) : find_layout({"from"}, {});
  if (end_.main.column < 0 && may_use_from_and_to) end_ = find_layout({"to"}, {});
  if (const int year = find_column(header, kYears); year >= 0) {
    const Layout parts{{year},
                       find_column(header, {"month", "mo", "mm", "mes"}),
                       find_column(header, kDaysOfMonth),
                       find_column(header, kDaysOfYear)};
    const bool has_whole_dates = parse_stamp(first_cell(table, start_.main.column), DateOrder::day_first).has_value();
    if (!has_whole_dates && (parts.day_of_year >= 0 || (parts.month >= 0 && parts.day >= 0))) {
      std::vector<TimeHeading> clocks = find_time_headings(header, kHourStems);
      if (clocks.empty()) clocks = find_time_headings(header, {"time"});
      start_ = parts;
      if (!clocks.empty()) start_.clock = clocks.front();
    }
  }
  if (start_.clock.column >= 0) start_.minute = find_column(header, {"minute", "min", "mi", "minuto"});
  if (!found()) {
    start_.main = {table.column(kElapsedUnits)};
    start_.main.unit_s = parse_unit(header[start_.main.column], Dimension::time).value_or(kSecond).size;
  }
  // With one date for both, an end is a time of day too.
  const std::string_view first_end = first_cell(table, end_.main.column);
  if (start_.clock.column >= 0 && end_.clock.column < 0 &&
      (parse_time_of_day(first_end) || figure_in(first_end).value_or(kInfinity) <= 2400)) {
    const TimeHeading clock = end_.main;
    (end_ = start_).clock = clock;
  }
  if (const auto durations = find_time_headings(header, {"duration"}); !durations.empty())
    duration_ = durations.front();
  for (TimeHeading* other : {&duration_, &end_.main}) {
    if (!other->unit_s) other->unit_s = start_.main.unit_s;
  }
  settle(start_);
  settle(end_);
}

TimeColumns::Layout TimeColumns::find_layout(Headings stems, Headings hours) const {
  std::vector<TimeHeading> all = find_time_headings(table_->header(), stems);
  for (const TimeHeading& one : all) {
    if (std::ranges::count(table_->header().cells, table_->header()[one.column]) > 1)
      reject(table_->place(table_->header()), "two columns are headed '{}'", table_->header()[one.column]);
  }
  // A column of weekdays is headed "day" too.
  std::erase_if(all, [&](const TimeHeading& one) {
    const std::string_view cell = first_cell(*table_, one.column);
    return !cell.empty() && cell.find_first_of("0123456789") == std::string_view::npos &&
           (all.size() > 1 || one.stem == "day" || one.stem == "valid");
  });
  if (all.empty()) return {};
  const auto is_clock = [&](const TimeHeading& one) {
    const std::string_view cell = first_cell(*table_, one.column);
    return !parse_stamp(cell, DateOrder::day_first) && !parse_stamp(cell, DateOrder::month_first) &&
           !(figure_in(cell) > 2400.0) && (!one.unit_s || one.unit_s == 3600.0);
  };
  const auto day = std::ranges::find_if(all, [&](const TimeHeading& one) { return holds_days(*table_, one); });
  std::vector<TimeHeading> clocks = find_time_headings(table_->header(), hours);
  std::ranges::copy_if(all, std::inserter(clocks, clocks.begin()),
                       [&](const TimeHeading& one) { return one.stem != "day" && is_clock(one); });
  if (day != all.end() && !clocks.empty()) return {.main = *day, .clock = clocks.front()};
  Layout layout{all.front()};
  if (layout.main.stem == "day" && !layout.main.unit_s && day == all.end()) {
    layout.main.unit_s = orbit::kSecondsPerDay;
    if (!clocks.empty()) layout.clock = clocks.front();
  }
  return layout;
}

void TimeColumns::settle(Layout& layout) {
  if (layout.main.column < 0) return;
  std::vector<std::string_view> cells;
  double latest_clock = 0;
  for (const Row& row : table_->rows()) {
    latest_clock = std::max(latest_clock, figure_in(row[layout.clock.column]).value_or(0));
    cells.push_back(row[layout.main.column]);
    layout.has_hhmm =
        layout.has_hhmm || (parse_whole(row[layout.clock.column]) && row[layout.clock.column].size() > 2 &&
                            row[layout.clock.column].find('.') == std::string_view::npos);
  }
  if (!layout.main.order) layout.main.order = date_order_of(cells);
  if (const auto unit = parse_unit(table_->units()[layout.main.column], Dimension::time))
    layout.main.unit_s = unit->size;
  if (layout.month < 0 && layout.day_of_year < 0) settle_numbers(layout);
  layout.has_day_fractions = layout.numbers == Numbers::spreadsheet_days && latest_clock < 1;
}

/// Times from the start of a run begin near 0. Those that all lie where the numbers of some calendar do are its dates.
void TimeColumns::settle_numbers(Layout& layout) {
  constexpr double kEarliestUnixS = 2.8e8;
  constexpr Range kSpreadsheetDays{18000, 60000};
  TimeHeading& heading = layout.main;
  std::set<double> numbers;
  bool are_packed = true;
  bool has_long_fraction = false;
  bool are_whole_minutes = true;
  for (const Row& row : table_->rows()) {
    const std::string_view cell = row[heading.column];
    const std::optional<double> number = figure_in(cell);
    if (!number) continue;
    numbers.insert(*number);
    are_packed = are_packed && parse_packed_date(cell);
    has_long_fraction = has_long_fraction || (*number != std::floor(*number) && cell.size() > 9);
    are_whole_minutes = are_whole_minutes && std::abs(std::remainder(*number * orbit::kSecondsPerDay, 60)) < 5;
  }
  if (numbers.empty()) return;
  const double least = *numbers.begin();
  const bool is_unix =
      heading.epoch == orbit::UtcTime{} ||
      (!heading.epoch && least * heading.unit_s.value_or(1) >= kEarliestUnixS && heading.unit_s.value_or(1) <= 1);
  const bool steps_by_days = numbers.size() > 2 && *numbers.rbegin() - least < static_cast<double>(numbers.size());
  if (are_packed && !heading.epoch && !heading.unit_s) {
    layout.numbers = Numbers::packed_dates;
  } else if (is_unix || heading.epoch) {
    layout.numbers = Numbers::since_epoch;
    double unit_s = 1;
    while (!heading.unit_s && least * unit_s > 1000 * kEarliestUnixS) unit_s /= 1000;
    heading.unit_s = heading.unit_s.value_or(unit_s);
  } else if (!heading.unit_s && kSpreadsheetDays.holds(least) && kSpreadsheetDays.holds(*numbers.rbegin()) &&
             (heading.stem.find("date") != std::string::npos || steps_by_days ||
              (has_long_fraction && are_whole_minutes))) {
    layout.numbers = Numbers::spreadsheet_days;
    note("times are read as a spreadsheet's serial dates; if they are seconds from the start, head them time_s");
  }
}

std::vector<int> TimeColumns::columns() const {
  std::vector<int> used{duration_.column, offset_.column(), zone_.column()};
  for (const Layout* one : {&start_, &end_})
    used.insert(used.end(), {one->main.column, one->month, one->day, one->day_of_year, one->clock.column, one->minute});
  return used;
}

void TimeColumns::note(const std::string& text) {
  if (const std::string line = within(table_->file_name(), text); std::ranges::count(notes_, line) == 0)
    notes_.push_back(line);
}

std::optional<Stamp> TimeColumns::date_of(const Layout& layout, const Row& row) const {
  const std::string_view cell = row[layout.main.column];
  if (layout.month >= 0 || layout.day_of_year >= 0) {
    const auto part = [&](int column) { return parse_whole(row[column]).value_or(month_named(row[column])); };
    const std::string date =
        layout.month >= 0 && layout.day >= 0
            ? fmt::format("{}-{:02}-{:02}", part(layout.main.column), part(layout.month), part(layout.day))
            : fmt::format("{}-{:03}", part(layout.main.column), part(layout.day_of_year));
    const std::optional<orbit::UtcTime> day = orbit::parse_utc(date);
    if (!day) reject(table_->place(row), "there is no date {}", date);
    return Stamp{*day};
  }
  const std::optional<double> number = figure_in(cell);
  if (!number || layout.numbers == Numbers::packed_dates) return parse_stamp(cell, layout.main.order);
  if (layout.numbers == Numbers::since_epoch) {
    const double seconds = Range{-2e11, 2e11}.require(*number * layout.main.unit_s.value_or(1),
                                                      within(table_->place(row), "time in seconds"));
    return Stamp{layout.main.epoch.value_or(orbit::UtcTime{}).plus(seconds), TimeZone()};
  }
  if (layout.numbers == Numbers::elapsed) return std::nullopt;
  // A day's fourth decimal is nine seconds.
  const double seconds = *number * orbit::kSecondsPerDay;
  const double on_the_minute = 60 * std::round(seconds / 60);
  return Stamp{orbit::utc_midnight(1899, 12, 30)
                   .plus(std::abs(seconds - on_the_minute) < 5 ? on_the_minute : std::round(seconds))};
}

double TimeColumns::time_of_day_s(const Layout& layout, const Row& row, Stamp& stamp) const {
  const std::string_view cell = row[layout.clock.column];
  if (cell.empty()) return 0;
  const double minutes =
      layout.minute < 0 || row[layout.minute].empty() ? 0 : table_->number(row, layout.minute, {0, 60}, "minute");
  if (const std::optional<double> number = figure_in(cell)) {
    if (layout.has_day_fractions) return std::round(*number * orbit::kSecondsPerDay);
    const double hours = layout.has_hhmm ? std::floor(*number / 100) + std::fmod(*number, 100) / 60 : *number;
    if (hours >= 0 && hours <= 24 && (!layout.has_hhmm || std::fmod(*number, 100) < 60))
      return 3600 * hours + 60 * minutes;
  } else if (const auto whole = parse_stamp(fmt::format("1970-01-01 {}", cell), std::nullopt)) {
    if (whole->zone) stamp.zone = whole->zone;
    return whole->reading.seconds_since({});
  }
  reject(table_->place(row), "'{}' is not a time of day", cell);
}

double TimeColumns::elapsed_s(const TimeHeading& heading, const Row& row) const {
  const std::string_view cell = row[heading.column];
  if (const std::optional<double> seconds = parse_clock_seconds(cell))
    return kElapsed.require(*seconds, table_->place(row));
  if (cell.find_first_of(":/") != std::string_view::npos || std::ranges::count(cell, '-') > 1 ||
      std::ranges::count(cell, '.') > 1)
    reject(table_->place(row),
           "time '{}' is not clear; give seconds from the start, or a time such as 2026-01-31T13:00:00Z", cell);
  if (!heading.unknown.empty())
    reject(table_->place(table_->header()), "the unit '{}' of the column '{}' is not known", heading.unknown,
           table_->header()[heading.column]);
  return Measure(*table_, heading.column)
      .read(row, kSecond, kElapsed, "time", Unit{Dimension::time, heading.unit_s.value_or(1)})
      .value_or(0);
}

TimeZone TimeColumns::stated_zone(const Attribute& source, const Row& row) const {
  const std::string_view cell = source.at(row);
  const std::string heading = fold_name(source.heading());
  const auto unit = heading.starts_with("utcoffset") ? parse_unit(heading.substr(9), Dimension::time) : std::nullopt;
  if (const auto zone = unit && figure_in(cell) ? std::nullopt : TimeZone::parse(cell)) return *zone;
  if (const auto number = parse_clock_seconds(cell) ? parse_clock_seconds(cell) : figure_in(cell)) {
    const double size = std::abs(*number);
    const double ahead_s =
        *number * (!figure_in(cell) ? 1 : (unit ? unit->size : (size <= 14 ? 3600 : (size <= 840 ? 60 : 1))));
    if (std::abs(ahead_s) <= 14 * 3600 && std::fmod(ahead_s, 900) == 0) return TimeZone(ahead_s);
  }
  reject(table_->place(row),
         "the time zone '{}' is not clear; give an offset from UTC, such as +09:00, or a name such as Asia/Tokyo",
         cell);
}

TimeZone TimeColumns::zone_of(const Layout& layout, const Row& row) {
  const std::array headings{&layout.clock, &layout.main, &std::as_const(start_).clock, &std::as_const(start_).main};
  for (const TimeHeading* heading : headings) {
    if (heading->zone) return *heading->zone;
  }
  // An offset comes before a zone's name, as Open-Meteo keeps one offset through the changes of the clocks.
  for (const Attribute* source : {&offset_, &zone_}) {
    if (is_missing(source->at(row))) continue;
    const auto known = zones_.find(source->at(row));
    return known != zones_.end() ? known->second
                                 : zones_.emplace(source->at(row), stated_zone(*source, row)).first->second;
  }
  for (const TimeHeading* heading : {headings[0], headings[1], headings[2], headings[3], &std::as_const(assumed_)}) {
    if (!heading->unknown.empty())
      reject(table_->place(table_->header()), "the time zone '{}' is not clear; give an offset from UTC, such as UTC+9",
             heading->unknown);
  }
  if (assumed_.zone || (!assumed_.is_local && std::ranges::none_of(headings, &TimeHeading::is_local)))
    return assumed_.zone.value_or(TimeZone());
  const std::optional<double> longitude_deg = parse_degrees(longitude_.at(row), Axis::longitude);
  if (!longitude_deg || std::abs(*longitude_deg) > 360)
    reject(table_->place(row),
           "the time is local, but in what time zone? Add a column utc_offset_hours or timezone, or give UTC");
  if (notes_.empty() || !notes_.back().ends_with("UTC"))
    note(
        "times are local, and are taken as an hour ahead for each 15° east, as solar time is; for a civil time zone, "
        "add a column utc_offset_hours or give UTC");
  return TimeZone(3600 * std::round(std::remainder(*longitude_deg, 360) / 15));
}

Moment TimeColumns::read(const Layout& layout, const Row& row) {
  if (row[layout.main.column].empty()) return {};
  std::optional<Stamp> stamp = date_of(layout, row);
  Stamp unused;
  const double clock_s = time_of_day_s(layout, row, stamp ? *stamp : unused);
  if (!stamp) return {.after_s = elapsed_s(layout.main, row) + clock_s};
  const TimeZone zone = stamp->zone ? *stamp->zone : zone_of(layout, row);
  const orbit::UtcTime reading = stamp->reading.plus(clock_s);
  return {zone.instant_of(reading), 0, zone.repeat_s(reading)};
}

std::optional<Moment> TimeColumns::end_of(const Row& row, const Moment& start) {
  const bool shares_date = end_.main.column == start_.main.column;
  if (is_missing(row[shares_date ? end_.clock.column : end_.main.column]))
    return is_missing(row[duration_.column]) ? std::nullopt : std::optional(start.plus(elapsed_s(duration_, row)));
  Moment end = read(end_, row);
  if (end.time.has_value() != start.time.has_value())
    reject(table_->place(row), "of the start and the end, one is a date and the other is not");
  if (shares_date && end.seconds_since({}) < start.seconds_since({})) end = end.plus(orbit::kSecondsPerDay);
  if (end.seconds_since({}) < start.seconds_since({})) reject(table_->place(row), "the end is before the start");
  if (end.time && end_.clock.column < 0 && row[end_.main.column].size() <= 10 &&
      parse_stamp(row[end_.main.column], end_.main.order) && !figure_in(row[end_.main.column])) {
    if (end.time == start.time)
      reject(table_->place(row), "the spell has no length, as it ends when that day begins; give the next day");
    note("a spell whose end is a date ends when that day begins");
  }
  return end;
}

}  // namespace quesat::formats
