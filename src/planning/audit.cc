#include "planning/audit.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "core/parallel.h"
#include "quesat/error.h"

namespace quesat::planning {
namespace {

/// Passes are found to a millisecond, and daylight to a second.
constexpr double kAngleSlackDeg = 0.01;

std::set<network::SatellitePair> hops_of(const Lightpath& lightpath) {
  std::set<network::SatellitePair> hops;
  for (std::size_t i = 1; i < lightpath.satellites.size(); ++i)
    hops.insert(network::satellite_pair(lightpath.satellites[i - 1], lightpath.satellites[i]));
  return hops;
}

bool share_a_hop(std::span<const SatelliteId> one, std::span<const SatelliteId> other) {
  const auto is_in_other = [&](SatelliteId a, SatelliteId b) {
    const auto is_it = [&](SatelliteId c, SatelliteId d) { return std::minmax(a, b) == std::minmax(c, d); };
    return std::ranges::adjacent_find(other, is_it) != other.end();
  };
  return std::ranges::adjacent_find(one, is_in_other) != one.end();
}

}  // namespace

Audit::Audit(const Inputs& inputs)
    : inputs_(inputs),
      is_relay_(inputs.lightpaths.architecture == settings::Architecture::relay),
      photometry_(inputs.photometry()),
      topology_(inputs.sky.constellation, inputs.sky.link_plan, inputs.clock) {}

void Audit::fail(const Lightpath& lightpath, std::string_view fault) const {
  throw SolverError(fmt::format("the plan failed its audit: the lightpath from {} to {} at {} s {}",
                                inputs_.ground.stations[lightpath.stations.first].name,
                                inputs_.ground.stations[lightpath.stations.second].name,
                                inputs_.clock.seconds(lightpath.slots.start), fault));
}

void Audit::check_shape(const Lightpath& lightpath) const {
  const std::vector<SatelliteId>& satellites = lightpath.satellites;
  if (lightpath.stations.first == lightpath.stations.second) fail(lightpath, "joins a station to itself");
  if (satellites.empty() || (!is_relay_ && satellites.size() > 1)) fail(lightpath, "has a wrong number of satellites");
  if (std::set(satellites.begin(), satellites.end()).size() < satellites.size())
    fail(lightpath, "passes a satellite twice");
  if (lightpath.lit_from < lightpath.slots.start || length(lightpath.slots) == 0 ||
      lightpath.slots.end > inputs_.clock.slots)
    fail(lightpath, "has no place in the run");
  for (const SatelliteId satellite : satellites) {
    if (!std::ranges::binary_search(inputs_.sky.link_plan.satellites, satellite))
      fail(lightpath, "passes a satellite that is not in use");
    for (const network::SatelliteOutage& outage : inputs_.sky.link_plan.outages) {
      if (outage.satellite == satellite && overlap(outage.slots, lightpath.slots))
        fail(lightpath, "passes a satellite that is out of service");
    }
  }
}

void Audit::check_end(const Lightpath& lightpath, StationId station, SatelliteId satellite, orbit::Sun& sun) const {
  if (!inputs_.ground.stations[station].telescope) fail(lightpath, "ends where there is no telescope");
  const network::Clock& clock = inputs_.clock;
  const network::AccessRules& rules = inputs_.lightpaths.access;
  const network::Terminal& site = inputs_.ground.sites[station];
  const bool is_sampled = is_relay_ && !photometry_ && rules.handover == network::Handover::sampled;
  const std::optional<double> highest_sun_deg = inputs_.ground.highest_sun_deg[station];
  for (int edge = lightpath.slots.start; edge <= lightpath.slots.end; ++edge) {
    const int seen_at =
        is_sampled ? clock.period_of(SlotId(std::min(edge, lightpath.slots.end - 1)), rules.sample_s).start : edge;
    if (site.elevation_deg(inputs_.sky.constellation.earth_fixed(satellite, clock.seconds(seen_at))) <
        site.mask_deg - kAngleSlackDeg)
      fail(lightpath, "uses a satellite under the mask");
    if (highest_sun_deg &&
        sun.elevation_deg(site, clock.start.plus(clock.seconds(edge))) > *highest_sun_deg + kAngleSlackDeg)
      fail(lightpath, "uses a telescope that is closed for daylight");
  }
}

void Audit::check_hops(const Lightpath& lightpath, std::span<const SatelliteLink> links) const {
  const auto ends = [](const SatelliteLink& link) { return network::SatellitePair(link.from, link.to); };
  for (const network::SatellitePair& hop : hops_of(lightpath)) {
    const auto link = std::ranges::lower_bound(links, hop, {}, ends);
    if (link == links.end() || ends(*link) != hop) fail(lightpath, "hops where there is no link");
    if (std::ranges::any_of(link->outages, [&](SlotSpan outage) { return overlap(outage, lightpath.slots); }))
      fail(lightpath, "uses a link while it is out");
  }
}

void Audit::check_survival(const Lightpath& lightpath) const {
  double lenses = 1;
  for (const SatelliteId satellite : lightpath.satellites) lenses *= inputs_.sky.satellites[satellite].survival;
  const auto require = [&](double claimed, double due) {
    if (!(std::abs(claimed - due) <= 1e-9 * due + 1e-300))
      fail(lightpath, fmt::format("claims a survival of {}, and has {}", claimed, due));
  };
  if (!photometry_) return require(lightpath.survival, lenses * inputs_.ground_survival());
  const SlotSpan lit{lightpath.lit_from, lightpath.slots.end};
  if (length(lit) == 0) return;
  if (std::ssize(lightpath.survival_by_slot) != length(lit)) fail(lightpath, "lacks the survival of some slot");
  const network::Terminal& first = inputs_.ground.sites[lightpath.stations.first];
  const network::Terminal& second = inputs_.ground.sites[lightpath.stations.second];
  std::vector<double> due =
      is_relay_ ? photometry_->by_slot(first, lightpath.satellites, second, lit) : std::vector<double>();
  for (SlotId slot{lit.start}; slot < lit.end && !is_relay_; ++slot) {
    const orbit::Vector position =
        inputs_.sky.constellation.earth_fixed(lightpath.satellites.front(), photometry_->middle_s(slot));
    due.push_back(photometry_->ground(first, optics::Direction::down, position) *
                  photometry_->ground(second, optics::Direction::down, position));
  }
  for (std::size_t slot = 0; slot < due.size(); ++slot) require(lightpath.survival_by_slot[slot], lenses * due[slot]);
}

void Audit::check_sharing(const Lightpath& lightpath) const {
  const auto& keys = inputs_.lightpaths;
  std::vector<const Lightpath*> together{&lightpath};
  bool is_set_up = lightpath.lit_from - lightpath.slots.start >= inputs_.dark_slots();
  int side_by_side = 1;
  for (const Lightpath& other : standing_) {
    const bool has_same_ends = std::minmax(other.stations.first, other.stations.second) ==
                               std::minmax(lightpath.stations.first, lightpath.stations.second);
    if (other.slots.end <= lightpath.slots.start) {
      is_set_up = is_set_up || (has_same_ends && other.satellites == lightpath.satellites &&
                                other.lit_from <= lightpath.lit_from);  // it goes on
      continue;
    }
    together.push_back(&other);
    if (!has_same_ends) continue;
    if (is_relay_ && ++side_by_side > keys.max_paths) fail(lightpath, "is one more than max_paths");
    const bool clashes =
        is_relay_ ? share_a_hop(lightpath.satellites, other.satellites) : other.satellites == lightpath.satellites;
    if (clashes) fail(lightpath, "shares a link or a source with another between the same stations");
  }
  if (!is_set_up) fail(lightpath, "is lit before it is set up");

  const int in_transit = inputs_.planner.provisioning.lens_count == LensCount::link ? 2 : 1;
  std::vector<int> used(inputs_.sky.satellites.size());
  for (const Lightpath* one : together) {
    for (const SatelliteId satellite : one->satellites)
      used[satellite] += satellite == one->satellites.front() || satellite == one->satellites.back() ? 1 : in_transit;
  }
  for (const SatelliteId satellite : lightpath.satellites) {
    if (used[satellite] > (is_relay_ ? inputs_.sky.satellites[satellite].lens_sets : keys.downlinks.sources))
      fail(lightpath, "overloads a satellite");
  }
  for (const StationId station : {lightpath.stations.first, lightpath.stations.second}) {
    std::vector<SatelliteId> tracked;
    for (const Lightpath* one : together) {
      if (one->stations.first == station) tracked.push_back(one->satellites.front());
      if (one->stations.second == station) tracked.push_back(one->satellites.back());
    }
    const bool fits =
        is_relay_ ? std::ssize(std::set(tracked.begin(), tracked.end())) <= inputs_.ground.telescope_counts[station]
                  : std::ssize(tracked) <= keys.downlinks.receivers;
    if (!fits) fail(lightpath, "needs one more telescope or receiver than there is");
  }
}

void Audit::check(std::vector<Lightpath> begun, SlotSpan period) {
  std::ranges::stable_sort(begun, {}, [](const Lightpath& lightpath) { return lightpath.slots.start; });
  if (begun.empty()) return;
  SlotSpan covered = period;
  std::set<network::SatellitePair> hops;
  for (const Lightpath& lightpath : begun) {
    if (!contains(period, first_slot(lightpath.slots))) fail(lightpath, "begins outside its planning period");
    check_shape(lightpath);
    hops.merge(hops_of(lightpath));
    covered.end = std::max(covered.end, lightpath.slots.end);
  }
  const std::vector<SatelliteLink> links =
      is_relay_ ? topology_.links_among({hops.begin(), hops.end()}, covered).links : std::vector<SatelliteLink>();
  parallel_chunks(begun.size(), 256, [&](std::size_t begin, std::size_t end) {
    orbit::Sun sun;
    for (const Lightpath& lightpath : std::span(begun).subspan(begin, end - begin)) {
      check_end(lightpath, lightpath.stations.first, lightpath.satellites.front(), sun);
      check_end(lightpath, lightpath.stations.second, lightpath.satellites.back(), sun);
      check_hops(lightpath, links);
      check_survival(lightpath);
    }
  });
  for (Lightpath& lightpath : begun) {
    std::erase_if(standing_, [&](const Lightpath& other) { return other.slots.end < lightpath.slots.start; });
    check_sharing(lightpath);
    standing_.push_back(std::move(lightpath));
  }
}

}  // namespace quesat::planning
