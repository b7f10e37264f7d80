#pragma once

#include <string>
#include <vector>

#include "formats/file_kind.h"
#include "formats/text/value.h"
#include "study/study.h"

namespace quesat::inspect {

/// What a file was understood to hold.
struct Inspection {
  /// The members of a `quesat.check/1` document, from "records" on.
  formats::Value::Table facts;
  /// The same for a person.
  std::string text;
  std::vector<std::string> warnings;
};

formats::Value station_record(const network::GroundStation& station);

Inspection inspect_scenario(const Settings& settings);
Inspection inspect_study(const study::Study& study);
/// The settings give the start, the filters and the rule on checksums.
Inspection inspect_catalogue(const formats::TextFile& file, const Settings& settings);
/// The settings say how much cover is cloudy.
Inspection inspect_cloud(const formats::TextFile& file, const Settings& settings);
/// A file of any other kind.
Inspection inspect_input(const formats::TextFile& file, formats::FileKind kind);

}  // namespace quesat::inspect
