#pragma once

#include <array>
#include <functional>
#include <string>
#include <utility>
#include <vector>

#include "formats/text/field.h"
#include "settings/settings.h"

namespace quesat::settings {

/// How one setting is read from a document and written back.
struct Binding {
  /// What it accepts, for the reference page.
  std::string accepts;
  std::function<void(const formats::Field&)> read;
  /// Null if it is not set.
  std::function<formats::Value()> write;
  /// Only for a setting that is not set by default.
  std::function<void()> unset;
  /// Whether a dotted key may begin a table in place of what it holds.
  bool takes_table = false;
};

/// A scenario key, bound to one member of one Settings.
struct Key {
  std::string name;
  Binding binding;
  std::string meaning;
  /// Shown in a comment where the key is not set.
  std::string example;
};

/// Keys that cannot both hold. The first is a file that stands in for the second.
inline constexpr std::array<std::pair<const char*, const char*>, 2> kRivalKeys{
    {{"constellation.catalogue", "constellation.shells"}, {"demand.file", "demand.pairs"}}};

/// The key's value if it was given, and otherwise the default that suits the noise.
double night_sun_elevation_deg(const Settings& settings);

/// Every key, in the order of a written scenario. Reading, `--set`, `init`, the resolved scenario and the reference
/// page all come from this list. The keys refer to `settings`, which must outlive them.
std::vector<Key> keys_of(Settings& settings);

}  // namespace quesat::settings
