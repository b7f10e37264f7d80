#pragma once

#include <numeric>
#include <optional>
#include <span>
#include <vector>

#include "core/ids.h"
#include "core/pair_table.h"
#include "distribution/tree_program.h"
#include "distribution/turns.h"
#include "quesat/distribution.h"

namespace quesat::distribution {

/// Plans swaps for one set of stations and pairs as links and demands change. Each plan starts from the last.
class Distributor {
 public:
  explicit Distributor(Rules rules);

  /// The demands must name the same pairs, in the same order, on every call. There is a quality for each link, or none
  /// if all are ideal.
  DistributionPlan plan(std::span<const StationLink> links, std::span<const PairRate> demands,
                        std::span<const optics::LinkQuality> qualities = {});

  /// The last plan, for the protocol.
  [[nodiscard]] Flows flows(const DistributionPlan& last) const;

  /// What one more ebit a slot between two stations would have added to the last plan, of perfect links: to its total,
  /// or, for the objectives that seek a common share, to the ebits that limit that share. At most 1.
  [[nodiscard]] double value_of_ebit(StationId from, StationId to) const { return ebit_values_(from, to); }

 private:
  /// Where links differ in fidelity.
  DistributionPlan plan_graded();
  DistributionPlan plan_perfect(std::span<const StationLink> links);
  /// By trees, or by the whole program where those are too crowded.
  DistributionPlan optimise(std::span<const StationLink> links, double margin);
  DistributionPlan optimise_trees(double margin);
  /// The largest share of every demand with a route that can be met at once, up to `most`.
  double common_share(double most);

  /// Changes between the two programs of `fair`.
  void use_program(bool filling);
  [[nodiscard]] DistributionPlan read_plan() const;
  void note_values();
  void cap_at_share(double share);

  [[nodiscard]] double share_that_cuts_allow() const;

  Rules rules_;

  /// What the last solution was multiplied by.
  double scale_ = 1;
  double last_share_ = 0;
  std::optional<TreeProgram> program_;
  /// Under `fair`, the search for the common share and the filling of what it leaves have far different bases. Each has
  /// a program, so that it starts from its own last solution. This is the one that is not in use.
  std::optional<TreeProgram> other_program_;
  bool is_filling_ = false;
  Supply supply_;
  PairTable<double> ebit_values_;
  std::vector<PairRate> demands_;
  std::vector<bool> reachable_;
  /// Of the last plan, if ebits wait in real time.
  std::vector<Turn> turns_;
};

/// What a demand gets, in the unit in which it asks.
inline double served_rate(const DistributionPlan& plan, std::size_t demand) {
  return plan.key_bits.empty() ? plan.deliveries[demand].rate : plan.key_bits[demand];
}

inline double served_total(const DistributionPlan& plan) {
  return plan.key_bits.empty() ? plan.total_rate : std::accumulate(plan.key_bits.begin(), plan.key_bits.end(), 0.0);
}

/// Fills in a plan's totals, but for its peak load, from what it serves.
void score(DistributionPlan& plan, std::span<const PairRate> demands, const std::vector<bool>& reachable);
/// Of a plan over perfect links.
double peak_load(const DistributionPlan& plan, const PairTable<double>& link_rates);

}  // namespace quesat::distribution
