#pragma once

#include <span>
#include <vector>

#include "distribution/lane.h"
#include "distribution/swap_tree.h"

namespace quesat::distribution {

/// A tree as it is carried out in real time.
struct Turn {
  SwapTree tree;
  /// Delivered in a slot.
  double worth = 0;
  Lane lane;
};

/// Makes a solution of the program one that can be carried out.
///
/// The program takes each tree to run at its full pace for a share of the time, and limits only the mean loads.
/// Where the turns of trees that share links or memories cannot be fitted into the time, they are all cut short, or
/// else run at once on shares of the links, whichever gives more. No tree gives more than the program planned.
std::vector<Turn> take_turns(const Rules& rules, std::span<const Link> links, const TreesInUse& trees);

}  // namespace quesat::distribution
