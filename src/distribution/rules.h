#pragma once

#include <limits>
#include <memory>
#include <vector>

#include "distribution/grading.h"
#include "quesat/distribution.h"

namespace quesat::distribution {

/// What a link must be negligible beside to go unused: the rate of each pair that could use it, or the total.
/// `coarse` serves each pair above 1e-8 of the total, but stops about 1% short of the optimum.
enum class Resolution { each_pair, total, coarse };

inline bool seeks_common_share(Objective objective) {
  return objective == Objective::fair || objective == Objective::least_load || objective == Objective::least_cost;
}

/// How well memories keep ebits that wait in real time. Times are in slots.
struct Waiting {
  double slot_s = 1;
  /// A stored half fades by a factor of e in 1 / this.
  double fade = 0;
  /// The longest that an ebit waits at one step, its light time included.
  double cutoff = std::numeric_limits<double>::infinity();
  /// At each end of each link.
  double modes = std::numeric_limits<double>::infinity();
  /// By station, how many halves can wait at once; empty for no limits.
  std::vector<double> sizes;
  /// The time of a message between two stations, 0 where one has no place; null if nothing is purified.
  std::shared_ptr<const PairTable<double>> messages;
};

/// What holds for every plan of swaps in a run.
struct Rules {
  /// By station; 0 for one that may not swap.
  std::vector<double> swap_success;
  /// Never `key`, which is `demand` with a grading that counts key bits.
  Objective objective = Objective::demand;
  Resolution resolution = Resolution::each_pair;
  /// No ebit is made from more links than this.
  int most_links = std::numeric_limits<int>::max();
  /// Null if links are ideal, and every ebit of a chain that is short enough counts as 1.
  std::shared_ptr<const Grading> grading;
  /// Null if waiting for a partner is free. Otherwise the grading is timed.
  std::shared_ptr<const Waiting> waiting;

  [[nodiscard]] int stations() const { return static_cast<int>(swap_success.size()); }
  /// Whether `most_links` rules out any chain of these stations.
  [[nodiscard]] bool limits_links() const { return most_links < stations() - 1; }
  /// Whether a link is known by its rate alone, so that an ebit's worth follows from its number of links.
  [[nodiscard]] bool has_perfect_links() const {
    return !grading || (grading->rules().has_ideal_links && grading->rules().most_rounds == 0);
  }
  /// Of an ebit made from so many perfect links.
  [[nodiscard]] double worth_of_chain(int links) const {
    return links > most_links ? 0 : (grading ? grading->worth(grading->werner_of_chain(links)) : 1);
  }
  /// These let no plan give less, so a bound under them holds.
  [[nodiscard]] Rules with_free_waiting() const { return {swap_success, objective, resolution, most_links, grading}; }
  /// Whether demands and values are in key bits.
  [[nodiscard]] bool counts_key() const { return grading && grading->rules().seeks_key; }
};

}  // namespace quesat::distribution
