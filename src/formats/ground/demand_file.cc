#include "formats/ground/demand_file.h"

#include <algorithm>
#include <set>
#include <span>
#include <tuple>
#include <utility>

#include "core/fail.h"
#include "core/text.h"
#include "formats/ground/fibre_map.h"
#include "formats/text/measure.h"
#include "formats/text/numbers.h"
#include "formats/text/pair_headings.h"

namespace quesat::formats {
namespace {

const Headings kRateStems{"rate", "demand", "demandrate", "ebits", "value", "keyrate", "bitrate"};

bool is_number(std::string_view cell) { return parse_number(replace_all(std::string(cell), ",", ".")).has_value(); }

bool heads_demand(const Row& row) { return heads_pairs(row) && heads_measure(row, kRateStems); }

bool is_record(const Row& row) {
  return (row.cells.size() == 3 || row.cells.size() == 4) && !is_number(row[1]) && is_number(row[2]);
}

/// Rates are kept by the slot or the hour where the file has them so, and otherwise by the second.
Unit adopt_unit(std::string_view written, DemandFile& read) {
  constexpr Unit kPerHour{Dimension::rate, 1.0 / 3600};
  const std::optional<Unit> unit = parse_unit(written, Dimension::rate);
  if (!unit) return {Dimension::rate_per_slot, 1};
  const std::string word = spelled_out(written);
  read.counts_bits = word.find('b') != std::string::npos && word.find("ebit") == std::string::npos;
  read.rate_unit_s = unit == kPerHour ? 3600 : 1;
  return unit == kPerHour ? kPerHour : Unit{Dimension::rate, 1};
}

/// The last run of words that is a unit of rate, as in "From \ To (kbit/s)" or "Demand in ebits per hour"; or nothing.
/// One that follows a figure belongs to that figure.
std::string rate_unit_among(std::span<const std::string> words, const std::string& place) {
  for (std::size_t end = words.size(); end > 0; --end) {
    for (std::size_t count = std::min<std::size_t>(3, end); count > 0; --count) {
      std::string phrase = join(words.subspan(end - count, count), " ");
      if (is_number(words[end - count]) || (end > count && is_number(words[end - count - 1]))) break;
      if (parse_unit(phrase, Dimension::rate) || parse_unit(phrase, Dimension::rate_per_slot)) return phrase;
      const std::size_t per = std::min(phrase.find('/'), phrase.rfind(" per "));
      if (per != std::string::npos && per > 2 && phrase.find(' ', per + 5) == std::string::npos &&
          parse_unit(phrase.substr(0, per) + "/s", Dimension::rate) && end == words.size())
        reject(place, "the unit '{}' is not known; give rates by the slot, second, minute, hour, day or week", phrase);
    }
  }
  return "";
}

std::string rate_unit_in_title(const Table& table, DemandFile& read) {
  for (const auto& line : preamble_lines(table)) {
    const bool is_of_demand =
        line.size() <= 3 || find_column({.cells = {line.front()}}, {"unit", "units", "rate", "rates", "in"}) == 0 ||
        std::ranges::any_of(line, [](const std::string& word) {
          return find_column({.cells = {word}}, {"demand", "demands", "traffic", "matrix", "values", "key"}) == 0;
        });
    std::string written = is_of_demand ? rate_unit_among(line, table.file_name()) : "";
    if (written.empty()) continue;
    read.notes.push_back(
        fmt::format("{}: rates are read in {}, as a line over the table says", table.file_name(), written));
    return written;
  }
  return "";
}

void read_rows(Table table, DemandFile& read, const std::string& name) {
  const bool headed = !table.header().cells.empty();
  table.fit_rows();
  const int from = headed ? table.column(kFromHeadings) : 0;
  const int to = headed ? table.column(kToHeadings) : 1;
  TimeColumns times = headed ? TimeColumns(table) : TimeColumns(table, 3);
  Measure rate = headed ? Measure::among_others(table, kRateStems, Dimension::rate_per_slot) : Measure(table, 2);
  if (!rate.found()) rate = Measure::of(table, kRateStems, Dimension::rate);
  std::string written(table.rows().empty() ? "" : rate.unit_at(table.rows().front()));
  if (written.empty()) written = rate_unit_in_title(table, read);
  const Unit unit = adopt_unit(written, read);
  const std::optional<Unit> usual = parse_unit(written, Dimension::rate);
  read.has_header = headed;
  std::set<std::tuple<std::string, std::string, double>> in_repeated_hour;
  for (const Row& row : table.rows()) {
    DemandRecord record{table.text(row, from, "'from' station"), table.text(row, to, "'to' station")};
    const std::optional<double> asked = rate.read(row, unit, kRate, "rate", usual);
    if (!asked) reject(table.place(row), "the rate is missing");
    record.rate = *asked;
    record.line = row.line;
    record.moment = times.start_of(row);
    if (record.moment.repeat_s > 0 &&
        !in_repeated_hour.emplace(record.from, record.to, record.moment.seconds_since({})).second)
      record.moment = record.moment.plus(record.moment.repeat_s);
    record.until = times.end_of(row, record.moment);
    if (record.from == record.to && record.rate == 0) continue;
    if (record.from == record.to) reject(table.place(row), "'{}' asks for ebits with itself", record.from);
    read.records.push_back(std::move(record));
  }
  std::vector<int> used = rate.columns();
  used.insert(used.end(), {from, to});
  std::ranges::copy(times.columns(), std::back_inserter(used));
  std::ranges::copy(times.notes(), std::back_inserter(read.notes));
  for (const std::string& heading : table.unused_headings(used))
    read.notes.push_back(fmt::format("{}: column not used: {}", name, heading));
}

/// A matrix's header names the stations that also begin the rows below it, or else stands over a square of numbers.
bool heads_matrix(std::span<const Row> rows) {
  const std::vector<std::string>& names = rows[0].cells;
  const auto is_labelled = [&](const Row& row) {
    const bool has_rate = is_number(split_unit(row[1]).first) || is_missing(row[1]);
    return has_rate && !row[0].empty() && std::ranges::count(names, fold_name(row[0]), fold_name) > 0;
  };
  if (names.size() < 2) return false;
  if (names[0].empty() && names.size() > 2 && !rows[1][0].empty() && rows[1].cells.size() > 1) return true;
  // Numbered edges can look like the first rows of a matrix, but their first cells repeat or head no column.
  if (is_number(names.back()) && (rows.size() > names.size() + 1 ||
                                  !std::ranges::all_of(rows.subspan(1), is_labelled) || rows[0][0] == rows[1][0]))
    return false;
  if (is_labelled(rows[1]) && is_labelled(rows[2])) return rows[1][0] != rows[2][0];
  return std::ranges::none_of(names, is_number) && find_column(rows[0], {"from", "source"}) < 0 &&
         rows[1].cells.size() == names.size() && std::ranges::all_of(rows[1].cells, is_number);
}

std::optional<Table> find_matrix(const TextFile& file) {
  for (const char delimiter : kDelimiters) {
    const std::vector<Row> rows = split_rows(file.text, delimiter, kRowsSearched);
    for (std::size_t i = 0; i + 2 < rows.size(); ++i) {
      if (rows[i][0].starts_with('#')) continue;
      if (heads_matrix(std::span(rows).subspan(i))) {
        return Table::with_header(file, [&](const Row& row) { return row.cells == rows[i].cells; });
      }
      if (heads_pairs(rows[i]) || is_record(rows[i])) break;
    }
  }
  return std::nullopt;
}

void read_matrix(const Table& table, DemandFile& read) {
  const std::vector<std::string>& top = table.header().cells;
  const auto count = std::ssize(table.rows());
  if ((std::ssize(top) != count || top[0].empty()) && std::ssize(top) != count + 1) {
    reject(table.place(table.header()), "the matrix is not square: {} cells along its top, over {} rows", top.size(),
           count);
  }
  const std::vector<std::string> names(top.end() - count, top.end());
  const bool labelled =
      std::ssize(top) > count || std::ranges::count(names, fold_name(table.rows().front()[0]), fold_name) > 0;
  const int first = labelled ? 1 : 0;
  const std::string corner = std::ssize(top) > count ? replace_all(replace_all(top[0], "(", " "), "_", " ") : "";
  const std::vector<std::string_view> words = split_words(corner);
  std::string written =
      rate_unit_among(std::vector<std::string>(words.begin(), words.end()), table.place(table.header()));
  if (written.empty()) written = rate_unit_in_title(table, read);
  if (written.empty() && std::ssize(top) > count && top[0].find('(') != std::string::npos &&
      top[0].find('/', top[0].find('(')) != std::string::npos)
    reject(table.place(table.header()), "the unit in '{}' is not known", top[0]);
  for (const Row& row : table.rows()) {
    for (int column = first; column < std::ssize(row.cells) && written.empty(); ++column)
      written = split_unit(row[column]).second;
  }
  const Unit unit = adopt_unit(written, read);
  const std::optional<Unit> usual = parse_unit(written, Dimension::rate);
  for (int index = 0; index < count; ++index) {
    const Row& row = table.rows()[index];
    const std::string from = labelled ? table.text(row, 0, "station") : names[index];
    if (std::ssize(row.cells) > first + count) reject(table.place(row), "more cells than the matrix has stations");
    if (std::ranges::count(names, fold_name(from), fold_name) == 0) {
      reject(table.place(row), "'{}' begins a row but heads no column{}", from, suggest(from, names));
    }
    for (int column = 0; column < count; ++column) {
      if (fold_name(from) == fold_name(names[column])) continue;
      const double rate = Measure(table, first + column).read(row, unit, kRate, "rate", usual).value_or(0);
      if (rate > 0) read.records.push_back({.from = from, .to = names[column], .rate = rate, .line = row.line});
    }
  }
}

}  // namespace

bool looks_like_demand(const TextFile& file) {
  return Table::with_header(file, heads_demand) || find_matrix(file) || Table::without_header(file, is_record);
}

DemandFile read_demand(const TextFile& file) {
  DemandFile read{.notes = file.notes};
  if (looks_like_sndlib(file)) {
    read.records = read_fibre_map(file).demands;
  } else if (std::optional<Table> headed = Table::with_header(file, heads_demand)) {
    read_rows(std::move(*headed), read, file.name);
  } else if (const std::optional<Table> matrix = find_matrix(file)) {
    read_matrix(*matrix, read);
  } else if (std::optional<Table> bare = Table::without_header(file, is_record)) {
    read_rows(std::move(*bare), read, file.name);
  }
  if (read.records.empty()) {
    reject(file.name,
           "no demand found; expected a header such as 'from,to,rate' and a row for each pair, or a square matrix. A "
           "rate's column is headed 'rate' (a slot), 'rate_per_s' or 'rate_per_hour'");
  }
  return read;
}

}  // namespace quesat::formats
