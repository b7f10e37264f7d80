#pragma once

#include <array>
#include <span>
#include <string_view>

#include "formats/text/value.h"
#include "settings/settings.h"

namespace quesat::settings {

/// A key to which the named sets of defaults give a value of their own.
struct NamedDefault {
  std::string_view key;
  /// In TOML, for "flown" and for "projected".
  std::array<std::string_view, 2> values;
  /// The source or the reason of each.
  std::array<std::string_view, 2> reasons;
  /// Keys that this one stands in for. If the user gives any, this one is left unset.
  std::array<std::string_view, 2> rivals = {};

  /// Null if the set leaves it unset.
  [[nodiscard]] const formats::Value& value_in(Defaults set) const;
};

std::span<const NamedDefault> named_defaults();
/// Null for a key that is the same in every set.
const NamedDefault* find_named_default(std::string_view key);

/// Where a key's value came from: the user, or a set.
enum class Origin { given, named_set, ideal };
Origin origin_of(const NamedDefault& named, const Settings& settings);

/// Gives each of those keys that the user has not given its value in the scenario's set.
void apply_named_defaults(Settings& settings);

}  // namespace quesat::settings
