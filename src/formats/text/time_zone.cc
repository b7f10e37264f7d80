#include "formats/text/time_zone.h"

#include <cctz/time_zone.h>

#include <algorithm>
#include <array>
#include <cctype>
#include <cmath>

#include "core/text.h"
#include "formats/text/numbers.h"

namespace quesat::formats {
namespace {

constexpr auto kZoneLetters = std::to_array<std::pair<double, std::string_view>>({{0, "utc gmt ut z zulu wet"},
                                                                                  {1, "cet mez west"},
                                                                                  {2, "cest mesz eet sast"},
                                                                                  {3, "eest msk"},
                                                                                  {8, "sgt hkt awst"},
                                                                                  {9, "jst kst"},
                                                                                  {9.5, "acst"},
                                                                                  {10, "aest"},
                                                                                  {11, "aedt"},
                                                                                  {12, "nzst"},
                                                                                  {13, "nzdt"},
                                                                                  {-4, "edt"},
                                                                                  {-5, "est cdt"},
                                                                                  {-6, "mdt"},
                                                                                  {-7, "mst pdt"},
                                                                                  {-8, "pst"},
                                                                                  {-10, "hst"}});

/// "+9", "+5.5", "-0330" or "+09:00".
std::optional<double> signed_offset_s(std::string_view text) {
  if (text.size() < 2 || (text[0] != '+' && text[0] != '-')) return std::nullopt;
  std::string figures(trim(text.substr(1)));
  if (figures.size() == 4 && figures.find_first_of(":.") == std::string::npos) figures.insert(2, 1, ':');
  const std::optional<double> hours = parse_number(figures);
  const std::optional<double> seconds = hours ? 3600 * *hours : parse_clock_seconds(figures);
  if (!seconds || *seconds < 0 || *seconds > 14 * 3600 || std::fmod(*seconds, 900) != 0) return std::nullopt;
  return text[0] == '+' ? *seconds : -*seconds;
}

cctz::time_zone::civil_lookup look_up(const cctz::time_zone& rules, orbit::UtcTime reading) {
  return rules.lookup(cctz::civil_second(1970) + reading.microseconds / 1000000);
}

}  // namespace

std::optional<TimeZone> TimeZone::parse(std::string_view text) {
  const std::string word = replace_all(lower_case(trim(text)), "−", "-");
  for (const auto& [hours, words] : kZoneLetters) {
    if (std::ranges::count(split_words(words), word) > 0) return TimeZone(3600 * hours);
  }
  const bool has_prefix = word.starts_with("utc") || word.starts_with("gmt");
  if (const auto ahead_s = signed_offset_s(trim(std::string_view(word).substr(has_prefix ? 3 : 0))))
    return TimeZone(*ahead_s);
  // The name becomes a path among the system's zones.
  const std::string name(trim(text));
  const auto is_plain = [](unsigned char letter) {
    return std::isalnum(letter) != 0 ||
           std::string_view("/_+-").find(static_cast<char>(letter)) != std::string_view::npos;
  };
  const std::string_view areas =
      "africa america antarctica asia atlantic australia europe indian pacific etc us canada";
  if (name.size() > 40 || name.find('/') == std::string::npos || !std::ranges::all_of(name, is_plain) ||
      std::ranges::count(split_words(areas), split(word, '/').front()) == 0)
    return std::nullopt;
  cctz::time_zone rules;
  if (!cctz::load_time_zone(name, &rules)) return std::nullopt;
  TimeZone zone;
  zone.rules_ = std::make_shared<cctz::time_zone>(rules);
  return zone;
}

orbit::UtcTime TimeZone::instant_of(orbit::UtcTime reading) const {
  if (!rules_) return reading.plus(-ahead_s_);
  return {look_up(*rules_, reading).pre.time_since_epoch().count() * 1000000 + reading.microseconds % 1000000};
}

double TimeZone::repeat_s(orbit::UtcTime reading) const {
  if (!rules_) return 0;
  const cctz::time_zone::civil_lookup found = look_up(*rules_, reading);
  return static_cast<double>(std::max<std::int64_t>(0, (found.post - found.pre).count()));
}

}  // namespace quesat::formats
