#pragma once

#include <cstdint>
#include <map>
#include <utility>
#include <vector>

#include "core/random.h"
#include "protocol/routine.h"
#include "quesat/summary.h"

namespace quesat::protocol {

/// Carries plans out slot by slot. Ebits are held as counts, so a slot costs the same at any source rate.
class Simulator {
 public:
  Simulator(int demand_count, std::uint64_t seed) : delivered_(demand_count), random_(seed, "protocol") {}

  /// Stored ebits are assigned again in the next slot. Those that the routine has no use for are kept.
  void adopt(Routine routine);
  /// Runs one slot, and returns the ebits delivered for each demand.
  const std::vector<std::int64_t>& step();

  /// `stored` is counted in the buffers, so a balanced ledger is a real check.
  [[nodiscard]] Ledger ledger() const;
  [[nodiscard]] std::int64_t stored() const { return stored_; }

 private:
  void assign(int kind, std::int64_t count);
  void fire(int swapper);

  Routine routine_;
  std::vector<std::int64_t> buffers_;
  std::map<Ends, std::int64_t> idle_;
  /// Ebits yet to be assigned, by kind.
  std::vector<std::pair<int, std::int64_t>> unassigned_;
  std::vector<std::int64_t> delivered_;
  std::int64_t stored_ = 0;
  Ledger ledger_;
  RandomStream random_;
};

}  // namespace quesat::protocol
