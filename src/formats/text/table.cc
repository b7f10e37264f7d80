#include "formats/text/table.h"

#include <algorithm>
#include <span>

#include "core/fail.h"
#include "core/text.h"
#include "formats/text/dates.h"
#include "formats/text/numbers.h"
#include "formats/text/units.h"

namespace quesat::formats {
namespace {

std::string heading_key(std::string_view cell) {
  std::string key = fold_name(cell.substr(0, 100));
  std::erase_if(key, [](unsigned char letter) { return letter >= 0x80; });
  return key;
}

bool is_comment(const Row& row) { return row[0].starts_with('#') || row[0].starts_with("sep="); }

bool are_digits(std::string_view text) {
  return !text.empty() && text.find_first_not_of("0123456789") == std::string_view::npos;
}

/// Whether `mark` could be separating thousands, as in "12,345".
bool could_group(std::string_view text, char mark) {
  if (text.starts_with('-') || text.starts_with('+')) text.remove_prefix(1);
  const std::vector<std::string_view> groups = split(text, mark);
  const auto is_group = [](std::string_view group) { return group.size() == 3 && are_digits(group); };
  return groups.size() > 1 && groups[0].size() <= 3 && are_digits(groups[0]) && groups[0].front() != '0' &&
         std::all_of(groups.begin() + 1, groups.end(), is_group);
}

/// The number, taking `decimal` as the decimal mark and any other mark as separating thousands.
std::optional<double> parse_with_mark(std::string_view text, char decimal) {
  const std::size_t split_at = std::min(text.find(decimal), text.size());
  std::string whole(text.substr(0, split_at));
  for (const char mark : {decimal == '.' ? ',' : '.', ' ', '\''}) {
    if (could_group(whole, mark)) std::erase(whole, mark);
  }
  if (decimal == ',' && whole.find('.') != std::string::npos) return std::nullopt;
  return parse_number(split_at == text.size() ? whole : (whole + '.').append(text.substr(split_at + 1)));
}

/// It has no figures of its own, and a unit over a number of the next row.
bool is_row_of_units(const Row& row, const Row& next) {
  const auto is_figure = [](std::string_view cell) {
    return parse_number(replace_all(std::string(split_unit(cell).first), ",", ".")).has_value();
  };
  bool has_unit = false;
  for (int column = 0; column < std::ssize(row.cells); ++column) {
    const bool names_unit = is_unit(row[column]);
    if (!names_unit && is_figure(row[column])) return false;
    has_unit = has_unit || (names_unit && is_figure(next[column]));
  }
  return has_unit;
}

}  // namespace

int find_column(const Row& header, Headings headings) {
  std::vector<std::string> keys;
  for (const std::string& cell : header.cells) keys.push_back(heading_key(cell));
  for (const std::string_view heading : headings) {
    const auto found = std::ranges::find(keys, heading);
    if (found != keys.end()) return static_cast<int>(found - keys.begin());
  }
  return -1;
}

Table::Table(const TextFile& file, char delimiter, int first_line, bool has_header)
    : file_(&file), delimiter_(delimiter) {
  std::vector<Row> all = split_rows(file.text, delimiter);
  for (std::size_t index = 0; index < all.size(); ++index) {
    Row& row = all[index];
    if (row.line < first_line) {
      preamble_.push_back(std::move(row));
      continue;
    }
    if (has_header && row.line == first_line) {
      if (delimiter == ' ' && row[0] == "#") row.cells.erase(row.cells.begin());
      header_ = std::move(row);
      continue;
    }
    if (has_header && rows_.empty() && units_.cells.empty() && index + 1 < all.size()) {
      Row units = row;
      if (delimiter == ' ' && units[0] == "#") units.cells.erase(units.cells.begin());
      // Between spaces a name has no unit to keep its place.
      if (delimiter == ' ' && units.cells.size() + 1 == header_.cells.size()) units.cells.emplace(units.cells.begin());
      if (units.cells.size() <= header_.cells.size() && is_row_of_units(units, all[index + 1])) {
        units_ = std::move(units);
        continue;
      }
    }
    // "#1 Site" is a name, but "# note" and "#London,51.5,-0.1" are remarks.
    const bool is_numbered = row[0].size() > 1 && parse_whole(row[0].substr(1, 1)) && row.cells.size() > 1;
    if ((is_comment(row) && !is_numbered) || row.cells == header_.cells) continue;
    if (row.broken) reject(place(row), "a quotation mark opens and never closes");
    for (const std::string& whole_cell : row.cells) {
      // A long record would spend most of its time here, learning nothing new.
      if (whole_cell.find_first_of(shows_decimal_point_ ? "," : ",.") == std::string::npos &&
          (!shows_decimal_point_ || std::ranges::count(whole_cell, '.') < 2))
        continue;
      const std::string_view cell = split_unit(whole_cell).first;
      const bool by_point = parse_with_mark(cell, '.').has_value();
      const bool by_comma = parse_with_mark(cell, ',').has_value();
      shows_decimal_point_ = shows_decimal_point_ || (by_point && !by_comma);
      shows_decimal_comma_ = shows_decimal_comma_ || (by_comma && !by_point);
    }
    rows_.push_back(std::move(row));
  }
}

Table::Table(const TextFile& file, Row header, std::vector<Row> rows)
    : file_(&file), delimiter_(0), header_(std::move(header)), rows_(std::move(rows)) {}

std::optional<Table> Table::with_header(const TextFile& file, const RowTest& is_header, std::size_t rows_searched) {
  // A remark that names the columns is the header only if there is no other.
  for (const bool in_comment : {false, true}) {
    for (const char delimiter : kDelimiters) {
      for (const Row& row : split_rows(file.text, delimiter, rows_searched)) {
        if (is_comment(row) == in_comment && is_header(row)) return Table(file, delimiter, row.line, true);
      }
    }
  }
  return std::nullopt;
}

std::optional<Table> Table::without_header(const TextFile& file, const RowTest& is_record) {
  for (const char delimiter : kDelimiters) {
    for (const Row& row : split_rows(file.text, delimiter, kRowsSearched)) {
      if (is_comment(row) || row.cells.size() == 1) continue;
      if (is_record(row)) return Table(file, delimiter, row.line, false);
      if (row.cells.size() > 2 || !are_digits(row[0]) || !are_digits(row[1])) break;
    }
  }
  return std::nullopt;
}

int Table::column(Headings headings) const {
  const int found = find_column(header_, headings);
  for (int other = found + 1; found >= 0 && other < std::ssize(header_.cells); ++other) {
    if (heading_key(header_[other]) == heading_key(header_[found]))
      reject(place(header_), "two columns are headed '{}'", header_[found]);
  }
  return found;
}

void Table::fit_rows(int name_column) {
  if (rows_.empty()) return;
  const std::ptrdiff_t width = std::ssize(header_.cells.empty() ? rows_.front().cells : header_.cells);
  for (Row& row : rows_) {
    const std::ptrdiff_t spare = std::ssize(row.cells) - width;
    if (spare <= 0) continue;
    if (delimiter_ == ' ' && name_column >= 0) {
      const std::span words = std::span(row.cells).subspan(name_column, spare + 1);
      // "Site 2" is a name; "London 51" could be a name and a latitude, unless the cell after it is plainly one.
      const bool before_decimal =
          row[static_cast<int>(name_column + spare + 1)].find_first_of(".,") != std::string::npos;
      const auto is_word = [&](const std::string& word) {
        return are_digits(word) ? before_decimal && words.size() == 2 && word.size() == 1
                                : !parse_degrees(word, Axis::latitude);
      };
      if (std::all_of(words.begin() + 1, words.end(), is_word)) {
        row.cells[name_column] = join(words, " ");
        row.cells.erase(row.cells.begin() + name_column + 1, row.cells.begin() + name_column + spare + 1);
        continue;
      }
    }
    reject(place(row), "{} cells where {} are expected; put quotation marks round a cell that holds {}",
           row.cells.size(), width, delimiter_ == ' ' ? "a space" : fmt::format("'{}'", delimiter_));
  }
}

std::optional<int> Table::end_before_next_header(int column) {
  const auto next = std::ranges::find(rows_, header_[column], [&](const Row& row) { return row[column]; });
  if (next == rows_.end() || header_[column].empty()) return std::nullopt;
  const int line = next->line;
  rows_.erase(next, rows_.end());
  return line;
}

void Table::settle_dates(int column) {
  std::vector<std::string_view> cells;
  for (const Row& row : rows_) cells.push_back(row[column]);
  const std::optional<DateOrder> order = date_order_of(cells);
  for (Row& row : rows_) {
    if (const auto time = order ? parse_spreadsheet_date(row[column], *order) : std::nullopt)
      row.cells[column] = orbit::format_utc(*time);
  }
}

std::vector<std::string> Table::unused_headings(const std::vector<int>& used) const {
  std::vector<std::string> unused;
  for (int column = 0; column < std::ssize(header_.cells); ++column) {
    if (std::ranges::count(used, column) == 0 && !header_[column].empty()) unused.emplace_back(header_[column]);
  }
  return unused;
}

std::string Table::text(const Row& row, int column, std::string_view what) const {
  if (row[column].empty()) reject(place(row), "the {} is missing", what);
  return std::string(row[column]);
}

double Table::parse(const Row& row, std::string_view cell, std::string_view what) const {
  if (const auto plain = shows_decimal_point_ && !shows_decimal_comma_ ? parse_number(cell) : std::nullopt)
    return *plain;
  std::optional<double> by_point = parse_with_mark(cell, '.');
  const std::optional<double> by_comma = parse_with_mark(cell, ',');
  if (by_point && by_comma && *by_point != *by_comma) {
    const bool has_point = cell.find('.') != std::string::npos;
    const bool settled = shows_decimal_comma_ != shows_decimal_point_;
    // With nothing to show otherwise a point is decimal, except between semicolons, which go with decimal commas.
    const bool usual = has_point && !shows_decimal_comma_ && delimiter_ != ';';
    if (!settled && !usual) {
      reject(place(row), "{} '{}' could be {} or {}; write it without a thousands separator, or with a fourth decimal",
             what, cell, *by_point, *by_comma);
    }
    if (shows_decimal_comma_) by_point.reset();
  }
  if (!by_point && !by_comma) reject(place(row), "{} '{}' is not a number", what, cell);
  return by_point ? *by_point : *by_comma;
}

double Table::number(const Row& row, int column, Range range, std::string_view what) const {
  if (is_unit(units_[column])) reject(place(units_), "{} cannot be in the unit '{}'", what, units_[column]);
  const double value = parse(row, text(row, column, what), what);
  return range.holds(value) ? value : range.require(value, within(place(row), what));
}

std::optional<std::int64_t> Table::optional_whole(const Row& row, int column, Range range,
                                                  std::string_view what) const {
  if (is_missing(row[column])) return std::nullopt;
  return require_whole(number(row, column, range, what), place(row), what);
}

std::optional<bool> Table::optional_flag(const Row& row, int column, std::string_view what) const {
  if (is_missing(row[column])) return std::nullopt;
  const std::string word = lower_case(row[column]);
  const std::optional<double> number = parse_number(replace_all(word, ",", "."));
  if (number == 1 || std::ranges::count(split_words("true t yes y on"), word) > 0) return true;
  if (number == 0 || std::ranges::count(split_words("false f no n off"), word) > 0) return false;
  reject(place(row), "{} '{}' is neither yes nor no", what, row[column]);
}

}  // namespace quesat::formats
