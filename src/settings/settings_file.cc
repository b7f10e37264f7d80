#include "settings/settings_file.h"

#include <algorithm>
#include <utility>

#include "core/fail.h"
#include "core/text.h"
#include "formats/text/numbers.h"
#include "formats/text/toml.h"
#include "settings/bindings.h"
#include "settings/key.h"
#include "settings/named_defaults.h"

namespace quesat::settings {
namespace {

constexpr std::string_view kScenarioFormat = "quesat.scenario/1";

/// As a value, it puts any key back to its default.
constexpr std::string_view kDefaultWord = "default";

/// A value that reads back as the same.
formats::Value value_of(const Key& key, const Settings& settings) {
  const formats::Value value = key.binding.write();
  const bool is_unset =
      value.is_null() && settings.defaults != Defaults::ideal && find_named_default(key.name) != nullptr;
  return is_unset ? formats::Value(std::string(bind::kUnsetWord)) : value;
}

/// "time" and "slot_s" for "time.slot_s"; the section of a key at the top is empty.
std::pair<std::string, std::string> section_and_name(const std::string& key) {
  const std::size_t dot = key.find('.');
  return {dot == std::string::npos ? "" : key.substr(0, dot), key.substr(dot + 1)};
}

[[noreturn]] void refuse_unknown(const formats::Field& field, std::span<const Key> keys) {
  const std::string name = section_and_name(field.path()).second;
  std::vector<std::string> known;
  std::vector<std::string> elsewhere;
  for (const Key& key : keys) {
    const auto [section, short_name] = section_and_name(key.name);
    if (short_name == name || replace_all(key.name, ".", "_") == name) elsewhere.push_back(key.name);
    if (name != field.path() || section.empty()) {
      known.push_back(key.name);
    } else if (std::ranges::count(known, section) == 0) {
      known.push_back(section);
    }
  }
  std::string hint =
      elsewhere.empty() ? suggest(field.path(), known) : "; did you mean '" + join(elsewhere, "' or '") + "'?";
  reject(field.place(), "unknown key{}", hint.empty() ? "; 'quesat keys' lists them all" : hint);
}

void restore_default(const Key& key, Settings& settings) {
  const formats::Value usual = get_key({}, key.name);
  if (usual.is_null()) {
    key.binding.unset();
  } else {
    key.binding.read(formats::Field(usual, settings.source, key.name));
  }
  settings.places.erase(key.name);
}

void read_field(const formats::Field& field, std::span<const Key> keys, Settings& settings) {
  const auto key = std::ranges::find(keys, field.path(), &Key::name);
  if (key != keys.end() && field.is_word(kDefaultWord)) {
    restore_default(*key, settings);
  } else if (key != keys.end()) {
    if (key->name == "constellation.shells") settings.constellation.catalogue.clear();
    if (key->name == "demand.pairs") settings.demand.file.clear();
    if (key->name == "demand.file") settings.demand.pairs = {};
    key->binding.read(field);
    settings.places[key->name] = field.place();
  } else if (field.path() == "format") {
    if (field.text() != kScenarioFormat) field.expected(fmt::format("'{}'", kScenarioFormat));
  } else if (field.path().empty() ||
             std::ranges::any_of(keys, [&](const Key& one) { return one.name.starts_with(field.path() + '.'); })) {
    for (const auto& [name, member] : field.members()) {
      if (name.empty()) reject(member.place(), "a key has no name");
      read_field(member, keys, settings);
    }
  } else {
    refuse_unknown(field, keys);
  }
}

void set_part(formats::Value& whole, std::span<const std::string_view> path, const formats::Value& value,
              std::string_view place) {
  if (path.empty()) {
    whole = value;
  } else if (auto* items = whole.get<formats::Value::List>()) {
    const std::optional<std::int64_t> position = formats::parse_whole(path.front());
    if (position && (*position < 0 || *position >= std::ssize(*items)))
      reject(place, "the list has no item {}; it counts from 0", *position);
    for (formats::Value& item : position ? std::span(*items).subspan(*position, 1) : std::span(*items)) {
      set_part(item, path.subspan(position ? 1 : 0), value, place);
    }
  } else if (auto* members = whole.get<formats::Value::Table>()) {
    const auto found = std::ranges::find(*members, path.front(), &formats::Value::Table::value_type::first);
    set_part(found != members->end() ? found->second : members->emplace_back(path.front(), formats::Value()).second,
             path.subspan(1), value, place);
  } else {
    reject(place, "{} has no part '{}'", whole.is_null() ? "a key that is not set" : whole.describe(), path.front());
  }
}

void read_change(Settings& settings, std::string_view key, const formats::Value& value, std::string_view source) {
  const std::string path = replace_all(replace_all(std::string(trim(key)), "[", "."), "]", "");
  const std::vector<Key> keys = keys_of(settings);
  if (path.empty()) reject(source, "the key is missing");
  for (const Key& outer : keys) {
    if (!path.starts_with(outer.name + '.')) continue;
    formats::Value whole = outer.binding.write();
    if (outer.binding.takes_table && whole.get<formats::Value::Table>() == nullptr) whole = formats::Value::Table();
    set_part(whole, split(std::string_view(path).substr(outer.name.size() + 1), '.'), value, within(source, key));
    whole.set_line(value.line());
    read_field(formats::Field(whole, source, outer.name), keys, settings);
    return;
  }
  read_field(formats::Field(value, source, path), keys, settings);
}

}  // namespace

Settings read_settings(const formats::TextFile& file, const std::filesystem::path& folder) {
  const formats::Value document = formats::parse_toml(file.text, file.name);
  if (document.find("scenario") != nullptr)
    reject(file.name, "this is a study, not a scenario; 'quesat sweep' runs it");
  Settings settings{.source = file.name, .folder = folder};
  read_field(formats::Field(document, file.name), keys_of(settings), settings);
  if (settings.defaults != Defaults::ideal) apply_named_defaults(settings);
  settings.is_from_blank_file = formats::Field(document, file.name).members().empty();
  for (const auto& [by_file, other] : kRivalKeys) {
    if (settings.places.contains(by_file) && settings.places.contains(other)) {
      reject(settings.place_of(by_file), "this takes the place of {}; give one of the two", other);
    }
  }
  return settings;
}

void set_key(Settings& settings, std::string_view key, const formats::Value& value, std::string_view source) {
  const Defaults before = settings.defaults;
  read_change(settings, key, value, source);
  if (before != Defaults::ideal || settings.defaults != Defaults::ideal) apply_named_defaults(settings);
}

Change parse_change(std::string_view key, std::string_view value, std::string_view source) {
  return {std::string(key), formats::parse_toml_value(value, within(source, key)), std::string(source)};
}

void make_changes(Settings& settings, std::span<const Change> changes) {
  for (const Change& change : changes) set_key(settings, change.key, change.value, change.source);
}

formats::Value get_key(Settings settings, std::string_view key) {
  const std::vector<Key> keys = keys_of(settings);
  const auto found = std::ranges::find(keys, key, &Key::name);
  for (const Key& outer : keys) {
    if (key.starts_with(outer.name + '.')) reject(key, "a part of a key can be set but not read; read {}", outer.name);
  }
  if (found == keys.end()) refuse_unknown(formats::Field({}, settings.source, std::string(key)), keys);
  return value_of(*found, settings);
}

std::vector<std::pair<std::filesystem::path*, std::string>> file_settings(Settings& settings) {
  std::vector<std::pair<std::filesystem::path*, std::string>> files{{&settings.constellation.catalogue, "catalogue"},
                                                                    {&settings.constellation.links.file, "links"},
                                                                    {&settings.ground.station_file, "stations"},
                                                                    {&settings.fibre.topology.file, "fibre"},
                                                                    {&settings.demand.file, "demand"}};
  int clouds = 0;
  for (auto& source : settings.ground.cloud_files)
    files.emplace_back(&source.file, ++clouds == 1 ? "cloud" : fmt::format("cloud_{}", clouds));
  std::erase_if(files, [](const auto& file) { return file.first->empty(); });
  return files;
}

std::string write_settings(Settings settings, Comments comments) {
  std::string out = fmt::format("format = \"{}\"\n", kScenarioFormat);
  std::string open_section;
  for (const Key& key : keys_of(settings)) {
    const auto [section, name] = section_and_name(key.name);
    if (section != std::exchange(open_section, section)) out += fmt::format("\n[{}]\n", section);
    const formats::Value value = value_of(key, settings);
    if (comments == Comments::none) {
      if (!value.is_null()) out += fmt::format("{} = {}\n", name, formats::to_toml(value));
      continue;
    }
    const bool is_word = key.binding.accepts.starts_with('"');
    out += fmt::format("# {}{}\n", key.meaning, is_word ? "\n# One of " + key.binding.accepts + "." : "");
    out += value.is_null() ? fmt::format("# {} = {}\n", name, key.example)
                           : fmt::format("{} = {}\n", name, formats::to_toml(value));
  }
  return out;
}

formats::Value keys_document() {
  Settings defaults;
  const auto record = [](const Key& key) {
    formats::Value::Table members{{"name", key.name},
                                  {"default", key.binding.write()},
                                  {"accepts", key.binding.accepts},
                                  {"meaning", key.meaning}};
    const NamedDefault* named = find_named_default(key.name);
    for (const Defaults set : {Defaults::flown, Defaults::projected}) {
      const std::string name(kDefaultsNames.name(set));
      members.emplace_back(name, named != nullptr ? named->value_in(set) : key.binding.write());
      if (named != nullptr)
        members.emplace_back(name + "_because", std::string(named->reasons[set == Defaults::flown ? 0 : 1]));
    }
    return members;
  };
  return formats::Value::Table{{"format", "quesat.keys/1"}, {"keys", formats::list_of(keys_of(defaults), record)}};
}

std::string key_reference() {
  Settings defaults;
  std::string out;
  std::string open_section = "none yet";
  for (const Key& key : keys_of(defaults)) {
    const auto [section, name] = section_and_name(key.name);
    if (section != std::exchange(open_section, section)) {
      out += fmt::format("\n## {}\n\n| Key | Default | Accepts | Meaning |\n|---|---|---|---|\n",
                         section.empty() ? "At the top" : "`[" + section + "]`");
    }
    const formats::Value value = key.binding.write();
    const std::string shown =
        value.is_null() ? "not set"
                        : (key.name == "constellation.shells" ? "the paper's" : '`' + formats::to_toml(value) + '`');
    out += fmt::format("| `{}` | {} | {} | {} |\n", name, shown, key.binding.accepts, key.meaning);
  }
  out +=
      "\n## The named defaults\n\nThe defaults above are those of `\"ideal\"`. The other two sets differ in these "
      "keys.\n\n"
      "| Key | `\"flown\"` | From | `\"projected\"` | From |\n|---|---|---|---|---|\n";
  for (const NamedDefault& named : named_defaults()) {
    out += fmt::format("| `{}` | `{}` | {} | `{}` | {} |\n", named.key, named.values[0], named.reasons[0],
                       named.values[1], named.reasons[1]);
  }
  return out;
}

}  // namespace quesat::settings
