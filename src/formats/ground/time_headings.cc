#include "formats/ground/time_headings.h"

#include <algorithm>
#include <array>

#include "core/text.h"
#include "formats/text/attribute.h"
#include "formats/text/units.h"

namespace quesat::formats {
namespace {

/// Returns whether the remark was understood.
bool note_remark(std::string_view remark, TimeHeading& heading) {
  const std::string folded = fold_name(remark);
  if (const std::size_t since = lower_case(remark).find(" since "); since != std::string::npos) {
    const auto unit = parse_unit(remark.substr(0, since), Dimension::time);
    const auto stamp = parse_stamp(trim(remark.substr(since + 7)), std::nullopt);
    if (!unit || !stamp) return false;
    heading.unit_s = unit->size;
    heading.epoch = stamp->zone.value_or(TimeZone()).instant_of(stamp->reading);
  } else if (const std::optional<TimeZone> zone = TimeZone::parse(remark)) {
    heading.zone = zone;
  } else if (folded.starts_with("local") || folded == "lst" || folded == "lt") {
    heading.is_local = true;
  } else if (folded.starts_with("unix") || folded == "epoch" || folded == "posix") {
    heading.epoch = orbit::UtcTime{};
  } else if (const std::optional<Unit> unit = parse_unit(remark, Dimension::time)) {
    heading.unit_s = unit->size;
  } else if (folded.starts_with("mmdd") || folded.starts_with("ddmm")) {
    heading.order = folded[0] == 'm' ? DateOrder::month_first : DateOrder::day_first;
  } else {
    return folded.starts_with("yyyy") || folded.starts_with("hh") || folded.starts_with("iso");
  }
  return true;
}

std::optional<TimeHeading> heading_with(std::string_view cell, std::string_view stem) {
  const std::size_t bracket = std::min(cell.find_first_of("(["), cell.size());
  const std::string_view base = trim(cell.substr(0, bracket));
  std::string key = fold_name(base);
  TimeHeading heading{.stem = std::string(stem)};
  for (const std::string_view word : {"utc", "gmt", "local", "unix"}) {
    if (!key.starts_with(word) && !key.ends_with(word)) continue;
    key.erase(key.starts_with(word) ? 0 : key.size() - word.size(), word.size());
    if (key.empty()) key = "time";
    note_remark(word, heading);
  }
  if (!key.starts_with(stem)) return std::nullopt;
  if (key.size() > stem.size()) {
    // After a stem as short as "t", a unit must stand apart.
    const std::size_t gap = base.find_last_of(" _");
    const bool stands_apart = gap != std::string_view::npos && fold_name(base.substr(0, gap)) == stem;
    if (stands_apart ? !note_remark(base.substr(gap + 1), heading)
                     : stem.size() < 4 || !note_remark(key.substr(stem.size()), heading))
      return std::nullopt;
  }
  const std::string_view rest = cell.substr(std::min(bracket + 1, cell.size()));
  const std::string_view remark = trim(rest.substr(0, rest.find_last_of(")]")));
  if (remark.empty() || note_remark(remark, heading)) return heading;
  for (const std::string_view part : split(remark, ',')) {
    if (!note_remark(trim(part), heading)) heading.unknown = remark;
  }
  return heading;
}

bool speaks_of_time(const std::string& word) {
  return std::ranges::count(split_words("time times timestamp timestamps date dates hours zone"), lower_case(word)) > 0;
}

/// "Asia/Tokyo" and "JST" are one zone.
bool ever_agree(const TimeZone& a, const TimeZone& b) {
  return std::ranges::any_of(std::array{1, 7}, [&](int month) {
    const orbit::UtcTime reading = orbit::utc_midnight(2025, month, 1);
    return a.instant_of(reading) == b.instant_of(reading);
  });
}

void note_zones(const std::vector<std::string>& words, TimeHeading& said) {
  const bool is_about_time = std::ranges::any_of(words, speaks_of_time);
  for (std::size_t at = 0; at < words.size(); ++at) {
    const std::string before = at > 0 ? lower_case(words[at - 1]) : "";
    // "Converted from JST" is not the table's zone.
    if ((!is_about_time && before != "in") || before == "from") continue;
    std::string word = words[at];
    if (word.ends_with('.')) word.pop_back();
    if (at + 1 < words.size() && words[at + 1].find_first_of("+-") == 0 && TimeZone::parse(word + words[at + 1]))
      word += words[at + 1];
    const bool is_capitals = word.size() > 2 && std::ranges::all_of(word.substr(0, 3), [](char letter) {
                               return letter >= 'A' && letter <= 'Z';
                             });
    const auto zone = is_capitals || word.find('/') != std::string::npos ? TimeZone::parse(word) : std::nullopt;
    if (word == "LST" || (is_about_time && lower_case(word) == "local")) {
      said.is_local = true;
    } else if (zone ? said.zone && !ever_agree(*zone, *said.zone)
                    : is_about_time && is_capitals && word.size() < 5 && word.ends_with('T')) {
      said.unknown = word;
    } else if (zone && (!said.zone || word.find('/') != std::string::npos)) {
      said.zone = zone;
    }
  }
}

}  // namespace

TimeHeading zone_in_preamble(const Table& table) {
  TimeHeading said;
  for (const auto& line : preamble_lines(table)) note_zones(line, said);
  return said;
}

std::vector<TimeHeading> find_time_headings(const Row& header, Headings stems) {
  constexpr std::size_t kLongestHeading = 100;
  std::vector<std::string> folded;
  for (const std::string& cell : header.cells) folded.push_back(cell.size() > kLongestHeading ? "" : fold_name(cell));
  std::vector<TimeHeading> found;
  for (const std::string_view stem : stems) {
    for (int column = 0; column < std::ssize(folded); ++column) {
      const bool may_fit = folded[column].find(stem) != std::string::npos || folded[column] == "utc";
      std::optional<TimeHeading> heading = may_fit ? heading_with(header[column], stem) : std::nullopt;
      if (!heading || std::ranges::count(found, column, &TimeHeading::column) > 0) continue;
      heading->column = column;
      found.push_back(std::move(*heading));
    }
  }
  std::ranges::stable_sort(found, {},
                           [](const TimeHeading& one) { return one.zone || one.epoch ? 0 : (one.is_local ? 2 : 1); });
  return found;
}

}  // namespace quesat::formats
