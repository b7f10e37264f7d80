#pragma once

#include <filesystem>
#include <string>
#include <string_view>

#include "formats/field.h"
#include "formats/text_file.h"
#include "quesat/scenario.h"
#include "scenario/settings.h"

namespace quesat {

const Settings& settings_of(const Scenario& scenario);

/// Paths in the file are relative to `folder`.
Settings read_settings(const TextFile& file, const std::filesystem::path& folder);

/// Sets a key, a section, or a part of a key such as `constellation.shells.0.planes`. With no position, a part is set
/// in every item of the list. `source` is what messages call the place.
void set_key(Settings& settings, std::string_view key, const Value& value, std::string_view source);

/// Every key, with its meaning as a comment. It reads back to the same settings.
std::string write_settings(Settings settings);

/// The tables of the reference page, in Markdown.
std::string key_reference();

}  // namespace quesat
