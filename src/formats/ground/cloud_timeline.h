#pragma once

#include <span>

#include "formats/ground/cloud_file.h"

namespace quesat::formats {

/// One place's cover through time, from the rows of any number of files. Times are seconds from an origin.
class CloudTimeline {
 public:
  struct Stretch {
    double from_s = 0;
    double to_s = 0;
  };

  /// Rows that give no date count from the origin.
  explicit CloudTimeline(orbit::UtcTime origin) : origin_(origin) {}

  /// Throws an InputError if a row contradicts another. `file` names it.
  void add(const CloudSeries& series, const std::string& file, bool has_corrections);

  [[nodiscard]] bool empty() const { return rows_.empty(); }
  /// Whether it has many rows, and nearly all at its usual step.
  [[nodiscard]] bool is_regular() const { return 20 * (gaps().size() + 1) < rows_.size(); }
  [[nodiscard]] bool has_dates() const { return has_dates_; }
  /// If so, the sky is clear between them.
  [[nodiscard]] bool lists_spells() const { return lists_spells_; }
  /// A row holds until the next, and the last for as long as the one before, or an hour.
  [[nodiscard]] Stretch span() const;
  /// In order and apart. The first and the last row are taken to hold beyond the span.
  [[nodiscard]] std::vector<Stretch> cloudy(double least_cover) const;
  /// Where one row holds for longer than this.
  [[nodiscard]] std::vector<Stretch> held_over(double seconds) const;
  /// Where the next row is overdue: more than half as late again as is usual.
  [[nodiscard]] std::vector<Stretch> gaps() const;

 private:
  struct Entry {
    double cover = 0;
    std::optional<double> until_s;
  };

  orbit::UtcTime origin_;
  std::map<double, Entry> rows_;
  bool has_dates_ = false;
  bool lists_spells_ = false;
};

/// How many seconds of `within` the stretches take up. They are in order and apart.
double seconds_in(std::span<const CloudTimeline::Stretch> stretches, CloudTimeline::Stretch within);

}  // namespace quesat::formats
