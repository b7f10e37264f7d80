#include "engine/caveats.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "core/text.h"
#include "optics/fibre.h"
#include "settings/named_defaults.h"

namespace quesat::engine {
namespace {

/// The least time for light between the stations of the farthest pair, by way of the lowest satellite if any is used.
double light_time_s(const world::World& world, const Summary& summary) {
  const orbit::Constellation& sky = world.sky.constellation;
  double path_km = summary.provisioning.lightpaths > 0 ? kInfinity : 0;
  for (SatelliteId satellite{0}; satellite < sky.size(); ++satellite)
    path_km = std::min(path_km, 2 * std::abs(norm(sky.inertial(satellite, 0)) - orbit::kEquatorialRadiusKm));
  for (const auto& [from, to] : world.demand.pairs) path_km = std::max(path_km, world.ground.distance_km(from, to));
  return path_km / optics::kLightKmPerS;
}

/// Whether the default Fried length, which is for 810 nm at sea level, is far from the profile's at some telescope.
bool misses_the_profile(const Settings& settings, const world::Ground& ground) {
  constexpr double kMostError = 0.2;
  const optics::Optics& optics = settings.optics;
  if (optics.fried_from_profile || optics.fried_length_cm != optics::Optics().fried_length_cm) return false;
  return std::ranges::any_of(ground.stations, [&](const network::GroundStation& station) {
    if (!station.telescope || !station.place || station.fried_length_cm) return false;
    const double profile =
        optics::profile_fried_length_cm(optics.wavelength_nm, station.place->height_m, optics.ground_turbulence);
    return std::abs(profile / optics.fried_length_cm - 1) > kMostError;
  });
}

void add_memory_caveats(const world::World& world, const Summary& summary, std::vector<std::string>& found) {
  constexpr double kFewestSlots = 10;
  const Settings::Memory& memory = world.settings.memory;
  const double shortest_s = std::min(memory.coherence_s.value_or(kInfinity), memory.cutoff_s.value_or(kInfinity));
  if (memory.timing == settings::Timing::slot && shortest_s < kFewestSlots * world.clock.slot_s) {
    found.push_back(
        fmt::format("a {} of {:g} s spans under ten slots of {:g} s, and waiting within a slot is taken as free, so "
                    "the result depends on the slot; set memory.timing = \"continuous\"",
                    memory.cutoff_s == shortest_s ? "cut-off" : "coherence time", shortest_s, world.clock.slot_s));
  }
  if (world.settings.optics.model == optics::OpticsModel::physical && shortest_s == kInfinity &&
      summary.ledger.made_by_swaps + summary.ledger.purifications > summary.ledger.delivered / 100) {
    found.emplace_back(
        "this result rests on swaps through ideal memories, which never fade; set memory.coherence_s, with "
        "memory.timing = \"continuous\"");
  }
  if (memory.timing != settings::Timing::slot || shortest_s == kInfinity) return;
  const double light_s = light_time_s(world, summary);
  const bool is_cut_off = memory.cutoff_s.value_or(kInfinity) < light_s;
  if (is_cut_off || (!world.links.has_light_time() && shortest_s < light_s)) {
    found.push_back(
        fmt::format("the {} is shorter than the light time between a pair's stations, {:.2g} s or more, which is "
                    "left out; set {}",
                    is_cut_off ? "cut-off" : "coherence time", light_s,
                    is_cut_off ? "memory.timing = \"continuous\"" : "memory.modes"));
  }
}

/// Compares the stations' links with flown ones of the same apertures, at a usual range and elevation.
std::optional<std::string> better_than_flown(const Settings& keys, const world::Ground& ground) {
  constexpr double kLeastDb = 1.5;
  constexpr double kRangeKm = 1000;
  Settings flown{.defaults = settings::Defaults::flown};
  settings::apply_named_defaults(flown);
  flown.optics.wavelength_nm = keys.optics.wavelength_nm;
  flown.optics.aperture_m = keys.optics.aperture_m;
  const std::vector<StationId> telescopes = ground.telescopes();
  const auto mean_gain_db = [&](optics::Direction direction) {
    const auto loss_db = [&](const optics::Optics& own) {
      return optics::loss_db_of(optics::ground_survival(own, direction, kRangeKm, 0.5));
    };
    double mean = 0;
    for (const StationId station : telescopes) {
      const optics::Optics& own = ground.sites[station].optics;
      flown.optics.ground_aperture_m = own.ground_aperture_m;
      mean += (loss_db(optics::at_height(flown.optics, ground.stations[station].place->height_m)) - loss_db(own)) /
              static_cast<double>(telescopes.size());
    }
    return mean;
  };
  const bool is_relay = keys.lightpaths.architecture == settings::Architecture::relay;
  const double gain_db = keys.is_trusted()
                             ? mean_gain_db(keys.decoy.direction)
                             : mean_gain_db(optics::Direction::down) +
                                   mean_gain_db(is_relay ? optics::Direction::up : optics::Direction::down);
  if (gain_db < kLeastDb) return std::nullopt;
  return fmt::format(
      "{} are {:.0f} dB better here than ones that have flown, with the same apertures; set defaults = \"flown\" or "
      "\"projected\"",
      keys.is_trusted() ? "the links to the ground" : "a lightpath's two links to the ground", gain_db);
}

/// Fibre alone is no fair rival if its source is far slower than a satellite's.
std::optional<std::string> slow_fibre_caveat(const world::World& world, const Summary& summary) {
  constexpr double kFarSlower = 100;
  const Settings& keys = world.settings;
  if (summary.fibre_alone_per_slot == 0 || summary.provisioning.lightpaths == 0) return std::nullopt;
  const double attempts = std::ranges::max(world.ground.fibres, {}, &StationLink::capacity).capacity *
                          (keys.fibre.attempts_per_s ? 1 : static_cast<double>(keys.fibre.attempts));
  if (kFarSlower * attempts > keys.lightpaths.rate(world.clock.slot_s)) return std::nullopt;
  return fmt::format(
      "the gain over fibre alone rests on a fibre source of {:.3g} attempts a second, against {:.3g} pairs a second "
      "for a lightpath; for a fair comparison, set fibre.attempts_per_s",
      attempts / world.clock.slot_s, world.links.pairs_per_s);
}

/// Only where a key is asked for, or is shown because ebits are not perfect.
std::optional<std::string> short_block_caveat(const Settings& keys, const Summary& summary) {
  if (!summary.asks_for_key && summary.fidelity.value_or(1) == 1) return std::nullopt;
  const auto is_short = [&](const PairSummary& pair) {
    return 2 * pair.finite_key_bits < pair.key_bits_per_slot * summary.slots;
  };
  const auto count = std::ranges::count_if(summary.pairs, is_short);
  if (count == 0) return std::nullopt;
  return fmt::format("the blocks of {} are too short: the finite key is under half of the long key; {}",
                     count_of(count, "pair"),
                     keys.demand.unit == settings::DemandUnit::finite_key_bits
                         ? "each demand.period_s is one block, so a longer one would help"
                         : "to plan for the finite key, set demand.unit = \"finite_key_bits\"");
}

}  // namespace

std::vector<std::string> caveats(const world::World& world, const Summary& summary) {
  constexpr double kBestAdaptiveOptics = 0.8;
  const Settings& keys = world.settings;
  const bool is_physical = keys.optics.model == optics::OpticsModel::physical && summary.provisioning.lightpaths > 0;
  const bool has_uplinks = is_physical && (keys.lightpaths.architecture == settings::Architecture::relay ||
                                           (keys.is_trusted() && keys.decoy.direction == optics::Direction::up));
  std::vector<std::string> found;
  if (!keys.constellation.catalogue.empty() && keys.planner.provisioning.algorithm != ProvisioningAlgorithm::none) {
    const bool needs_links = keys.lightpaths.architecture == settings::Architecture::relay;
    found = world::catalogue_warnings(world.sky.constellation.size(), summary.sky.satellites,
                                      needs_links ? summary.sky.largest_network : summary.sky.satellites,
                                      keys.constellation);
  }
  if (keys.optics.model == optics::OpticsModel::physical && !summary.fibre_only &&
      keys.defaults == settings::Defaults::ideal) {
    if (const auto caveat = better_than_flown(keys, world.ground)) found.push_back(*caveat);
  }
  if (keys.optics.model == optics::OpticsModel::physical && !summary.fibre_only) {
    if (const auto doubt = world.ground.doubt_about_air(world.ground.telescopes())) found.push_back(*doubt);
  }
  if (is_physical && !keys.noise.enabled)
    found.emplace_back(
        keys.is_trusted()
            ? "keys leave out noise, which ends them by day and at great loss; set noise.enabled"
            : "fidelity and keys leave out noise, which ends any key from a ground source at about 53 dB of loss; set "
              "noise.enabled");
  if (has_uplinks && summary.sky.longest_hop_km > 0 && keys.optics.hop_jitter_urad == 0)
    found.emplace_back(
        "pointing between satellites is taken as perfect, though its error can outweigh all other losses in a chain; "
        "set optics.hop_jitter_urad");
  if (has_uplinks && keys.optics.adaptive_optics > kBestAdaptiveOptics)
    found.emplace_back(
        "adaptive optics cannot correct over 0.8 of an uplink's spread, as the beam leads its beacon; lower "
        "optics.adaptive_optics");
  if (has_uplinks && misses_the_profile(keys, world.ground))
    found.emplace_back(
        "the Fried length of 8.9 cm is for 810 nm at sea level; set optics.fried_length_cm = \"profile\"");
  if (keys.is_trusted()) {
    if (keys.noise.enabled && keys.decoy.pulses_per_s * keys.noise.window_ns > 1e9)
      found.emplace_back("pulses come closer together than noise.window_ns, so a receiver could not tell them apart");
    return found;
  }
  if (const auto caveat = short_block_caveat(keys, summary)) found.push_back(*caveat);
  const auto has_no_key = [](const PairSummary& pair) { return pair.fidelity && pair.key_bits_per_slot == 0; };
  if (keys.noise.enabled && !world.swap_rules.grading->is_choosy() && std::ranges::any_of(summary.pairs, has_no_key))
    found.emplace_back(
        "the plan counts accidental coincidences as ebits, and some pair's are too poor for a key; set fidelity.floor");
  if (const double setup_s = keys.lightpaths.setup_s;
      setup_s > 0 && 2 * setup_s < world.clock.slot_s && !summary.fibre_only) {
    found.push_back(
        fmt::format("a set-up of {:g} s darkens a whole slot of {:g} s; shorten time.slot_s, or set "
                    "lightpaths.setup_s = 0",
                    setup_s, world.clock.slot_s));
  }
  add_memory_caveats(world, summary, found);
  if (const auto caveat = slow_fibre_caveat(world, summary)) found.push_back(*caveat);
  return found;
}

}  // namespace quesat::engine
