#include "network/topology.h"

#include <algorithm>

#include "core/disjoint_sets.h"

namespace quesat::network {

void Topology::renew() {
  const int start = tenures_.empty() ? 0 : tenures_.back().slots.end;
  if (plan_->shells.empty() && plan_->strays.empty() && !plan_->bridges) {
    Tenure& always = tenures_.emplace_back(Tenure{{0, clock_.slots}});
    for (const SatellitePair& link : plan_->fixed) always.links.emplace(link, 0);
    return;
  }
  const SlotSpan slots = clock_.period_of(SlotId(start), plan_->renewal_s);
  const LinkSet none;
  // Links are chosen for a whole period even where the run ends sooner, so that a short run has no better ones.
  const double from_s = clock_.seconds(slots.start);
  LinkBuilder builder(*constellation_, from_s, std::max(from_s + plan_->renewal_s, clock_.seconds(slots.end)),
                      plan_->limits, tenures_.empty() ? none : tenures_.back().links);
  builder.add(plan_->fixed);
  for (const orbit::Shell& shell : plan_->shells) {
    const std::vector<orbit::Plane> planes = orbit::find_planes(*constellation_, shell.satellites, from_s);
    builder.add_grid(planes, plan_->reach);
    if (!builder.joins_most(shell.satellites)) builder.add_mesh(shell.satellites);
  }
  builder.add_mesh(plan_->strays);
  if (plan_->bridges) builder.add_bridges(plan_->satellites);
  tenures_.push_back({slots, builder.links()});
}

void Topology::move_to(SlotSpan slots) {
  while (tenures_.empty() || tenures_.back().slots.end < slots.end) renew();
  while (tenures_.front().slots.end <= slots.start) tenures_.pop_front();
}

Topology::Window Topology::links_over(SlotSpan slots, SlotSpan counted) {
  move_to(slots);
  std::vector<SatellitePair> pairs;
  for (const Tenure& tenure : tenures_) {
    if (!overlap(tenure.slots, slots)) continue;
    for (const auto& [pair, length_km] : tenure.links) pairs.push_back(pair);
  }
  return links_among(std::move(pairs), slots, counted);
}

Topology::Window Topology::links_among(std::vector<SatellitePair> pairs, SlotSpan slots, SlotSpan counted) {
  move_to(slots);
  std::ranges::sort(pairs);
  pairs.erase(std::unique(pairs.begin(), pairs.end()), pairs.end());
  std::erase_if(pairs, [&](const SatellitePair& pair) {
    return std::ranges::none_of(tenures_, [&](const Tenure& tenure) { return tenure.links.contains(pair); });
  });

  const auto blocked = find_outages(*constellation_, pairs, clock_, slots, plan_->limits);
  Window window;
  for (std::size_t index = 0; index < pairs.size(); ++index) {
    SatelliteLink& link =
        window.links.emplace_back(SatelliteLink{pairs[index].first, pairs[index].second, blocked[index]});
    for (const SatelliteOutage& outage : plan_->outages) {
      if (outage.satellite == link.from || outage.satellite == link.to) link.outages.push_back(outage.slots);
    }
    for (const Tenure& tenure : tenures_) {
      if (!tenure.links.contains(pairs[index])) {
        link.outages.push_back(tenure.slots);
        continue;
      }
      const SlotSpan standing = intersection(tenure.slots, counted);
      window.link_slots += length(standing);
      for (const SlotSpan outage : blocked[index]) window.blocked_link_slots += length(intersection(outage, standing));
    }
  }
  return window;
}

int largest_network(int satellite_count, std::span<const SatelliteLink> links, SlotSpan slots) {
  DisjointSets groups(satellite_count);
  for (const SatelliteLink& link : links) {
    if (std::ranges::none_of(link.outages, [&](SlotSpan outage) { return overlap(outage, slots); }))
      groups.join(link.from, link.to);
  }
  std::vector<int> sizes(satellite_count);
  int largest = 0;
  for (SatelliteId satellite{0}; satellite < satellite_count; ++satellite)
    largest = std::max(largest, ++sizes[groups.group_of(satellite)]);
  return largest;
}

}  // namespace quesat::network
