#pragma once

#include "core/names.h"
#include "core/text.h"
#include "settings/key.h"

namespace quesat::settings::bind {

/// As a value, it unsets a key that takes a number or none, whatever the set of defaults.
inline constexpr std::string_view kUnsetWord = "none";

Binding flag(bool& member);
Binding number(double& member, Range range);
Binding optional_number(std::optional<double>& member, Range range);
Binding optional_whole(std::optional<std::int64_t>& member, Range range);
Binding time(std::optional<orbit::UtcTime>& member);
/// A number, or `[low, high]`.
Binding spread(Spread& member, Range range);
Binding optional_spread(std::optional<Spread>& member, Range range);
/// One text or a list of them.
Binding texts(std::vector<std::string>& member);
Binding file(std::filesystem::path& member, const Settings& settings);
Binding word_or_file(WordOrFile& member, std::vector<std::string> words, const Settings& settings);

template <typename Integer>
Binding whole(Integer& member, Range range) {
  return {"whole, " + range.describe(),
          [&member, range](const formats::Field& field) { member = static_cast<Integer>(field.whole(range)); },
          [&member] { return formats::Value(member); }};
}

template <typename Enum, std::size_t Count>
Binding word(Enum& member, const EnumNames<Enum, Count>& names) {
  return {'"' + join(names.all(), "\", \"") + '"',
          [&](const formats::Field& field) { member = names.parse(field.text(), field.place()); },
          [&] { return formats::Value(names.name(member)); }};
}

/// Its default depends on whether noise is on.
Binding night_sun_elevation(Settings& settings);
/// A number, or "profile".
Binding fried_length(optics::Optics& optics);

/// A path relative to the scenario; one given on the command line may also be relative to the working folder.
std::filesystem::path read_path(const formats::Field& field, const Settings& settings);

// The keys whose values have parts.
Binding shells(Settings& settings);
Binding outages(Settings& settings);
Binding cloud_fraction(Settings& settings);
Binding cloud_files(Settings& settings);
Binding cloud_year(Settings& settings);
Binding sun_radiance(Settings& settings);
Binding stations(Settings& settings);
Binding decoy_intensities(std::array<double, 3>& member);
Binding decoy_shares(std::array<double, 3>& member);
Binding users(Settings& settings);
Binding pairs(Settings& settings);

}  // namespace quesat::settings::bind
