#pragma once

#include <string>
#include <vector>

#include "formats/text/text_file.h"
#include "formats/text/value.h"
#include "network/ground.h"

namespace quesat::formats {

struct StationFile {
  /// Those that share a name are numbered.
  std::vector<network::GroundStation> stations;
  std::vector<std::string> notes;
};

/// What a station sets for itself, under the names that files and scenarios use.
Value::Table own_values(const network::GroundStation& station);

bool looks_like_stations(const TextFile& file);

/// Points in GeoJSON or KML, records in JSON, or a table with a header; or, without one, `name, latitude, longitude[,
/// height]` or Hypatia's 5 or 8 columns.
StationFile read_stations(const TextFile& file);

}  // namespace quesat::formats
