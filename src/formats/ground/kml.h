#pragma once

#include "formats/text/table.h"

namespace quesat::formats {

bool looks_like_kml(const TextFile& file);

/// The placemarks that are points, with their names, data and coordinates as columns. The file must outlive the table.
Table read_kml_points(const TextFile& file);

}  // namespace quesat::formats
