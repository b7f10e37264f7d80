#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <utility>
#include <vector>

#include "core/random.h"
#include "protocol/lane_runner.h"
#include "protocol/routine.h"
#include "quesat/summary.h"

namespace quesat::protocol {

/// How good ebits are, and how well they keep. The defaults are the paper's: perfect, for ever, and without number.
struct Hardware {
  double source_werner = 1;
  double swap_werner = 1;
  /// An ebit under this is discarded when it would be delivered.
  double least_werner = -1;
  std::optional<double> coherence_slots;
  /// An ebit can be used in this many slots, the one in which it is made included.
  std::optional<int> lifetime_slots;
  /// For each station, the halves of ebits that it can keep from one slot to the next; empty for no limits.
  std::vector<std::int64_t> memory_sizes;
};

/// Carries plans out slot by slot. Ebits are held as counts by age, so a slot costs the same at any source rate.
/// Waiting within a slot is free, except in a routine of lanes.
class Simulator {
 public:
  Simulator(int demand_count, std::uint64_t seed, Hardware hardware = {});

  /// Stored ebits are assigned again in the next slot, to swaps before deliveries. Those that the routine has no use
  /// for are kept.
  void adopt(Routine routine);
  /// Runs one slot, and returns a receipt for each demand.
  const std::vector<Receipt>& step();

  /// `stored` is counted in the buffers, so a balanced ledger is a real check.
  [[nodiscard]] Ledger ledger() const;
  [[nodiscard]] std::int64_t stored() const { return stored_ + lanes_.stored(); }

 private:
  /// Ebits that are alike. If age does not matter, both times stay 0.
  struct Cohort {
    std::int64_t count = 0;
    /// The slot in which the oldest of their links was made.
    int born = 0;
    /// The slot at which they had this Werner parameter.
    int rated = 0;
    double werner = 1;
  };
  /// The newest last, and used first.
  using Stock = std::vector<Cohort>;

  static void put(Stock& stock, const Cohort& cohort);
  [[nodiscard]] int stamp() const { return ages_ ? slot_ : 0; }
  [[nodiscard]] double werner_now(const Cohort& cohort) const;
  void generate();
  void assign(int kind, Cohort cohort, double Routine::Use::*share);
  void deliver(int demand, const Cohort& cohort);
  void assign_all();
  void order_swappers();
  void fire_in_order();
  void fire(int swapper);
  void purify(int swapper, double fading);
  /// Calls `visit(ends, stock, is_idle)` for all that is stored.
  template <typename Visit>
  void for_each_stock(Visit visit);
  void expire(int lifetime_slots);
  void make_room();

  Hardware hardware_;
  bool ages_;
  int slot_ = 0;
  int slot_of_routine_ = 0;
  Routine routine_;
  /// Each after those that feed it, if age matters.
  std::vector<int> order_;
  std::vector<Stock> buffers_;
  std::map<Ends, Stock> idle_;
  /// Ebits yet to be assigned, with their kind.
  std::vector<std::pair<int, Cohort>> unassigned_;
  /// The same for those stored under an earlier routine.
  std::vector<std::pair<int, Cohort>> inherited_;
  std::vector<Receipt> receipts_;
  std::int64_t stored_ = 0;
  Ledger ledger_;
  RandomStream random_;
  LaneRunner lanes_;
};

}  // namespace quesat::protocol
