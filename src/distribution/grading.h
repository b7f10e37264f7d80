#pragma once

#include <array>
#include <cmath>
#include <memory>
#include <optional>

#include "core/pair_table.h"
#include "optics/power_curve.h"
#include "quesat/distribution.h"

namespace quesat::distribution {

inline constexpr int kMostRounds = 6;

struct FidelityRules {
  double source_werner = 1;
  double swap_werner = 1;
  std::optional<double> floor;
  bool seeks_key = false;
  double error_correction = 1.16;
  /// Of purification, on the way from any link to the ebit delivered.
  int most_rounds = 0;
  /// The factor on a purified ebit between two stations, for its wait; null for none.
  std::shared_ptr<const PairTable<double>> message_fading;
  /// No noise and no light time.
  bool has_ideal_links = false;
};

/// A link with a quality of its own.
struct Link {
  int from = 0;
  int to = 0;
  /// What it gives to memories; and to its own two stations, if they measure their halves at once for a key.
  optics::PowerCurve stored;
  optics::PowerCurve measured;

  // The rest is for a lightpath that could be set up, and does not yet stand.
  /// How many of it can stand at once; 0 if it is an alternative to the link before, and shares that one's time.
  double copies = 1;
  /// At a station with one telescope, a number for the satellite that it needs. A chain keeps to one at each station.
  int from_stop = -1;
  int to_stop = -1;

  /// The most ebits a slot that it can make.
  [[nodiscard]] double rate() const { return std::max(stored.widest().rate, measured.widest().rate); }
};

/// What fidelity is worth to a plan.
class Grading {
 public:
  explicit Grading(FidelityRules rules);

  [[nodiscard]] const FidelityRules& rules() const { return rules_; }
  /// Whether a better ebit can be worth more than a worse one.
  [[nodiscard]] bool is_choosy() const { return rules_.floor || rules_.seeks_key; }

  /// Of an ebit delivered: its key bits if key is sought, and otherwise 1; but 0 under the floor.
  [[nodiscard]] double worth(double werner) const;
  [[nodiscard]] double werner_of_chain(int ideal_links) const {
    return std::pow(rules_.source_werner * rules_.swap_werner, ideal_links - 1) * rules_.source_werner;
  }
  /// How fast that falls as the ebit's dirt grows, leaving the floor aside.
  [[nodiscard]] double worth_slope(double werner) const;
  /// An ebit under this, after so many rounds, is of no use whatever is done with it.
  [[nodiscard]] double least_of_use(int rounds) const { return least_of_use_[rounds]; }
  /// The same for one that is delivered as it is.
  [[nodiscard]] double least_of_worth() const { return least_of_use_[rules_.most_rounds]; }

  /// The factor on an ebit that is purified between two stations.
  [[nodiscard]] double message_fading(int from, int to) const {
    return rules_.message_fading ? (*rules_.message_fading)(from, to) : 1;
  }

  /// `may_be_measured` is false where its own two stations are known to ask for nothing.
  [[nodiscard]] Link link_of(const StationLink& link, const optics::LinkQuality& quality,
                             bool may_be_measured = true) const;
  /// The best Werner parameter at which a link gives memories this many ebits a slot, with the swap that follows and
  /// with purification; 0 if it cannot.
  [[nodiscard]] double cleanest(const optics::PowerCurve& link, double rate, double swap_werner) const;

 private:
  FidelityRules rules_;
  std::array<double, kMostRounds + 1> least_of_use_{};
};

}  // namespace quesat::distribution
