#include "distribution/corridor.h"

#include <algorithm>
#include <cmath>

#include "core/range.h"
#include "optics/fidelity.h"

namespace quesat::distribution {

Corridors::Corridors(const Rules& rules, std::span<const Link> links)
    : swap_success_(rules.swap_success), nodes_(rules.stations()) {
  const Grading& grading = *rules.grading;
  // Purification cleans a sum of dirts no better than it cleans each part, so parts cleaned alone give a bound.
  const auto dirt_of = [&](double werner) {
    for (int round = 0; round < grading.rules().most_rounds; ++round)
      werner = std::max(werner, optics::purified(werner, werner).werner);
    return grading.is_choosy() || werner <= 0 ? -std::log(std::max(0.0, werner)) : 0;
  };
  swap_dirt_ = dirt_of(grading.rules().swap_werner);
  most_dirt_ = grading.is_choosy() ? -std::log(std::max(1e-9, grading.least_of_worth())) : 1;
  std::vector<std::vector<std::pair<int, int>>> stops(nodes_);
  const auto node_of = [&](int station, int stop) {
    if (stop < 0) return station;
    const auto known = std::ranges::find(stops[station], stop, &std::pair<int, int>::first);
    return known != stops[station].end() ? known->second : stops[station].emplace_back(stop, nodes_++).second;
  };
  for (int index = 0; index < std::ssize(links); ++index) {
    const Link& link = links[index];
    const Arc arc{index, link.from, link.to, node_of(link.from, link.from_stop), node_of(link.to, link.to_stop),
                  dirt_of(link.stored.cleanest().werner)};
    arcs_.push_back(arc);
    arcs_.push_back({index, arc.to, arc.from, arc.arrives, arc.leaves, arc.dirt});
  }
}

/// Each way counts the swap at the station that it starts from.
const WaysTo<double>& Corridors::cleanest_to(int end) {
  if (const auto known = cleanest_.find(end); known != cleanest_.end()) return known->second;
  std::vector<double> dirts;
  for (const Arc& arc : arcs_) dirts.push_back(swap_success_[arc.from] > 0 ? arc.dirt + swap_dirt_ : kInfinity);
  const auto stations = static_cast<int>(swap_success_.size());
  return cleanest_.emplace(end, WaysTo<double>(end, stations, nodes_, arcs_, dirts, 0, kInfinity)).first->second;
}

const Corridor& Corridors::between(int from, int to) {
  const auto [entry, is_new] = corridors_.try_emplace({from, to});
  Corridor& corridor = entry->second;
  if (!is_new) return corridor;
  const WaysTo<double>& behind = cleanest_to(from);
  const WaysTo<double>& ahead = cleanest_to(to);
  corridor.least_dirt = corridor.most_dirt = most_dirt_;
  for (const Arc& arc : arcs_) {
    if (arc.from == from && arc.to == to) {
      corridor.direct.push_back(arc.link);
    } else if (arc.from != to && arc.to != from) {
      const double dirt = behind.after(arc.from, arc.leaves) + arc.dirt + ahead.after(arc.to, arc.arrives);
      if (dirt <= most_dirt_) corridor.arcs.push_back(arc);
      corridor.least_dirt = std::min(corridor.least_dirt, dirt);
    }
  }
  std::ranges::stable_sort(corridor.arcs, {}, [&](const Arc& arc) {
    return std::pair(arc.from == from ? kInfinity : ahead.after(arc.from, arc.from), arc.from);
  });
  corridor.arcs_of.resize(swap_success_.size());
  for (int index = 0; index < std::ssize(corridor.arcs); ++index) {
    const Arc& arc = corridor.arcs[index];
    auto& [first, end] = corridor.arcs_of[arc.from];
    if (std::exchange(end, index + 1) == 0) first = index;
    corridor.dirt_after.push_back(ahead.after(arc.to, arc.arrives));
  }
  return corridor;
}

}  // namespace quesat::distribution
