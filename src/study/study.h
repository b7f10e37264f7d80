#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "formats/text/field.h"
#include "formats/text/text_file.h"
#include "formats/text/value.h"
#include "settings/settings_file.h"
#include "study/varied_key.h"

namespace quesat::study {

struct Variant {
  std::string name;
  std::vector<settings::Change> changes;
  /// Only for a variant that uses the caller's own algorithm. Its runs are reused while this stays the same.
  std::string algorithm_version;
};

struct SweptKey {
  std::string name;
  std::vector<formats::Value> values;
  /// In place of a key, a station that each run has or lacks; the values are then false and true.
  std::optional<settings::ListedStation> site;
};

/// Which of a study's runs: positions among its variants, each swept key's values, and its seeds.
struct RunPosition {
  std::size_t variant = 0;
  std::vector<std::size_t> point;
  std::size_t seed = 0;
};

/// What one run meets: its seed, with the values that the seed draws; and for a check, another start or more loss.
struct Draw {
  std::int64_t seed = 0;
  std::optional<orbit::UtcTime> start = {};
  double more_loss_db = 0;

  auto operator<=>(const Draw&) const = default;
};

/// Every variant, at every point of a grid, with every seed.
struct Study {
  std::string source;
  std::string text;
  std::filesystem::path folder;
  std::string title;
  Settings base;
  std::vector<Variant> variants;
  std::vector<SweptKey> grid;
  std::vector<std::int64_t> seeds;
  /// If set, each run also keeps its metrics over time, in bins this long.
  std::optional<double> series_s;
  std::vector<VariedKey> varied;

  [[nodiscard]] std::size_t points() const;
  [[nodiscard]] std::size_t runs() const { return variants.size() * points() * seeds.size(); }
  /// Runs go by variant, then point, with the last key changing fastest, then seed.
  [[nodiscard]] RunPosition position(std::size_t run) const;
  /// With the base's seed, and nothing drawn.
  [[nodiscard]] Settings settings(const RunPosition& position) const;
  [[nodiscard]] Settings settings(const RunPosition& position, const Draw& draw) const;
  /// Whether any of its runs does.
  [[nodiscard]] bool asks_for_key() const;
  /// The values of the swept keys, as they stand in tables.
  [[nodiscard]] std::vector<std::string> labels(const RunPosition& position) const;
  /// How its row of a CSV table begins: the variant, and those values.
  [[nodiscard]] std::string cells(const RunPosition& position) const;
};

/// A study has a `scenario`, which no scenario has.
bool looks_like_study(const formats::TextFile& file);

/// The values under a table, by their dotted keys, so that a key reads the same with and without quotation marks.
std::vector<std::pair<std::string, formats::Field>> flatten(const formats::Field& table);

/// `changes` are applied to the base scenario after the study's own. Every variant and every swept value is tried on
/// it, so a wrong key or value is an InputError now and not a failed run later.
Study read_study(const formats::TextFile& file, const std::filesystem::path& folder,
                 const std::vector<settings::Change>& changes);
Study load_study(const std::filesystem::path& path, const std::vector<settings::Change>& changes = {});

}  // namespace quesat::study
