#pragma once

#include <optional>
#include <span>
#include <vector>

#include "core/pair_table.h"
#include "distribution/rules.h"
#include "network/access.h"
#include "network/availability.h"
#include "network/ground.h"
#include "network/photometry.h"
#include "optics/link_quality.h"
#include "settings/settings.h"
#include "world/input_reader.h"

namespace quesat::world {

/// The stations of a run, and the fibres between them.
struct Ground {
  ById<StationId, network::GroundStation> stations;
  /// Meaningless for a station that has no place.
  ById<StationId, network::Terminal> sites;
  /// 0 for a station that may not swap.
  ById<StationId, double> swap_success;
  std::vector<StationLink> fibres;
  /// One for each fibre; none if links are ideal.
  std::vector<optics::LinkQuality> fibre_qualities;
  /// The station whose telescope serves it, if any.
  ById<StationId, StationId> gateways;
  /// How many satellites it can track at once, if it has a telescope.
  ById<StationId, int> telescope_counts;
  /// For a station that works only at night, how high the Sun may be.
  ById<StationId, std::optional<double>> highest_sun_deg;
  /// Not yet drawn, so each copy gives the same spells.
  ById<StationId, network::Spells> clouds;
  /// In order. Empty unless the user has chosen the satellites that stations track.
  ById<StationId, std::vector<network::Access>> given_access;

  /// The stations with a telescope, in order.
  [[nodiscard]] std::vector<StationId> telescopes() const;
  [[nodiscard]] std::vector<orbit::Site> sites_of(std::span<const StationId> placed_stations) const;
  /// The first warning about the air over these stations.
  [[nodiscard]] std::optional<std::string> doubt_about_air(std::span<const StationId> placed_stations) const;
  /// The ebits a slot that the fibres between each two stations make.
  [[nodiscard]] PairTable<double> fibre_rates() const;
  /// Over the ground, by the shortest way; 0 if either has no place.
  [[nodiscard]] double distance_km(StationId from, StationId to) const;
  /// What a station's receiver counts that is no signal; 0 with noise off.
  [[nodiscard]] double noise_per_s(orbit::Sun& sun, const optics::Noise& noise, StationId station,
                                   orbit::UtcTime time) const;
  /// When a telescope is closed for daylight.
  [[nodiscard]] std::vector<SlotSpan> closed_slots(orbit::Sun& sun, StationId station, const network::Clock& clock,
                                                   SlotSpan window) const;
};

Ground build_ground(const Settings& settings, const network::Clock& clock, const optics::LinkHardware& links,
                    InputReader& reader);

/// At any station.
bool limits_memory_size(const Settings::Memory& memory, std::span<const network::GroundStation> stations);

}  // namespace quesat::world
