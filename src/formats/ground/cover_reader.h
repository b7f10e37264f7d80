#pragma once

#include <optional>
#include <string>
#include <vector>

#include "formats/text/measure.h"

namespace quesat::formats {

/// Whether a cell of the row heads a cloud cover, or the layers of an airport's report.
bool heads_cover(const Row& row);

/// Reads the share of the sky that is covered, as numbers in any unit or as an airport's codes. The table must outlive
/// it.
class CoverReader {
 public:
  /// Of the table's total cover.
  explicit CoverReader(const Table& table);
  /// Of columns that are headed by places or months, and are all in one unit. Their headings end with it, or with
  /// nothing.
  CoverReader(const Table& table, const std::vector<int>& columns, std::optional<Unit> usual = {});

  [[nodiscard]] bool found() const { return !columns_.empty(); }
  [[nodiscard]] const std::vector<std::string>& notes() const { return notes_; }
  /// Of airports, which correct a report by sending another for the same time.
  [[nodiscard]] bool is_coded() const { return is_coded_; }

  /// Nothing where it is missing. A sky that cannot be seen is covered.
  [[nodiscard]] std::optional<double> read(const Row& row) const;
  [[nodiscard]] std::optional<double> read(const Row& row, int column) const;

 private:
  void settle_unit();

  const Table* table_;
  std::vector<int> columns_;
  std::optional<Measure> measure_;
  std::optional<Unit> unit_;
  bool is_coded_ = false;
  bool minus_one_is_obscured_ = false;
  std::vector<std::string> notes_;
};

/// A heading such as "Alder (%)" or "cloud_cover_Alder", as its name and the unit that it gives, if any.
std::pair<std::string, std::string> name_and_unit(std::string_view heading);

}  // namespace quesat::formats
