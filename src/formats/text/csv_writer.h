#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "formats/text/output_file.h"

namespace quesat::formats {

void append_cell(std::string& out, double number);
void append_cell(std::string& out, std::int64_t number);
/// Text that a spreadsheet would run as a formula gets an apostrophe in front.
void append_cell(std::string& out, std::string_view text);
inline void append_cell(std::string& out, int number) { append_cell(out, std::int64_t{number}); }
/// Nothing is an empty cell.
template <typename Number>
void append_cell(std::string& out, const std::optional<Number>& number) {
  if (number) append_cell(out, *number);
}

/// Appends cells, each with its comma.
template <typename... Cells>
void append_cells(std::string& out, const Cells&... cells) {
  ((append_cell(out, cells), out += ','), ...);
}

/// Appends one line of CSV. Numbers read back exactly.
template <typename... Cells>
void append_row(std::string& out, const Cells&... cells) {
  append_cells(out, cells...);
  out.back() = '\n';
}

/// A table being written, row by row.
class CsvFile : public OutputFile {
 public:
  using OutputFile::OutputFile;

  template <typename... Cells>
  void write_row(const Cells&... cells) {
    row_.clear();
    append_row(row_, cells...);
    write(row_);
  }

 private:
  std::string row_;
};

}  // namespace quesat::formats
