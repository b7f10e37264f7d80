#include "formats/text/units.h"

#include <algorithm>
#include <array>
#include <numbers>

#include "core/text.h"

namespace quesat::formats {
namespace {

struct Spellings {
  Unit unit;
  std::string_view words;
};

constexpr double kDegreesPerRadian = 180 / std::numbers::pi;

constexpr auto kUnits = std::to_array<Spellings>({
    {kMetre, "m metre metres meter meters"},
    {kKilometre, "km kms kilometre kilometres kilometer kilometers"},
    {kCentimetre, "cm centimetres centimeters"},
    {{Dimension::length, 0.001}, "mm millimetres millimeters"},
    {{Dimension::length, 0.0254}, "inch inches"},
    {{Dimension::length, 0.3048}, "ft foot feet"},
    {{Dimension::length, 0.9144}, "yards"},
    {{Dimension::length, 1609.344}, "mi mile miles"},
    {{Dimension::length, 1852}, "nmi nauticalmiles"},
    {kDegree, "deg degree degrees dd dms"},
    {{Dimension::angle, kDegreesPerRadian}, "rad radian radians"},
    {kDecibel, "db decibel decibels"},
    {kDecibelPerKm, "dbperkm dbkm dbkm1 perkm perkmdb"},
    {{Dimension::loss_per_length, 1000}, "dbperm"},
    {{Dimension::loss_per_length, 1 / 1.609344}, "dbpermi dbpermile"},
    {kSecond, "s sec secs second seconds"},
    {{Dimension::time, 0.001}, "ms millisecond milliseconds"},
    {{Dimension::time, 60}, "min mins minute minutes"},
    {{Dimension::time, 3600}, "h hr hrs hour hours"},
    {{Dimension::time, 86400}, "d day days"},
    {{Dimension::time, 604800}, "week weeks"},
    {{Dimension::rate, 1}, "hz"},
    {{Dimension::rate, 1e3}, "khz"},
    {{Dimension::rate, 1e6}, "mhz"},
    {{Dimension::rate, 1e9}, "ghz"},
    {{Dimension::rate_per_slot, 1}, "perslot ebitsperslot ebitsslot 1perslot pairsperslot"},
    {kWhole, "fraction share 01 0to1"},
    {{Dimension::share, 0.01}, "percent pct percentage perc"},
    {{Dimension::share, 0.125}, "okta oktas octa octas eighths 1per8"},
    {{Dimension::share, 0.1}, "tenths 1per10"},
    {{Dimension::drag, 1}, "1perer perer er1 1perearthradii 1perearthradius 1perre"},
});

std::optional<Unit> listed_unit(std::string_view word, Dimension dimension) {
  for (const auto& [unit, words] : kUnits) {
    if (unit.dimension == dimension && std::ranges::count(split_words(words), word) > 0) return unit;
  }
  return std::nullopt;
}

/// "degn", "west", "rad".
std::optional<Unit> compass_unit(std::string_view word, Dimension dimension) {
  const auto ends = split_words(dimension == Dimension::northing ? "n north s south" : "e east w west");
  if (const auto angle = listed_unit(word, Dimension::angle)) return Unit{dimension, angle->size};
  for (std::size_t end = 0; end < ends.size(); ++end) {
    for (const bool leads : {false, true}) {
      if (!(leads ? word.starts_with(ends[end]) : word.ends_with(ends[end]))) continue;
      const std::string_view rest = word.substr(leads ? ends[end].size() : 0, word.size() - ends[end].size());
      if (const auto angle = rest.empty() || rest == "positive" ? kDegree : listed_unit(rest, Dimension::angle))
        return Unit{dimension, end < 2 ? angle->size : -angle->size};
    }
  }
  return std::nullopt;
}

/// How many are in one "kbit", "pairs" or "Mbyte".
std::optional<double> count_in(std::string_view word) {
  for (const auto& [prefix, factor] : {std::pair<std::string_view, double>("", 1),
                                       {"k", 1e3},
                                       {"kilo", 1e3},
                                       {"m", 1e6},
                                       {"mega", 1e6},
                                       {"g", 1e9},
                                       {"giga", 1e9},
                                       {"ki", 1024},
                                       {"mi", 1048576}}) {
    if (!word.starts_with(prefix)) continue;
    const std::string_view what = word.substr(prefix.size());
    if (what == "byte" || what == "bytes") return 8 * factor;
    if (word.empty() || std::ranges::count(split_words("1 ebit ebits pair pairs b bit bits keybits"), what) > 0)
      return factor;
  }
  return std::nullopt;
}

/// "ebitsperhour", "revperday", "radpermin".
std::optional<Unit> unit_per_time(std::string_view word, Dimension dimension) {
  const std::size_t per = word.rfind("per");
  const auto time = per == std::string_view::npos ? std::nullopt : listed_unit(word.substr(per + 3), Dimension::time);
  if (!time) return std::nullopt;
  const std::string_view what = word.substr(0, per);
  if (dimension == Dimension::rate) {
    const std::optional<double> count = count_in(what);
    return count ? std::optional(Unit{dimension, *count / time->size}) : std::nullopt;
  }
  const bool turns = what.starts_with("rev") || what == "orbits" || what == "1";
  const auto angle = turns ? Unit{Dimension::angle, 360} : listed_unit(what, Dimension::angle);
  return angle ? std::optional(Unit{dimension, angle->size / 360 * (86400 / time->size)}) : std::nullopt;
}

}  // namespace

std::string spelled_out(std::string_view text) {
  std::string spelled(text.substr(0, 100));
  for (const std::string_view plural : {"degs", "Degs", "DEGS", "rads", "Rads", "RADS"}) {
    const std::size_t at = spelled.find(plural);
    if (at != std::string::npos && lower_case(spelled.substr(at + 3, 5)) != "south") spelled.erase(at + 3, 1);
  }
  // Folding would lose the difference between bits and bytes.
  if (spelled.find("dB") == std::string::npos && spelled.find("DB") == std::string::npos &&
      spelled.find("B/S") == std::string::npos)
    spelled = replace_all(replace_all(replace_all(replace_all(spelled, "B_per", "B/"), "B per", "B/"), "Bps", "B/s"),
                          "B/", "byte/");
  for (const auto& [sign, word] : {std::pair("°", "deg"), {"º", "deg"}, {"˚", "deg"}, {"%", "percent"}, {"/", "per"}})
    spelled = replace_all(std::move(spelled), sign, word);
  spelled = replace_all(fold_name(spelled), "degdeg", "deg");
  // The plurals are gone, so this was "°S".
  return spelled.ends_with("degs") || spelled.ends_with("rads") ? spelled + "outh" : spelled;
}

std::string without_qualifiers(std::string spelled) {
  for (const auto* word : {"wgs84", "abovesealevel", "amsl", "asl", "msl", "float", "decimal", "utc", "geodetic"})
    spelled = replace_all(std::move(spelled), word, "");
  return spelled;
}

std::optional<Unit> parse_unit(std::string_view text, Dimension dimension) {
  std::string word = without_qualifiers(spelled_out(text));
  if (word.starts_with("in") && !word.starts_with("inch")) word.erase(0, 2);
  // "Length/km" is in kilometres.
  const bool is_ratio = dimension == Dimension::loss_per_length || dimension > Dimension::time;
  if (!is_ratio && word.starts_with("per")) word.erase(0, 3);
  if (word.ends_with("bps")) word.replace(word.size() - 2, 2, "pers");
  if (dimension == Dimension::northing || dimension == Dimension::easting) return compass_unit(word, dimension);
  if (const auto listed = listed_unit(word, dimension)) return listed;
  if (dimension == Dimension::rate || dimension == Dimension::turning) return unit_per_time(word, dimension);
  return std::nullopt;
}

bool are_one_unit(std::string_view a, std::string_view b) {
  for (int index = 0; index <= static_cast<int>(Dimension::drag); ++index) {
    const auto dimension = static_cast<Dimension>(index);
    if (const auto unit = parse_unit(a, dimension); unit && unit == parse_unit(b, dimension)) return true;
  }
  return false;
}

bool is_unit(std::string_view text) { return are_one_unit(text, text); }

std::pair<std::string_view, std::string_view> split_unit(std::string_view cell) {
  constexpr std::string_view kDigits = "0123456789";
  constexpr std::string_view kFigures = "0123456789.,' ";
  std::size_t end = cell.find_first_not_of(kFigures, cell.find_first_of(kDigits));
  if (end == std::string_view::npos) return {cell, {}};
  const std::size_t exponent = cell.find_first_not_of("+-", end + 1);
  if ((cell[end] == 'e' || cell[end] == 'E') && exponent != std::string_view::npos &&
      kDigits.find(cell[exponent]) != std::string_view::npos)
    end = std::min(cell.find_first_not_of(kDigits, exponent), cell.size());
  return {trim(cell.substr(0, end)), trim(cell.substr(end))};
}

bool is_missing(std::string_view cell) {
  constexpr std::array<std::string_view, 9> kWords{"", "nan", "na", "n/a", "#n/a", "<na>", "null", "none", "-"};
  return cell.size() <= 4 && std::ranges::count(kWords, lower_case(cell)) > 0;
}

}  // namespace quesat::formats
