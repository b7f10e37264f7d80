#include "settings/bindings.h"

#include <algorithm>
#include <cmath>

#include "core/fail.h"

namespace quesat::settings::bind {
namespace {

Spread read_spread(const formats::Field& field, Range range) {
  if (!field.is_list()) return {field.number(range), field.number(range)};
  const std::vector<formats::Field> ends = field.items();
  if (ends.size() != 2) field.expected("a number or [low, high]");
  const Spread spread{ends[0].number(range), ends[1].number(range)};
  if (spread.low > spread.high)
    reject(field.place(), "the low end {} is above the high end {}", spread.low, spread.high);
  return spread;
}

/// For a key that takes a number, or none.
bool unsets(const formats::Field& field) {
  if (field.is_word(kUnsetWord)) return true;
  const auto* number = field.value().get<double>();
  if (field.is_text() || (number != nullptr && std::isinf(*number)))
    field.expected(fmt::format("a number, or \"{}\" to leave it unset", kUnsetWord));
  return false;
}

formats::Value write_spread(Spread spread) {
  return spread.low == spread.high ? formats::Value(spread.low)
                                   : formats::Value(formats::Value::List{spread.low, spread.high});
}

}  // namespace

Binding flag(bool& member) {
  return {"true, false", [&](const formats::Field& field) { member = field.flag(); },
          [&] { return formats::Value(member); }};
}

Binding number(double& member, Range range) {
  return {range.describe(), [&member, range](const formats::Field& field) { member = field.number(range); },
          [&] { return formats::Value(member); }};
}

Binding optional_number(std::optional<double>& member, Range range) {
  return {range.describe(),
          [&member, range](const formats::Field& field) {
            member = unsets(field) ? std::nullopt : std::optional(field.number(range));
          },
          [&] { return formats::Value(member); }, [&] { member.reset(); }};
}

Binding night_sun_elevation(Settings& settings) {
  Binding binding = number(settings.ground.night_sun_elevation_deg, {-90, 90});
  binding.write = [&] { return formats::Value(night_sun_elevation_deg(settings)); };
  return binding;
}

Binding fried_length(optics::Optics& optics) {
  const auto read = [&](const formats::Field& field) {
    if (field.is_text() && !field.is_word("profile")) field.expected("a number, or \"profile\"");
    optics.fried_from_profile = field.is_text();
    if (!field.is_text()) optics.fried_length_cm = field.number(network::kFriedLengthCm);
  };
  return {network::kFriedLengthCm.describe() + ", or \"profile\"", read, [&] {
            return optics.fried_from_profile ? formats::Value("profile") : formats::Value(optics.fried_length_cm);
          }};
}

Binding optional_whole(std::optional<std::int64_t>& member, Range range) {
  return {"whole, " + range.describe(),
          [&member, range](const formats::Field& field) {
            member = unsets(field) ? std::nullopt : std::optional(field.whole(range));
          },
          [&] { return formats::Value(member); }, [&] { member.reset(); }};
}

Binding time(std::optional<orbit::UtcTime>& member) {
  const auto read = [&](const formats::Field& field) {
    member = field.time();
    if (*member < orbit::utc_midnight(1957, 1, 1) || *member >= orbit::utc_midnight(2200, 1, 1)) {
      reject(field.place(), "{} is outside the years 1957..2199", orbit::format_utc(*member));
    }
  };
  return {"a date and time", read, [&] { return formats::Value(member); }, [&] { member.reset(); }};
}

Binding spread(Spread& member, Range range) {
  return {range.describe() + ", or [low, high]",
          [&member, range](const formats::Field& field) { member = read_spread(field, range); },
          [&] { return write_spread(member); }};
}

Binding optional_spread(std::optional<Spread>& member, Range range) {
  const auto read = [&member, range](const formats::Field& field) {
    if (!field.is_list()) field.expected("[low, high]");
    member = read_spread(field, range);
  };
  return {"[low, high] in " + range.describe(), read,
          [&] {
            return member ? formats::Value(formats::Value::List{member->low, member->high}) : formats::Value();
          },
          [&] { member.reset(); }};
}

Binding texts(std::vector<std::string>& member) {
  const auto read = [&](const formats::Field& field) {
    member.clear();
    for (const formats::Field& item : field.one_or_more()) member.push_back(item.identifier());
  };
  return {"text, or a list", read, [&] { return member.empty() ? formats::Value() : formats::list_of(member); },
          [&] { member.clear(); }};
}

std::filesystem::path read_path(const formats::Field& field, const Settings& settings) {
  if (field.text().empty()) field.expected("the name of a file");
  std::filesystem::path path = settings.folder / field.text();
  std::error_code ignored;
  const bool in_a_file = field.value().line() > 0;
  if (!in_a_file && !exists(path, ignored) && std::filesystem::exists(field.text(), ignored)) return field.text();
  return path;
}

Binding file(std::filesystem::path& member, const Settings& settings) {
  return {"a file", [&](const formats::Field& field) { member = read_path(field, settings); },
          [&] { return member.empty() ? formats::Value() : formats::Value(member.string()); }, [&] { member.clear(); }};
}

Binding word_or_file(WordOrFile& member, std::vector<std::string> words, const Settings& settings) {
  std::string accepts = '"' + join(words, "\", \"") + "\", or a file";
  const auto read = [&, accepts, words = std::move(words)](const formats::Field& field) {
    if (std::ranges::count(words, lower_case(field.text())) > 0) {
      member = {lower_case(field.text())};
      return;
    }
    member = {"", read_path(field, settings)};
    std::error_code ignored;
    if (!member.file.has_extension() && !exists(member.file, ignored)) {
      reject(field.place(), "'{}' is not {}{}", field.text(), accepts, suggest(field.text(), words));
    }
  };
  return {std::move(accepts), read,
          [&] { return formats::Value(member.file.empty() ? member.word : member.file.string()); }};
}

}  // namespace quesat::settings::bind
