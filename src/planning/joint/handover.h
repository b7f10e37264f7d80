#pragma once

#include "planning/joint/builder.h"

namespace quesat::planning::joint {

/// Lays the last slot's lightpaths again between the same stations, with each telescope on the satellite that suits
/// its lightpaths best now. Does nothing unless that promises a clear gain.
///
/// Which stations to join takes many solves of the swaps to find, and changes far more slowly than the sky. `last` has
/// the prices and rates of its own slot, and `layout` is what is left of it in this one.
void hand_over(const Hardware& hardware, const Reach& reach, Builder& builder, std::span<const Lightpath> last,
               Layout& layout);

}  // namespace quesat::planning::joint
