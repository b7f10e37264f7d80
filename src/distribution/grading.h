#pragma once

#include <array>
#include <cmath>
#include <limits>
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
  /// Whether ebits wait in real time. Then none counts that has faded past being entangled, no link serves whose light
  /// takes longer than the cut-off, and a user who seeks key measures its half of every chain at once.
  bool is_timed = false;
  double cutoff_s = std::numeric_limits<double>::infinity();
  /// Whether an ebit that waits keeps a mode of its link busy.
  bool holds_modes = false;
  /// For a finite key, which comes from a whole block: an ebit's worth falls in a straight line, from half a bit with
  /// no errors to nothing at this error rate. That is the tangent of the block's key.
  std::optional<double> worthless_errors = {};
};

/// A link with a quality of its own.
struct Link {
  int from = 0;
  int to = 0;
  /// What it gives to memories; and to its own two stations, if they measure their halves at once for a key.
  optics::PowerCurve stored;
  optics::PowerCurve measured;
  /// What it gives if only `from`, or only `to`, does. Null if that is as for memories.
  std::shared_ptr<const std::array<optics::PowerCurve, 2>> half_measured = {};
  /// How many fibres or lightpaths it stands for, each with modes of its own.
  int count = 1;
  /// Besides their curves, links must agree in these to be taken as one: in rate if their modes are pooled, and in the
  /// hundredths of the cut-off that their light takes.
  std::pair<double, double> traits = {};

  // The rest is for a lightpath that could be set up, and does not yet stand.
  /// How many of it can stand at once; 0 if it is an alternative to the link before, and shares that one's time.
  double copies = 1;
  /// At a station with one telescope, a number for the satellite that it needs. A chain keeps to one at each station.
  int from_stop = -1;
  int to_stop = -1;

  /// The most ebits a slot that it can make.
  [[nodiscard]] double rate() const {
    const double in_chains = half_measured ? std::max(for_chain(from).widest().rate, for_chain(to).widest().rate) : 0;
    return std::max({stored.widest().rate, measured.widest().rate, in_chains});
  }
  /// What it gives a chain, if this station is a user that may measure its half; -1 for none.
  [[nodiscard]] const optics::PowerCurve& for_chain(int user) const {
    return half_measured && (user == from || user == to) ? (*half_measured)[user == to ? 1 : 0] : stored;
  }
};

/// What fidelity is worth to a plan.
class Grading {
 public:
  explicit Grading(FidelityRules rules);

  [[nodiscard]] const FidelityRules& rules() const { return rules_; }
  /// Whether a better ebit can be worth more than a worse one.
  [[nodiscard]] bool is_choosy() const { return rules_.floor || rules_.seeks_key || rules_.is_timed; }
  [[nodiscard]] bool measures_halves() const { return rules_.seeks_key && rules_.is_timed; }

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

  /// `is_pair` is false where its own two stations are known to ask for nothing of each other, and `are_users` says the
  /// same of each with any other.
  [[nodiscard]] Link link_of(const StationLink& link, const optics::LinkQuality& quality, bool is_pair = true,
                             std::array<bool, 2> are_users = {true, true}) const;
  /// The best Werner parameter at which a link gives memories this many ebits a slot, with the swap that follows and
  /// with purification; 0 if it cannot.
  [[nodiscard]] double cleanest(const optics::PowerCurve& link, double rate, double swap_werner) const;

 private:
  FidelityRules rules_;
  std::array<double, kMostRounds + 1> least_of_use_{};
};

}  // namespace quesat::distribution
