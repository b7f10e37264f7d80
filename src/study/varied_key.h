#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "formats/text/field.h"
#include "settings/settings.h"

namespace quesat::study {

/// A scenario key whose value is drawn anew for each seed.
class VariedKey {
 public:
  /// Throws an InputError if the field is no distribution, or the key cannot take its values in `base`.
  VariedKey(std::string name, const formats::Field& field, const Settings& base, const std::string& source);

  [[nodiscard]] const std::string& name() const { return name_; }
  /// It depends on the seed and the name alone, so every variant and design meets the same one.
  [[nodiscard]] formats::Value draw(std::int64_t seed) const { return value_of(position(seed)); }
  /// The same as a number; a time is in seconds from the first.
  [[nodiscard]] double position(std::int64_t seed) const;

 private:
  [[nodiscard]] formats::Value value_of(double position) const;

  std::string name_;
  double low_ = 0;
  double high_ = 0;
  /// 0 for any value.
  double step_ = 0;
  /// If it is normal, kept within those ends.
  std::optional<double> mean_;
  double deviation_ = 0;
  std::optional<orbit::UtcTime> first_time_;
};

/// The keys of a study's `[vary]`.
std::vector<VariedKey> read_varied_keys(const formats::Field& table, const Settings& base, const std::string& source);

}  // namespace quesat::study
