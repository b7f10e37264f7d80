#pragma once

#include <optional>
#include <span>
#include <vector>

#include "trusted/stores.h"

namespace quesat::trusted {

/// From `due_s` until the next epoch, no more key is made, and the pairs ask for this much.
struct Epoch {
  double due_s = 0;
  std::vector<double> owed;
};

/// What is known of the pairs, by pair. A pair's share is what it has received of all that it has asked for.
struct Standing {
  std::vector<double> asked;
  std::vector<double> received;
};

struct KeyPlan {
  std::vector<Part> contacts;
  /// Each from the time at which it falls due, in order.
  std::vector<std::pair<double, Join>> joins;
};

/// Which contacts to make and which stores to join, as one program. Each pair's key is a flow through the stores.
struct KeyProgram {
  const Mission* mission = nullptr;
  /// What they hold before any of the contacts.
  const Stores* stores = nullptr;
  Standing standing;
  std::vector<Epoch> epochs;
  /// With none the program is linear.
  std::vector<Part> offered = {};
  /// Some of those that can all be made, for the search to start from.
  std::vector<Part> start = {};
  /// It leaves out relays if that is what keeps it to this many flows.
  double most_flows = 0;

  /// Nothing if it is too large even so. Under `fair` it joins only what the least share needs, if no contact is
  /// offered.
  [[nodiscard]] std::optional<KeyPlan> solve() const;
};

}  // namespace quesat::trusted
