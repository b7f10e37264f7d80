#pragma once

#include <cstdint>
#include <utility>
#include <vector>

#include "core/names.h"
#include "core/random.h"
#include "network/clock.h"
#include "quesat/distribution.h"

namespace quesat::network {

using StationPair = std::pair<StationId, StationId>;

/// `count` distinct pairs of users. A larger count with the same seed gives the same pairs and more.
std::vector<StationPair> draw_pairs(const std::vector<StationId>& users, std::int64_t count, std::uint64_t seed);

/// The gravity model: each period every user draws a population, and every two users share the total in proportion to
/// the product of theirs.
struct GravityModel {
  std::vector<StationId> users;
  Spread population;
  double total_per_slot = 0;
  std::uint64_t seed = 0;
  /// By station, a hash of its name, so that adding one changes no other's population.
  std::vector<std::uint64_t> name_hashes;
};

/// From `slot` on, a pair asks for `rate` ebits a slot.
struct DemandChange {
  SlotId slot;
  int pair = 0;
  double rate = 0;
};

/// What is asked is due in its own slot, or as a volume by the end of its `period_s`.
enum class Due { slot, period };
inline constexpr EnumNames<Due, 2> kDueNames{{"slot", "period"}};

/// A plan aims at `factor` times the rate that a pair asks for, and `extra`.
struct Aim {
  double factor = 1;
  double extra = 0;
};

/// What the pairs ask for, and when.
struct DemandModel {
  std::vector<StationPair> pairs;
  double period_s = 3600;
  /// Used if it has users.
  GravityModel gravity;
  /// In order of slot.
  std::vector<DemandChange> changes;
  Due due = Due::slot;
  /// By pair; empty if the plan aims at just what is asked.
  std::vector<Aim> aims = {};
};

/// A stretch in which no demand changes.
struct DemandPeriod {
  SlotSpan slots;
  /// What the plan aims at, one for each pair.
  std::vector<PairRate> rates;
  /// Empty if that is what they ask for.
  std::vector<PairRate> asked_instead = {};

  [[nodiscard]] const std::vector<PairRate>& asked() const { return asked_instead.empty() ? rates : asked_instead; }
};

/// The period that follows `previous`; the first follows an empty one.
DemandPeriod next_demand_period(const DemandModel& model, const Clock& clock, const DemandPeriod& previous);

}  // namespace quesat::network
