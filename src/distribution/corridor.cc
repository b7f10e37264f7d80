#include "distribution/corridor.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "core/range.h"
#include "optics/fidelity.h"

namespace quesat::distribution {

/// Purification cleans a sum of dirts no better than it cleans each part, so parts cleaned alone give a bound.
double Corridors::dirt_of(double werner) const {
  for (int round = 0; round < grading_->rules().most_rounds; ++round)
    werner = std::max(werner, optics::purified(werner, werner).werner);
  return grading_->is_choosy() || werner <= 0 ? -std::log(std::max(0.0, werner)) : 0;
}

Arc Corridors::serving(int user, Arc arc, std::span<const Link> links) const {
  if ((user != arc.from && user != arc.to) || !links[arc.link].half_measured) return arc;
  const optics::PowerCurve& curve = links[arc.link].for_chain(user);
  arc.dirt = dirt_of(curve.cleanest().werner);
  arc.rate = curve.widest().rate;
  return arc;
}

Corridors::Corridors(const Rules& rules, std::span<const Link> links)
    : grading_(rules.grading.get()), swap_success_(rules.swap_success), nodes_(rules.stations()) {
  const Grading& grading = *rules.grading;
  swap_dirt_ = dirt_of(grading.rules().swap_werner);
  most_dirt_ = grading.is_choosy() ? -std::log(std::max(1e-9, grading.least_of_worth())) : 1;
  std::vector<std::vector<std::pair<int, int>>> stops(nodes_);
  const auto node_of = [&](int station, int stop) {
    if (stop < 0) return station;
    const auto known = std::ranges::find(stops[station], stop, &std::pair<int, int>::first);
    return known != stops[station].end() ? known->second : stops[station].emplace_back(stop, nodes_++).second;
  };
  first_arcs_.resize(swap_success_.size() + 1);
  for (const Link& link : links) {
    for (const int station : {link.from, link.to}) ++first_arcs_[station];
  }
  std::partial_sum(first_arcs_.begin(), first_arcs_.end(), first_arcs_.begin());
  arcs_.resize(2 * links.size());
  for (auto index = static_cast<int>(links.size()); index-- > 0;) {
    const Link& link = links[index];
    const Arc arc{index,
                  link.from,
                  link.to,
                  node_of(link.from, link.from_stop),
                  node_of(link.to, link.to_stop),
                  dirt_of(link.stored.cleanest().werner),
                  link.stored.widest().rate};
    arcs_[--first_arcs_[arc.from]] = arc;
    arcs_[--first_arcs_[arc.to]] = {index, arc.to, arc.from, arc.arrives, arc.leaves, arc.dirt, arc.rate};
  }
}

/// Each way counts the swap at the station that it starts from.
const WaysTo<double>& Corridors::cleanest_to(int end, std::span<const Link> links) {
  if (const auto known = cleanest_.find(end); known != cleanest_.end()) return known->second;
  std::vector<double> dirts;
  for (const Arc& arc : arcs_)
    dirts.push_back(swap_success_[arc.from] > 0 ? serving(end, arc, links).dirt + swap_dirt_ : kInfinity);
  work += 12.0 * static_cast<double>(arcs_.size());
  const auto stations = static_cast<int>(swap_success_.size());
  return cleanest_.emplace(end, WaysTo<double>(end, stations, nodes_, arcs_, dirts, 0, kInfinity)).first->second;
}

const Corridor& Corridors::between(int from, int to, std::span<const Link> links) {
  const auto [entry, is_new] = corridors_.try_emplace({from, to});
  Corridor& corridor = entry->second;
  if (!is_new) return corridor;
  const WaysTo<double>& behind = cleanest_to(from, links);
  const WaysTo<double>& ahead = cleanest_to(to, links);
  corridor.least_dirt = corridor.most_dirt = most_dirt_;
  std::vector<int> stations(swap_success_.size());
  std::iota(stations.begin(), stations.end(), 0);
  std::ranges::sort(stations, {}, [&](int station) {
    return std::pair(station == from ? kInfinity : ahead.after(station, station), station);
  });
  for (const int station : stations) {
    for (std::size_t index = first_arcs_[station]; index < first_arcs_[station + 1] && station != to; ++index) {
      const Arc arc = serving(station == from ? from : to, arcs_[index], links);
      if (arc.to == to && station == from) {
        corridor.direct.push_back(arc.link);
      } else if (arc.to != from) {
        const double after = ahead.after(arc.to, arc.arrives);
        const double dirt = behind.after(station, arc.leaves) + arc.dirt + after;
        if (dirt <= most_dirt_) corridor.arcs.emplace_back(arc).dirt_after = after;
        corridor.least_dirt = std::min(corridor.least_dirt, dirt);
      }
    }
  }
  work += 10.0 * static_cast<double>(arcs_.size());
  return corridor;
}

}  // namespace quesat::distribution
