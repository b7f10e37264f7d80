#pragma once

#include <string>
#include <vector>

#include "formats/ground/time_columns.h"
#include "formats/text/text_file.h"
#include "orbit/site.h"

namespace quesat::formats {

struct CloudRecord {
  Moment moment;
  /// Of a spell; any other row holds until the next.
  std::optional<Moment> until;
  /// The share of the sky.
  double cover = 0;
  int line = 0;
};

/// What a file says of one place: rows, or else the cloudy share of each month.
struct CloudSeries {
  /// Its name and its number, as far as the file gives them.
  std::vector<std::string> names;
  std::optional<orbit::Place> place;
  std::vector<CloudRecord> records;
  std::vector<double> by_month;
  /// Its name is only a column's heading, which might as well be of another quantity.
  bool is_named_by_heading = false;

  /// Its first name, or its coordinates.
  [[nodiscard]] std::string label() const;
};

struct CloudFile {
  std::vector<CloudSeries> places;
  /// Whether a second row for one time corrects the first, and is no mistake.
  bool has_corrections = false;
  std::vector<std::string> notes;
};

/// A table of times and covers. A station list with a date and a share of cloud is none.
bool looks_like_weather_record(const TextFile& file);
/// That, or a table with a column for each station or month, which other kinds of file can resemble.
bool looks_like_cloud(const TextFile& file);

/// A row whose cover is missing is skipped, with a note.
CloudFile read_cloud(const TextFile& file);

}  // namespace quesat::formats
