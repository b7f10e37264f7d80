#pragma once

#include <optional>
#include <string_view>
#include <vector>

#include "formats/text/table.h"
#include "formats/text/units.h"

namespace quesat::formats {

/// A column of a quantity. Its unit may stand in its heading, in a row of units, in a column of units beside it, or in
/// each cell; wherever it stands it is honoured or refused. The table must outlive the measure.
class Measure {
 public:
  /// The columns whose headings are one of `stems` and then a unit or nothing, the best match first.
  static std::vector<Measure> all(const Table& table, Headings stems);
  /// The best of those that can be of this dimension; one that is not `found` if there is none. Throws an InputError if
  /// there are only columns in other or unknown units.
  static Measure of(const Table& table, Headings stems, Dimension dimension);
  /// The same, but columns of another dimension are taken to mean something else.
  static Measure among_others(const Table& table, Headings stems, Dimension dimension);
  /// For a table with no header.
  Measure(const Table& table, int column) : table_(&table), column_(column) {}

  [[nodiscard]] bool found() const { return column_ >= 0; }
  [[nodiscard]] int column() const { return column_; }
  /// The columns that it reads.
  [[nodiscard]] std::vector<int> columns() const { return {column_, unit_column_}; }
  /// As written above the cells; empty if there is none.
  [[nodiscard]] const std::string& headed_unit() const { return unit_; }
  /// As written in its column of units, or else above the cells.
  [[nodiscard]] std::string_view unit_beside(const Row& row) const;
  /// As written for this cell, wherever that is.
  [[nodiscard]] std::string_view unit_at(const Row& row) const;

  /// In the unit `wanted`. A number with no unit is in `usual`, or else in `wanted`. Nothing for a missing value.
  [[nodiscard]] std::optional<double> read(const Row& row, Unit wanted, Range range, std::string_view what,
                                           std::optional<Unit> usual = {}) const;

 private:
  const Table* table_;
  int column_;
  int unit_column_ = -1;
  std::string unit_;
};

/// Whether a cell of the row could head such a column.
bool heads_measure(const Row& row, Headings stems);

}  // namespace quesat::formats
