#pragma once

#include <span>
#include <vector>

#include "distribution/tuner.h"

namespace quesat::distribution {

/// The ways worth trying to join one chain of links: the order of the swaps, and where to purify. It is dynamic
/// programming over the parts of the chain, with each source at the power that `dirt_price` calls for, or that it has
/// in `tuned`. With no purification there is one way; otherwise there is one for each step between cheap and clean.
///
/// `chain` holds positions in `links`, in order from the station `from`. The trees have steps, and nothing else.
std::vector<SwapTree> shapes_over(const Rules& rules, std::span<const Link> links, int from, std::span<const int> chain,
                                  const Tariff& tariff, double dirt_price, const SwapTree* tuned = nullptr);

/// The most worth in a slot that one tree over these links gives, if it has these shares of their time. They are in
/// order from the station `from`. Returns that tree too, and adds to `work`.
std::pair<double, SwapTree> best_of_chain(const Rules& rules, std::span<const Link> links, int from,
                                          std::span<const double> times, double& work);

}  // namespace quesat::distribution
