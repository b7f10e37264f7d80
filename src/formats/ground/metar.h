#pragma once

#include <optional>

#include "formats/text/table.h"

namespace quesat::formats {

/// Airports' reports, one to a line, as a table of `time`, `station` and `metar`. Each has its date before it, on its
/// own line or the one above. Nothing if the file does not begin so. The file must outlive the table.
std::optional<Table> read_metar_lines(const TextFile& file);

/// The time of day in UTC that a report gives for itself, if the text is one.
std::optional<double> reported_time_of_day_s(std::string_view text);

}  // namespace quesat::formats
