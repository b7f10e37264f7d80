#pragma once

#include <map>
#include <string>

#include "formats/text/table.h"

namespace quesat::formats {

/// Something that is said of a table's rows: in a column; or else over the header, by a small table or by a remark such
/// as "Latitude: 35.7". A small table of several rows is joined to the large one by its first column.
class Attribute {
 public:
  Attribute(const Table& table, Headings headings);

  [[nodiscard]] bool found() const { return !heading_.empty(); }
  [[nodiscard]] const std::string& heading() const { return heading_; }
  /// -1 unless it has a column.
  [[nodiscard]] int column() const { return column_; }
  /// Empty if nothing is said of this row.
  [[nodiscard]] std::string_view at(const Row& row) const;

 private:
  bool find_in_small_table(const Table& table, Headings headings);
  bool find_in_remark(const std::string& line, Headings headings);

  std::string heading_;
  int column_ = -1;
  /// With no column to join by, the one value is under the empty key.
  int key_column_ = -1;
  std::map<std::string, std::string, std::less<>> by_key_;
};

/// The words and figures of each line over a table's header.
std::vector<std::vector<std::string>> preamble_lines(const Table& table);

}  // namespace quesat::formats
