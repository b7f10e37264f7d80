#include "distribution/supply.h"

#include <algorithm>
#include <map>

namespace quesat::distribution {

Supply::Supply(const Rules& rules, std::span<const StationLink> links, std::span<const optics::LinkQuality> qualities)
    : rates_(rules.stations()) {
  for (std::size_t index = 0; index < links.size(); ++index) {
    const StationLink& link = links[index];
    if (rules.has_perfect_links()) {
      add(link.from, link.to, link.capacity * link.success);
      continue;
    }
    const optics::LinkQuality ideal{rules.grading->rules().source_werner};
    positions_.push_back(add(rules.grading->link_of(link, qualities.empty() ? ideal : qualities[index])));
  }
}

int Supply::add(const Link& link) {
  if (link.rate() < kLeastLinkRate) return -1;
  const auto is_like_it = [&](const Link& other) {
    return std::minmax(other.from, other.to) == std::minmax(link.from, link.to) && other.traits == link.traits &&
           other.stored.is_like(link.stored) && other.measured.is_like(link.measured) &&
           other.for_chain(link.from).is_like(link.for_chain(link.from)) &&
           other.for_chain(link.to).is_like(link.for_chain(link.to));
  };
  const auto like = rates_(link.from, link.to) > 0 ? std::ranges::find_if(links_, is_like_it) : links_.end();
  const auto position = static_cast<int>(like - links_.begin());
  rates_.add(link.from, link.to, link.rate());
  if (like == links_.end()) {
    links_.push_back(link);
  } else {
    if (like->half_measured) {
      std::array curves = *like->half_measured;
      curves[0].join(link.for_chain(like->from));
      curves[1].join(link.for_chain(like->to));
      like->half_measured = std::make_shared<decltype(curves)>(curves);
    }
    like->count += link.count;
    like->stored.join(link.stored);
    like->measured.join(link.measured);
  }
  return position;
}

void Supply::add_alternatives(std::span<const Link> links, double copies) {
  double widest = 0;
  for (const Link& link : links) {
    if (link.rate() < kLeastLinkRate) continue;
    links_.push_back(link);
    links_.back().copies = widest > 0 ? 0 : copies;
    widest = std::max(widest, link.rate());
  }
  if (widest > 0) rates_.add(links.front().from, links.front().to, widest * copies);
}

/// A breadth-first search from each pair's first station.
std::vector<bool> find_reachable(const Rules& rules, const PairTable<double>& link_rates,
                                 std::span<const PairRate> pairs) {
  std::map<int, std::vector<int>> links_from;
  std::vector<bool> reachable;
  for (const PairRate& pair : pairs) {
    std::vector<int>& links = links_from[pair.from];
    if (links.empty()) {
      links.assign(link_rates.stations(), -1);
      links[pair.from] = 0;
      std::vector<int> queue{pair.from};
      for (std::size_t next = 0; next < queue.size() && queue.size() < links.size(); ++next) {
        const int station = queue[next];
        if (links[station] >= rules.most_links || (next > 0 && rules.swap_success[station] <= 0)) continue;
        for (int other = 0; other < link_rates.stations(); ++other) {
          if (links[other] >= 0 || link_rates(station, other) <= 0) continue;
          links[other] = links[station] + 1;
          queue.push_back(other);
        }
      }
    }
    reachable.push_back(links[pair.to] >= 0);
  }
  return reachable;
}

}  // namespace quesat::distribution
