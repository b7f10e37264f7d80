#pragma once

#include <map>
#include <string>
#include <string_view>
#include <vector>

#include "formats/text/table.h"
#include "formats/text/value.h"

namespace quesat::formats {

/// Gathers records of named values into a table, so that the attributes in a graph are read as columns are. The file
/// must outlive it.
class RecordTable {
 public:
  explicit RecordTable(const TextFile& file) : file_(&file) {}

  void begin(int line) { rows_.push_back({line}); }
  /// Of the record last begun. Names that fold alike are one column.
  void set(std::string_view name, std::string_view value);
  /// Sets each plain member, those of tables within it too.
  void set_members(const Value& record);
  [[nodiscard]] Table table() const { return {*file_, header_, rows_}; }

 private:
  const TextFile* file_;
  Row header_{1};
  std::vector<Row> rows_;
  // By name: folded, and as written.
  std::map<std::string, std::size_t> columns_;
  std::map<std::string, std::size_t, std::less<>> known_;
};

/// Text, a number or a flag as a cell would hold it. Empty for anything else.
std::string as_cell(const Value& value);

}  // namespace quesat::formats
