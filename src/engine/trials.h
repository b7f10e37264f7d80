#pragma once

#include <string>
#include <vector>

#include "quesat/summary.h"
#include "world/world.h"

namespace quesat::engine {

/// What keeps a pair from every route, as found by lifting one limit after another.
struct Barrier {
  /// "cloud", "daylight", "memory", "fidelity" or "coverage"; empty if some plan could serve it as things are.
  std::string cause;
  /// The changes with which one could, joined by "and"; empty if none of them helps.
  std::string cure;
};

/// For each pair that is `wanted`. `summary` must have its stations. The network must suit joint planning.
std::vector<Barrier> find_barriers(const world::World& world, const Summary& summary, std::vector<bool> wanted);

}  // namespace quesat::engine
