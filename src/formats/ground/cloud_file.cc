#include "formats/ground/cloud_file.h"

#include <algorithm>
#include <array>
#include <map>
#include <set>
#include <utility>

#include "core/fail.h"
#include "core/text.h"
#include "formats/ground/cover_reader.h"
#include "formats/ground/metar.h"
#include "formats/ground/place_columns.h"
#include "formats/text/json_table.h"
#include "formats/text/pair_headings.h"

namespace quesat::formats {
namespace {

const Headings kPlaceNames{"stationname", "name", "sitename", "site", "location", "city", "place"};
const Headings kPlaceNumbers{"station", "stationid", "stationsid", "stn", "icao", "locationid", "wmo", "estacion"};
/// Beside a name, this more likely counts the rows.
const Headings kRowNumbers{"id"};
/// Open-Meteo lists each of its places first.
constexpr std::size_t kRowsOverWeather = 250;

bool heads_spells(const Row& row) {
  return !find_time_headings(row, {"end", "endtime", "until", "to"}).empty() &&
         (find_column(row, kPlaceNames) >= 0 || find_column(row, kPlaceNumbers) >= 0) &&
         !find_time_headings(row, {"start", "starttime", "from"}).empty();
}

bool heads_record(const Row& row) {
  return row.cells.size() > 1 && heads_cover(row) && (heads_times(row) || heads_spells(row));
}

int month_in(std::string_view heading) { return month_named(name_and_unit(heading).first); }

bool heads_months(const Row& row) {
  std::set<int> months{0};
  for (const std::string& cell : row.cells) months.insert(row.cells.size() < 12 ? 0 : month_in(cell));
  return months.size() == 13 || (row.cells.size() > 1 && find_column(row, {"month", "mo"}) >= 0 && !heads_times(row));
}

std::optional<Table> find_record(const TextFile& file) {
  if (std::optional<Table> table = find_json_table(file, heads_record)) return table;
  const bool lists_places = lower_case(file.text.substr(0, 20)).find("location_id") != std::string::npos;
  if (auto table = Table::with_header(file, heads_record, lists_places ? kRowsOverWeather : kRowsSearched))
    return table;
  return read_metar_lines(file);
}

std::optional<Table> find_other_layout(const TextFile& file) {
  if (std::optional<Table> table = Table::with_header(file, heads_months)) return table;
  if (std::optional<Table> table = Table::with_header(file, heads_spells)) return table;
  return Table::with_header(file, [](const Row& row) {
    return row.cells.size() > 1 && !heads_pairs(row) &&
           heads_times({.cells = {row.cells.begin(),
                                  row.cells.begin() + std::min<std::ptrdiff_t>(3, std::ssize(row.cells) - 1)}});
  });
}

/// Sorts rows into places, by their names or their coordinates.
class Places {
 public:
  Places(const Table& table, CloudFile& read)
      : table_(&table),
        read_(&read),
        name_(table, kPlaceNames),
        number_(table, name_.found() || Attribute(table, kPlaceNumbers).found() ? kPlaceNumbers : kRowNumbers),
        latitude_(table, {"latitude", "lat", "latitudedeg", "latitudedegreesnorth"}),
        longitude_(table, {"longitude", "lon", "lng", "long", "longitudedeg", "longitudedegreeseast"}) {
    if (heads_places(table.header())) coordinates_.emplace(table, true);
  }

  [[nodiscard]] int name_column() const { return name_.column() >= 0 ? name_.column() : number_.column(); }
  /// If so, the other columns are quantities and not places.
  [[nodiscard]] bool are_given() const { return name_column() >= 0 || coordinates_ || latitude_.found(); }
  [[nodiscard]] std::vector<int> columns() const {
    std::vector<int> used = coordinates_ ? coordinates_->columns() : std::vector<int>();
    used.insert(used.end(), {name_.column(), number_.column()});
    return used;
  }

  /// `heading` is that of its column, where each place has one.
  CloudSeries& of(const Row& row, const std::string& heading = "") {
    const bool is_named = !row[name_.column()].empty() || !row[number_.column()].empty();
    if (name_column() >= 0 && !is_named && !latitude_.found()) reject(table_->place(row), "the station is missing");
    const std::array<int, 2> axes = coordinates_ && !is_named ? coordinates_->axes() : std::array{-1, -1};
    const auto [entry, is_new] = numbers_.try_emplace(fmt::format("{}\n{}\n{}\n{}\n{}", heading, row[name_.column()],
                                                                  row[number_.column()], row[axes[0]], row[axes[1]]),
                                                      read_->places.size());
    if (!is_new) return read_->places[entry->second];
    CloudSeries& series =
        read_->places.emplace_back(CloudSeries{.place = place_of(row), .is_named_by_heading = !heading.empty()});
    // Open-Meteo counts its places from 0, which says nothing of them.
    const bool is_count = fold_name(number_.heading()) == "locationid" && series.place;
    for (const std::string_view name : {std::string_view(heading), name_.at(row), is_count ? "" : number_.at(row)}) {
      if (!name.empty() &&
          !(series.place && lower_case(name).starts_with("lat") && name_.column() < 0 && heading.empty()))
        series.names.emplace_back(name);
    }
    return series;
  }

 private:
  [[nodiscard]] std::optional<orbit::Place> place_of(const Row& row) const {
    if (coordinates_) {
      const bool is_given = coordinates_->is_given(row) && row[coordinates_->axes()[0]] != "M";
      return is_given ? std::optional(coordinates_->read_on_map(row)) : std::nullopt;
    }
    const std::optional<double> north = parse_degrees(latitude_.at(row), Axis::latitude);
    const std::optional<double> east = parse_degrees(longitude_.at(row), Axis::longitude);
    return north && east ? std::optional(checked_place(*north, *east, 0, table_->file_name())) : std::nullopt;
  }

  const Table* table_;
  CloudFile* read_;
  Attribute name_;
  Attribute number_;
  Attribute latitude_;
  Attribute longitude_;
  std::optional<PlaceColumns> coordinates_;
  std::map<std::string, std::size_t> numbers_;
};

/// The columns that are not `used` and could each be a place's cover.
std::vector<int> place_columns_of(const Table& table, const std::vector<int>& used) {
  std::vector<int> columns;
  for (int column = 0; column < std::ssize(table.header().cells); ++column) {
    const auto [name, unit] = name_and_unit(table.header()[column]);
    const bool is_layer = find_column({.cells = {name}}, {"low", "mid", "high", "year"}) == 0;
    if (std::ranges::count(used, column) == 0 && !name.empty() && !is_layer &&
        (unit.empty() || parse_unit(unit, Dimension::share)))
      columns.push_back(column);
  }
  return columns;
}

/// A typical year of the US National Solar Radiation Database gives its place in a line with no labels.
bool is_typical_year(const Table& table) {
  return table.preamble().size() == 1 && table.preamble()[0].cells.size() == 7 &&
         heads_measure(table.header(), {"totcld"}) && std::abs(parse_number(table.preamble()[0][3]).value_or(99)) <= 14;
}

/// Each of its months is from another year.
void join_typical_year(const Table& table, CloudSeries& series) {
  constexpr int kCommonYear = 2001;
  const Row& top = table.preamble()[0];
  series.names = {std::string(top[1]), std::string(top[0])};
  series.place =
      checked_place(table.number(top, 4, {}, "latitude"), table.number(top, 5, {}, "longitude"), 0, table.place(top));
  for (CloudRecord& record : series.records) {
    if (!record.moment.time) continue;
    // Its hours run from 1 to 24, in local time.
    const orbit::UtcTime local = record.moment.time->plus(3600 * table.number(top, 3, {}, "time zone") - 1);
    const orbit::CalendarDay day = orbit::calendar_day(local);
    record.moment = record.moment.plus(
        orbit::utc_midnight(kCommonYear, day.month, 1).seconds_since(orbit::utc_midnight(day.year, day.month, 1)));
  }
}

[[noreturn]] void refuse_for_no_cover(const Table& table) {
  reject(table.place(table.header()),
         "no column holds the total cloud cover; head it 'cover', 'cover_percent' or 'cover_oktas'");
}

/// Archives of airport reports can be exported in local time, and do not say so.
void check_against_report(const Table& table, const Row& row, const Moment& moment) {
  for (const std::string& cell : row.cells) {
    const std::optional<double> reported_s = moment.time ? reported_time_of_day_s(cell) : std::nullopt;
    if (reported_s && std::abs(std::remainder(moment.seconds_since({}) - *reported_s, orbit::kSecondsPerDay)) >= 3600)
      reject(table.place(row),
             "the row's time is not that of its report; export the file in UTC, or add a column timezone");
  }
}

/// A mean over a month is a share of the time, and not a cover that lasts for a month.
bool turn_to_months(CloudSeries& series) {
  std::vector<double> means(12);
  std::array<int, 12> counts{};
  std::set<std::pair<int, int>> months;
  for (const CloudRecord& record : series.records) {
    if (!record.moment.time || record.until) return false;
    const orbit::CalendarDay day = orbit::calendar_day(*record.moment.time);
    if (!months.emplace(day.year, day.month).second) return false;
    means[day.month - 1] += (record.cover - means[day.month - 1]) / ++counts[day.month - 1];
  }
  if (std::ranges::count(counts, 0) > 0) return false;
  series.records.clear();
  series.by_month = means;
  return true;
}

void read_times(Table& table, CloudFile& read) {
  if (const auto line = table.end_before_next_header(TimeColumns(table, true).first_column()))
    read.notes.push_back(fmt::format("{}: the table that begins at line {} is not read", table.file_name(), *line));
  table.fit_rows(Places(table, read).name_column());
  Places places(table, read);
  TimeColumns times(table, true);
  if (!times.found()) reject(table.place(table.header()), "no column holds times");
  if (is_typical_year(table)) times.assume(TimeZone(3600 * table.number(table.preamble()[0], 3, {}, "time zone")));
  // NOAA's Local Climatological Data are in local time, and do not say so.
  if (find_column(table.header(), {"hourlyskyconditions"}) >= 0) times.assume_local_time();

  CoverReader covers(table);
  std::vector<int> used = places.columns();
  std::ranges::copy(times.columns(), std::back_inserter(used));
  const bool lists_spells = !covers.found() && times.has_ends() && places.name_column() >= 0;
  const std::vector<int> columns = covers.found() || lists_spells ? std::vector{-1} : place_columns_of(table, used);
  if (!covers.found() && !lists_spells) {
    if (columns.empty() || places.are_given()) refuse_for_no_cover(table);
    covers = CoverReader(table, columns);
  }
  for (const std::string& heading : lists_spells ? table.unused_headings(used) : std::vector<std::string>())
    reject(table.place(table.header()),
           "spells with no cover are all cloudy, but the column '{}' may say otherwise; head it 'cover', or remove it",
           heading);
  std::vector<std::string> headings;
  for (const int column : columns) headings.push_back(name_and_unit(table.header()[column]).first);
  std::int64_t skipped = 0;
  for (const Row& row : table.rows()) {
    for (std::size_t index = 0; index < columns.size(); ++index) {
      const std::optional<double> cover =
          lists_spells ? 1 : (columns[index] < 0 ? covers.read(row) : covers.read(row, columns[index]));
      skipped += cover ? 0 : 1;
      if (!cover) continue;
      if (row[times.first_column()].empty()) reject(table.place(row), "the time is missing");
      const Moment start = times.start_of(row);
      if (covers.is_coded()) check_against_report(table, row, start);
      places.of(row, headings[index]).records.push_back({start, times.end_of(row, start), *cover, row.line});
    }
  }
  if (is_typical_year(table) && read.places.size() == 1) join_typical_year(table, read.places.front());
  if (std::ranges::count_if(read.places, turn_to_months) > 0)
    read.notes.push_back(table.file_name() + ": one row a month is taken as that month's share of time under cloud");
  read.has_corrections = covers.is_coded();
  for (const auto& notes : {times.notes(), covers.notes()}) std::ranges::copy(notes, std::back_inserter(read.notes));
  if (skipped > 0)
    read.notes.push_back(fmt::format("{}: skipped {} with no cover", table.file_name(), count_of(skipped, "row")));
}

/// With a column for each month, or a row. Months of several years are averaged.
void read_months(Table& table, CloudFile& read) {
  table.fit_rows(Places(table, read).name_column());
  Places places(table, read);
  const int month_column = find_column(table.header(), {"month", "mo"});
  std::vector<int> used = places.columns();
  used.push_back(month_column);
  std::vector<int> columns = place_columns_of(table, used);
  if (month_column < 0) std::erase_if(columns, [&](int column) { return month_in(table.header()[column]) == 0; });
  // NASA POWER has a row for each of its parameters.
  const int parameter = find_column(table.header(), {"parameter"});
  std::vector<Row> rows = table.rows();
  std::erase_if(
      rows, [&](const Row& row) { return parameter >= 0 && !heads_cover({.cells = {std::string(row[parameter])}}); });
  const Table cloudy = table.with_rows(std::move(rows));
  const bool has_cover = month_column >= 0 && heads_cover(table.header());
  if (month_column >= 0 && !has_cover && places.are_given()) refuse_for_no_cover(table);
  const bool in_percent =
      parameter >= 0 && !cloudy.rows().empty() && fold_name(cloudy.rows().front()[parameter]) == "cloudamt";
  const CoverReader covers =
      has_cover ? CoverReader(cloudy)
                : CoverReader(cloudy, columns, in_percent ? parse_unit("%", Dimension::share) : std::nullopt);
  if (has_cover) columns.assign(covers.found() ? 1 : 0, -1);
  const bool names_in_first = month_column < 0 && places.name_column() < 0 && parameter < 0 &&
                              month_in(table.header()[0]) == 0 && !heads_places(table.header()) &&
                              fold_name(table.header()[0]) != "year";
  std::map<std::size_t, std::array<int, 12>> counts;
  for (const Row& row : cloudy.rows()) {
    for (const int column : columns) {
      const std::string_view cell = month_column < 0 ? table.header()[column] : row[month_column];
      const std::int64_t month = parse_whole(cell).value_or(month_in(cell));
      if (month < 1 || month > 12) reject(table.place(row), "'{}' is not a month", cell);
      const std::optional<double> cover = column < 0 ? covers.read(row) : covers.read(row, column);
      if (!cover) continue;
      CloudSeries& series = places.of(row, month_column >= 0 ? name_and_unit(table.header()[column]).first
                                                             : std::string(names_in_first ? row[0] : ""));
      series.by_month.resize(12);
      double& mean = series.by_month[month - 1];
      mean += (*cover - mean) / ++counts[&series - read.places.data()][month - 1];
    }
  }
  for (const auto& [index, by_month] : counts) {
    if (const auto* lacking = std::ranges::find(by_month, 0); lacking != by_month.end())
      reject(table.file_name(), "{} has no cover for month {}; a table of months needs all twelve",
             read.places[index].label(), lacking - by_month.begin() + 1);
  }
  std::ranges::copy(covers.notes(), std::back_inserter(read.notes));
}

}  // namespace

std::string CloudSeries::label() const {
  if (!names.empty()) return names.front();
  return place ? fmt::format("{:.2f}°, {:.2f}°", place->latitude_deg, place->longitude_deg) : "an unnamed place";
}

bool looks_like_weather_record(const TextFile& file) {
  const std::optional<Table> table = find_record(file);
  if (const auto months = table ? std::nullopt : Table::with_header(file, heads_months))
    return find_column(months->header(), {"jan", "january"}) >= 0;
  if (!table || (heads_pairs(table->header()) && !heads_spells(table->header()))) return false;
  if (!heads_places(table->header()) ||
      (find_column(table->header(), kPlaceNames) < 0 && find_column(table->header(), kPlaceNumbers) < 0))
    return true;
  const auto [north, east] = PlaceColumns(*table, true).axes();
  std::set<std::pair<std::string_view, std::string_view>> places;
  for (const Row& row : table->rows()) places.emplace(row[north], row[east]);
  return 2 * places.size() <= table->rows().size();
}

bool looks_like_cloud(const TextFile& file) {
  if (find_record(file)) return true;
  const std::optional<Table> table = find_other_layout(file);
  if (!table) return false;
  try {
    // Any table over time has this shape, so all its other columns must be covers.
    const CloudFile read = read_cloud(file);
    const bool is_plain = read.notes == file.notes;
    const auto is_like_weather = [&](const CloudSeries& one) {
      return !one.place && (is_plain || one.records.empty() || one.records.front().moment.time);
    };
    return heads_months(table->header()) || heads_spells(table->header()) ||
           std::ranges::all_of(read.places, is_like_weather);
  } catch (const InputError&) {
    return heads_months(table->header());
  }
}

CloudFile read_cloud(const TextFile& file) {
  std::optional<Table> table = find_record(file);
  const bool is_record = table.has_value();
  if (!is_record) table = find_other_layout(file);
  if (!table)
    reject(file.name, "no cloud found; expected a header such as 'time,station,cover' and a row for each hour");
  CloudFile read{.notes = file.notes};
  (!is_record && heads_months(table->header()) ? read_months : read_times)(*table, read);
  if (read.places.empty()) reject(table->place(table->header()), "there is no cover under the header");
  return read;
}

}  // namespace quesat::formats
