#pragma once

#include <optional>
#include <string>
#include <vector>

#include "formats/ground/time_columns.h"
#include "formats/text/text_file.h"

namespace quesat::formats {

/// One row or cell of a demand file, with its stations still as names.
struct DemandRecord {
  std::string from;
  std::string to;
  double rate = 0;
  /// From which it holds.
  Moment moment;
  int line = 0;
  /// Of a spell, which adds to any other.
  std::optional<Moment> until;
};

struct DemandFile {
  std::vector<DemandRecord> records;
  /// The rates are ebits in this many seconds; 0 for ebits a slot.
  double rate_unit_s = 0;
  /// Its unit is one of bits, and not of ebits.
  bool counts_bits = false;
  bool has_header = true;
  std::vector<std::string> notes;
};

bool looks_like_demand(const TextFile& file);

/// Rows of `from, to, rate[, time]`, a square matrix with names along its top, or the demands of an SNDlib network.
DemandFile read_demand(const TextFile& file);

}  // namespace quesat::formats
