#pragma once

#include "planning/joint/appraiser.h"

namespace quesat::planning::joint {

/// A change to try: lightpaths to lay, whatever is in their way. What they evict is then laid again where there is
/// room.
struct Move {
  std::vector<Ends> lightpaths;
  /// An option to let go of first; -1 for none.
  int released = -1;
  /// What it is thought to add to the objective (0 for a whole chain, of which no estimate is made), and what the first
  /// lightpath adds before its evictions.
  double gain = 0;
  double worth = 0;
  bool evicts = true;
};

/// Sets each lightpath's price.
void set_prices(const Appraisal& appraisal, Layout& layout);

/// The moves that the duals and the prices say would gain more than `least_gain`, the most promising first: one more
/// lightpath between two stations, or a telescope turned to another satellite. No move adds more than `room`.
std::vector<Move> propose_moves(const Hardware& hardware, const Scene& scene, const Reach& reach, Builder& builder,
                                const Layout& layout, const Appraisal& appraisal, double room, double least_gain);

}  // namespace quesat::planning::joint
