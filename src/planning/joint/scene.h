#pragma once

#include <memory>
#include <vector>

#include "core/ids.h"
#include "core/pair_table.h"
#include "core/slots.h"
#include "distribution/supply.h"
#include "planning/architecture.h"
#include "provisioning/graph.h"

namespace quesat::planning::joint {

/// What holds for a whole run. A station that no lightpath is of use to has no telescopes here.
struct Hardware : Limits {
  explicit Hardware(const Inputs& inputs);

  const Architecture* architecture;
  /// How many lens sets a lightpath takes on a satellite that is neither its first nor its last.
  int lenses_in_transit;
  int dark_slots;
  double source_rate;
  distribution::Rules swap_rules;
  /// Null if links are plain.
  std::shared_ptr<const distribution::Grading> grading;
  distribution::Supply fibres;
  optics::LinkHardware links;

  [[nodiscard]] int stations() const { return swap_rules.stations(); }
  [[nodiscard]] double fibre_rate(int from, int to) const { return fibres.rates()(from, to); }
  /// Whether the swaps know a link by its rate alone; and whether that rate is just the source's times the survival.
  [[nodiscard]] bool is_perfect() const { return swap_rules.has_perfect_links(); }
  [[nodiscard]] bool is_plain() const { return !grading; }
  [[nodiscard]] optics::LinkQuality quality_of(const Scene& scene, const Light& light) const;
  /// Only if links are not plain.
  [[nodiscard]] distribution::Link link_of(const Scene& scene, const Light& light) const;

 private:
  std::vector<bool> is_user_;
  PairTable<char> is_pair_;
  /// Empty unless light time is on.
  PairTable<double> apart_km_;
};

/// The survival between a station and a satellite, with the source at this station or at the other.
struct GroundLink {
  double sending = 0;
  double receiving = 0;
};

/// That of both ends of a lightpath, with the source at the better one.
inline double better_way(GroundLink a, GroundLink b) {
  return std::max(a.sending * b.receiving, a.receiving * b.sending);
}

/// A satellite that a station can use in a slot.
struct View {
  SatelliteId satellite;
  /// All the slots in which it can, as far as they are known.
  SlotSpan slots;
  GroundLink now;
  // Means over the coming slots, for a lightpath that stands already and for a new one. With no set-up time, `now`.
  GroundLink kept;
  GroundLink fresh;
  /// For how many of the coming slots a new lightpath would be dark, if it began as early as there was room for it
  /// here.
  int dark_slots = 0;
  /// How many slots it would be worth keeping for.
  int useful_slots = 1;
  /// The product of its two ground links in the worst slot of the round, as a share of their means.
  double worst_share = 1;
  /// From the station, if light time is on.
  double range_km = 0;
};

/// All that joint planning knows in one slot, as plain numbers.
struct Scene {
  SlotId slot;
  std::shared_ptr<const provisioning::Graph> graph;
  // Losses are -ln(survival): infinite for a link that is out, or a satellite that has failed.
  ById<LinkId, double> link_loss;
  ById<SatelliteId, double> satellite_loss;
  /// The slots round this one in which each link is not out.
  ById<LinkId, SlotSpan> link_slots;
  /// The most promising first.
  ById<StationId, std::vector<View>> views;
  /// Whether it has a satellite that might lead to another station, even if cloud or noise has left it no views.
  ById<StationId, char> in_view;
  ById<StationId, char> clouded;
  /// 0 with noise off.
  ById<StationId, double> noise_per_s;
  /// Fixed to the Earth; empty unless light time is on.
  ById<SatelliteId, orbit::Vector> positions;
  /// One for each pair.
  std::vector<PairRate> demands;
  /// Where demand is a volume: the whole of it, for each pair that is still owed some.
  std::vector<PairRate> volumes;
  /// For each pair, whether some choice of lightpaths would give it a route.
  std::vector<bool> routable;
  /// The links of the last slot's lightpaths, each with the stations that it joined. Another lightpath between the same
  /// two could not have begun early on it.
  std::vector<std::pair<network::StationPair, LinkId>> lately_taken;
  /// The first slot of the present weather: no plan made in this slot could have begun earlier.
  int weather_since = 0;
  /// The layout is searched at the start of each round, for the whole of it, and in its other slots only mended. So
  /// stations hand over together, and a chain is dark once and not once for each station.
  SlotSpan round;
  /// With more loss than this between its first satellite and its last, any lightpath would be too noisy to be of use.
  double most_sky_loss = kInfinity;
  /// Whether the slot before offered just the same.
  bool is_unchanged = false;

  /// In a straight line; 0 unless light time is on.
  [[nodiscard]] double distance_km(SatelliteId a, SatelliteId b) const {
    return positions.empty() ? 0 : norm(positions[a] - positions[b]);
  }

  /// Null if the station cannot use the satellite.
  [[nodiscard]] const View* view_of(StationId station, SatelliteId satellite) const {
    const auto found = std::ranges::find(views[station], satellite, &View::satellite);
    return found == views[station].end() ? nullptr : &*found;
  }
};

/// Work is counted, at about one for a nanosecond, and never timed, so that a plan is the same on every machine.
using Work = double;

}  // namespace quesat::planning::joint
