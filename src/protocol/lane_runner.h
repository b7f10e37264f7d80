#pragma once

#include <deque>
#include <map>
#include <span>
#include <vector>

#include "core/random.h"
#include "distribution/lane.h"
#include "protocol/receipt.h"
#include "quesat/summary.h"

namespace quesat::protocol {

/// Carries lanes out in real time: each ebit waits, fades and expires by its own clock, across slots and across plans.
///
/// A lane that makes more than a few hundred ebits in a slot is not followed ebit by ebit. Its counts are drawn from
/// the laws of its queues, so that a slot costs the same at any source rate.
class LaneRunner {
 public:
  LaneRunner(std::uint64_t seed, double least_werner) : least_werner_(least_werner), random_(seed, "lanes") {}

  /// A lane that goes on keeps its ebits. Those of the others expire.
  void adopt(std::vector<distribution::Lane> lanes, Ledger& ledger);
  /// Runs one slot, with each varying link at `strengths[link][slot]` of its mean. It adds to the receipts, and to the
  /// ledger all but what those hold.
  void step(const std::map<int, std::vector<double>>& strengths, int slot, std::span<Receipt> receipts, Ledger& ledger);

  [[nodiscard]] std::int64_t stored() const;

 private:
  struct Ebit {
    double since = 0;
    double werner = 0;
  };
  struct Running {
    distribution::Lane lane;
    /// The slots for which it has had its turn.
    double clock = 0;
    /// By stage, the oldest first.
    std::vector<std::deque<Ebit>> queues;
  };

  static void expire(Running& running, double now, Ledger& ledger);
  /// The share of its full rate at which a link runs, with the ebits that now hold its modes.
  static double open_share(const Running& running, int link_stage);
  void follow_each(Running& running, double total_rate, Receipt& receipt, Ledger& ledger);
  void pass_on(Running& running, int stage, Ebit ebit, Receipt& receipt, Ledger& ledger);
  void draw_counts(const Running& running, Receipt& receipt, Ledger& ledger);
  std::int64_t poisson(double mean);

  double least_werner_;
  RandomStream random_;
  std::vector<Running> running_;
  /// Those of the lane in hand, at this slot's rates.
  std::vector<distribution::Stage> stages_;
};

}  // namespace quesat::protocol
