#pragma once

#include <functional>
#include <initializer_list>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "core/range.h"
#include "formats/text/rows.h"
#include "formats/text/text_file.h"

namespace quesat::formats {

/// In the order tried.
inline constexpr std::string_view kDelimiters = "\t;|, ";
/// A table must begin within this many rows.
inline constexpr std::size_t kRowsSearched = 60;

/// The words that may head a column, folded: "Latitude (°N)" is "latituden". The earlier, the better the match.
using Headings = std::initializer_list<std::string_view>;

/// The position of the cell that best matches `headings`, or -1.
int find_column(const Row& header, Headings headings);

/// A table as people save one: comma, semicolon, tab, bar or space between cells; titles, comments and empty rows
/// about; decimal points or decimal commas. The file must outlive it.
class Table {
 public:
  using RowTest = std::function<bool(const Row&)>;

  /// The table under the first row that `is_header`, with whichever delimiter gives such a row.
  static std::optional<Table> with_header(const TextFile& file, const RowTest& is_header,
                                          std::size_t rows_searched = kRowsSearched);
  /// The table from the first row that `is_record`. Only a title or counts may come before it.
  static std::optional<Table> without_header(const TextFile& file, const RowTest& is_record);

  /// For records that were never delimited text, such as the attributes of a graph's edges. Points are decimal.
  Table(const TextFile& file, Row header, std::vector<Row> rows);

  [[nodiscard]] bool is_delimited() const { return delimiter_ != 0; }
  [[nodiscard]] const Row& header() const { return header_; }
  /// The titles, remarks and small tables over the header.
  [[nodiscard]] const std::vector<Row>& preamble() const { return preamble_; }
  [[nodiscard]] const std::string& file_name() const { return file_->name; }
  /// The row of units under the header; empty if there is none.
  [[nodiscard]] const Row& units() const { return units_; }
  [[nodiscard]] const std::vector<Row>& rows() const { return rows_; }
  /// Like find_column, but a heading that stands twice is an error.
  [[nodiscard]] int column(Headings headings) const;
  [[nodiscard]] std::string place(const Row& row) const { return file_->place(row.line); }

  [[nodiscard]] Table with_rows(std::vector<Row> rows) const {
    Table other = *this;
    other.rows_ = std::move(rows);
    return other;
  }

  /// Refuses rows that are wider than the header. Where spaces are the delimiter, spare words go to `name_column`.
  void fit_rows(int name_column = -1);

  /// Drops the rows from where another table begins, whose header has this column's heading too. Returns that line.
  std::optional<int> end_before_next_header(int column);

  /// Rewrites a spreadsheet's dates, such as "3/17/2026 6:00", in ISO 8601, if the column shows which number is the
  /// day.
  void settle_dates(int column);
  /// The headings of all other columns.
  [[nodiscard]] std::vector<std::string> unused_headings(const std::vector<int>& used) const;

  /// A cell that must not be empty.
  [[nodiscard]] std::string text(const Row& row, int column, std::string_view what) const;
  /// A number of that row. "1,234" is refused unless the rest of the table shows whether that comma is decimal.
  [[nodiscard]] double parse(const Row& row, std::string_view cell, std::string_view what) const;
  /// A count, or the like. A quantity with a unit is read through a Measure.
  [[nodiscard]] double number(const Row& row, int column, Range range, std::string_view what) const;
  /// Nothing if the column is absent or the value is missing.
  [[nodiscard]] std::optional<std::int64_t> optional_whole(const Row& row, int column, Range range,
                                                           std::string_view what) const;
  [[nodiscard]] std::optional<bool> optional_flag(const Row& row, int column, std::string_view what) const;

 private:
  Table(const TextFile& file, char delimiter, int first_line, bool has_header);

  const TextFile* file_;
  char delimiter_;
  std::vector<Row> preamble_;
  Row header_;
  Row units_;
  std::vector<Row> rows_;
  bool shows_decimal_comma_ = false;
  bool shows_decimal_point_ = false;
};

}  // namespace quesat::formats
