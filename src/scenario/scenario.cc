#include "quesat/scenario.h"

#include "formats/toml.h"
#include "scenario/settings_file.h"

namespace quesat {

const Settings& settings_of(const Scenario& scenario) { return *scenario.settings_; }

Scenario::Scenario() : settings_(std::make_shared<Settings>()) {}

Scenario Scenario::load(const std::filesystem::path& file) {
  Scenario scenario;
  scenario.settings_ = std::make_shared<Settings>(read_settings(read_text(file), file.parent_path()));
  return scenario;
}

Scenario Scenario::parse(std::string_view toml, const std::filesystem::path& folder) {
  Scenario scenario;
  scenario.settings_ = std::make_shared<Settings>(read_settings(decode_text(std::string(toml), "scenario"), folder));
  return scenario;
}

Scenario& Scenario::set(std::string_view key, std::string_view value) {
  auto changed = std::make_shared<Settings>(*settings_);
  set_key(*changed, key, parse_toml_value(value, std::string("--set: ").append(key)), "--set");
  settings_ = std::move(changed);
  return *this;
}

std::string Scenario::to_toml() const { return write_settings(*settings_); }

}  // namespace quesat
