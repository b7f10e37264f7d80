#pragma once

#include <filesystem>
#include <memory>
#include <string>
#include <string_view>

namespace quesat {

struct Settings;

/// The settings of a run. Each function throws an InputError that names the place and the cause of a bad key or
/// value. The files that a scenario names are read when it runs.
class Scenario {
 public:
  /// Every key at its default.
  Scenario();
  static Scenario load(const std::filesystem::path& file);
  /// Paths in the text are relative to `folder`.
  static Scenario parse(std::string_view toml, const std::filesystem::path& folder = {});

  /// Like `--set KEY=VALUE`: a dotted key, and a TOML value or a bare word. `default` puts the key back.
  Scenario& set(std::string_view key, std::string_view value);

  /// Every key, with its meaning as a comment.
  [[nodiscard]] std::string to_toml() const;

 private:
  friend const Settings& settings_of(const Scenario& scenario);
  friend Scenario scenario_of(Settings settings);

  std::shared_ptr<const Settings> settings_;
};

}  // namespace quesat
