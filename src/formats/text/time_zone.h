#pragma once

#include <memory>
#include <optional>
#include <string_view>

#include "orbit/time.h"

namespace cctz {
class time_zone;
}

namespace quesat::formats {

/// How a clock's readings stand to UTC.
class TimeZone {
 public:
  explicit TimeZone(double ahead_s = 0) : ahead_s_(ahead_s) {}
  /// "UTC", "GMT+9", "-03:30", "JST" or "Asia/Tokyo". Nothing for letters that several zones share, such as "CST".
  static std::optional<TimeZone> parse(std::string_view text);

  /// The earlier, in the hour that a change of the clocks repeats.
  [[nodiscard]] orbit::UtcTime instant_of(orbit::UtcTime reading) const;
  /// How much later the clock shows this reading again; mostly 0.
  [[nodiscard]] double repeat_s(orbit::UtcTime reading) const;

 private:
  double ahead_s_;
  std::shared_ptr<const cctz::time_zone> rules_;
};

}  // namespace quesat::formats
