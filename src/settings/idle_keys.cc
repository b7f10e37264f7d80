#include "settings/idle_keys.h"

#include <fmt/core.h>

#include <algorithm>
#include <string_view>

#include "core/text.h"
#include "formats/text/toml.h"
#include "settings/key.h"
#include "settings/named_defaults.h"

namespace quesat::settings {
namespace {

struct IdleRule {
  bool holds = false;
  std::string_view cause;
  /// Whole keys, or how they begin up to a dot or an underscore.
  std::vector<std::string_view> keys;
};

std::vector<IdleRule> rules_of_trust(bool is_trusted) {
  return {
      {is_trusted,
       "a trusted satellite makes key with one station at a time, and no ebits",
       {"constellation.lens_",
        "constellation.link_",
        "fibre.channels",
        "fibre.attempts",
        "fibre.attempts_per_s",
        "fibre.source_efficiency",
        "lightpaths.downlink_",
        "lightpaths.source_rate",
        "lightpaths.pairs_per_s",
        "lightpaths.handover",
        "lightpaths.handover_policy",
        "lightpaths.sample_s",
        "lightpaths.max_paths",
        "optics.hop_jitter_urad",
        "memory.",
        "fidelity.source",
        "fidelity.swap",
        "fidelity.floor",
        "fidelity.purification_rounds",
        "planner.demand_aware",
        "planner.period_s",
        "planner.replan_s",
        "time.series_step_s"}},
      {!is_trusted, R"(lightpaths.architecture is not "trusted")", {"decoy."}},
  };
}

std::vector<IdleRule> rules_of_stations(std::span<const network::GroundStation> stations) {
  const auto all_have = [&](auto member) {
    return std::ranges::all_of(stations,
                               [&](const network::GroundStation& station) { return (station.*member).has_value(); });
  };
  const auto all_telescopes_have = [&](auto member) {
    return std::ranges::all_of(stations, [&](const network::GroundStation& station) {
      return !station.telescope || (station.*member).has_value();
    });
  };
  return {
      {all_have(&network::GroundStation::swap_success), "every station has its own", {"ground.swap_success"}},
      {all_have(&network::GroundStation::memory_size), "every station has its own", {"memory.size"}},
      {all_telescopes_have(&network::GroundStation::night_only), "every telescope has its own", {"ground.night_only"}},
      {all_telescopes_have(&network::GroundStation::cloud_fraction),
       "every telescope has its own",
       {"ground.cloud_fraction"}},
      {all_telescopes_have(&network::GroundStation::telescopes), "every station has its own", {"ground.telescopes"}},
      {all_telescopes_have(&network::GroundStation::min_elevation_deg),
       "every telescope has its own",
       {"ground.min_elevation_deg"}},
      {all_telescopes_have(&network::GroundStation::aperture_m),
       "every telescope has its own",
       {"optics.ground_aperture_m"}},
      {all_telescopes_have(&network::GroundStation::visibility_km),
       "every telescope has its own",
       {"optics.visibility_km", "optics.zenith_transmittance"}},
  };
}

std::vector<IdleRule> rules_of_keys(const Settings& settings) {
  const auto& paths = settings.lightpaths;
  const ProvisioningAlgorithm planner = settings.planner.provisioning.algorithm;
  const bool has_catalogue = !settings.constellation.catalogue.empty();
  const bool is_physical = settings.optics.model == optics::OpticsModel::physical;
  const bool is_relay = paths.architecture == Architecture::relay;
  const bool is_trusted = paths.architecture == Architecture::trusted;
  const bool has_uplinks = is_relay || (is_trusted && settings.decoy.direction == optics::Direction::up);
  const bool is_sampled = paths.access.handover == network::Handover::sampled;
  const bool is_regional = settings.ground.cloud_model == CloudModel::regional;
  const bool is_joint = settings.planner.is_joint();
  const bool rounds = planner == ProvisioningAlgorithm::deterministic || planner == ProvisioningAlgorithm::randomized;
  return {
      {is_regional, R"(ground.cloud_model is "regional")", {"ground.cloud_spell_s"}},
      {!is_regional, R"(ground.cloud_model is "independent")", {"ground.cloud_time_s", "ground.cloud_distance_km"}},
      {settings.ground.cloud_files.empty(),
       "there is no ground.cloud_file",
       {"ground.cloudy_cover", "ground.cloud_year"}},
      {settings.optics.visibility_km.has_value(), "optics.visibility_km is set", {"optics.zenith_transmittance"}},
      {settings.optics.downlink.divergence_urad && (settings.optics.uplink.divergence_urad || !has_uplinks),
       "the beams' divergences are given",
       {"optics.beam_quality"}},
      {paths.pairs_per_s.has_value(), "lightpaths.pairs_per_s is set", {"lightpaths.source_rate"}},
      {settings.fibre.attempts_per_s.has_value(), "fibre.attempts_per_s is set", {"fibre.channels", "fibre.attempts"}},
      {!settings.noise.enabled, "noise.enabled is false", {"noise."}},
      {!settings.fidelity.floor && !settings.asks_for_key(),
       "there is no fidelity.floor, and no key is asked for",
       {"fidelity.purification_rounds"}},
      {settings.planner.objective == Objective::throughput, R"(the objective is "throughput")", {"demand.due"}},
      {settings.demand.due == network::Due::period, R"(demand.due is "period")", {"planner.demand_aware"}},
      {!is_relay && !is_trusted, "dual downlinks are limited by lightpaths.downlink_receivers", {"ground.telescopes"}},
      {is_relay && !is_joint, R"(planner.provisioning is not "joint")", {"ground.telescopes"}},
      {is_joint, R"(planner.provisioning is "joint")", {"planner.demand_aware", "lightpaths.handover_policy"}},
      {is_joint && is_physical,
       "joint planning follows physical losses slot by slot",
       {"lightpaths.handover", "lightpaths.sample_s"}},
      {is_joint && settings.planner.replan_s != settings.time.slot_s,
       "joint planning plans swaps whenever a rate changes",
       {"planner.replan_s"}},
      {!settings.demand.file.empty(),
       "demand.file gives the pairs and the rates; demand.scale multiplies those",
       {"demand.users", "demand.total_per_hour", "demand.population"}},
      {has_catalogue, "a catalogue's orbits follow SGP4", {"constellation.j2_drift"}},
      {!has_catalogue, "there is no catalogue", {"constellation.use_strays", "constellation.ignore_checksums"}},
      {is_physical, R"(optics.model is "physical")", {"lightpaths.ground_survival"}},
      {!is_physical,
       R"(optics.model is "fixed")",
       {"optics.aperture_m", "optics.visibility_km", "optics.beam_quality", "optics.zenith_transmittance",
        "optics.fried_length_cm", "optics.ground_turbulence", "optics.hop_jitter_urad", "optics.adaptive_optics",
        "optics.uplink_", "optics.downlink_divergence_urad", "optics.downlink_jitter_urad"}},
      {!is_physical && !settings.noise.enabled,
       R"(optics.model is "fixed")",
       {"optics.ground_aperture_m", "optics.downlink_efficiency"}},
      {!settings.optics.fried_from_profile, R"(optics.fried_length_cm is not "profile")", {"optics.ground_turbulence"}},
      {is_relay, R"(lightpaths.architecture is "relay")", {"lightpaths.downlink_"}},
      {!is_relay,
       R"(lightpaths.architecture is "dual_downlink")",
       {"lightpaths.max_paths", "constellation.lens_sets", "planner.demand_aware", "optics.hop_jitter_urad"}},
      {is_sampled, R"(lightpaths.handover is "sampled")", {"lightpaths.handover_policy"}},
      {!is_sampled, R"(lightpaths.handover is "exact")", {"lightpaths.sample_s"}},
      {planner != ProvisioningAlgorithm::deterministic,
       R"(planner.provisioning is not "deterministic")",
       {"planner.threshold"}},
      {planner == ProvisioningAlgorithm::none && is_relay,
       R"(planner.provisioning is "none")",
       {"planner.demand_aware"}},
      {!rounds, R"(planner.provisioning is neither "deterministic" nor "randomized")", {"planner.relaxation"}},
  };
}

std::vector<IdleRule> idle_rules(const Settings& settings, std::span<const network::GroundStation> stations) {
  std::vector<IdleRule> rules = rules_of_trust(settings.is_trusted());
  for (const auto& more : {rules_of_stations(stations), rules_of_keys(settings)})
    rules.insert(rules.end(), more.begin(), more.end());
  return rules;
}

bool is_same(const formats::Value& one, const formats::Value& other) {
  const auto number = [](const formats::Value& value) { return formats::Field(value, "").number({}); };
  const auto is_number = [](const formats::Value& value) {
    return value.get<double>() != nullptr || value.get<std::int64_t>() != nullptr;
  };
  if (is_number(one) && is_number(other)) return number(one) == number(other);
  return one.is_null() || other.is_null() ? one.is_null() && other.is_null()
                                          : formats::to_toml(one) == formats::to_toml(other);
}

/// A scenario with every key written out keeps the values of the set that it was written under.
std::optional<Defaults> set_written_out(const Settings& settings, std::span<const Key> keys) {
  std::array<int, 3> matches{};
  for (const Key& key : keys) {
    const NamedDefault* named = find_named_default(key.name);
    if (named == nullptr) continue;
    if (origin_of(*named, settings) != Origin::given && !key.binding.unset) return std::nullopt;
    for (std::size_t set = 0; set < matches.size(); ++set)
      matches[set] += is_same(key.binding.write(), named->value_in(static_cast<Defaults>(set))) ? 1 : 0;
  }
  return static_cast<Defaults>(std::ranges::max_element(matches) - matches.begin());
}

}  // namespace

std::vector<std::string> idle_key_warnings(Settings settings, std::span<const network::GroundStation> stations) {
  Settings defaults;
  const std::vector<Key> keys = keys_of(settings);
  const std::vector<Key> default_keys = keys_of(defaults);
  std::vector<std::string> warnings;
  std::vector<bool> is_named(keys.size());
  const auto is_at_default = [&](std::size_t key) {
    const formats::Value value = keys[key].binding.write();
    const formats::Value usual = default_keys[key].binding.write();
    const NamedDefault* named = find_named_default(keys[key].name);
    return value.is_null() || is_same(value, usual) ||
           (named != nullptr && is_same(value, named->value_in(settings.defaults)));
  };
  for (const IdleRule& rule : idle_rules(settings, stations)) {
    for (std::size_t key = 0; rule.holds && key < keys.size(); ++key) {
      const auto begins_it = [&](std::string_view start) {
        return start.ends_with('.') || start.ends_with('_') ? keys[key].name.starts_with(start)
                                                            : keys[key].name == start;
      };
      if (std::ranges::any_of(rule.keys, begins_it) && !is_at_default(key) && !is_named[key]) {
        is_named[key] = true;
        warnings.push_back(fmt::format("{} has no effect, as {}", keys[key].name, rule.cause));
      }
    }
  }
  if (const auto written = set_written_out(settings, keys); written && *written != settings.defaults) {
    std::vector<std::string> decided;
    for (const NamedDefault& named : named_defaults()) {
      if (origin_of(named, settings) == Origin::named_set) decided.emplace_back(named.key);
    }
    warnings.push_back(fmt::format(
        "defaults = \"{}\" decides {}, as the scenario gives the set's keys itself, mostly as in \"{}\"; remove "
        "those that the set should decide",
        kDefaultsNames.name(settings.defaults), decided.empty() ? "nothing" : "only " + join(decided, ", "),
        kDefaultsNames.name(*written)));
  }
  if (settings.defaults != Defaults::ideal &&
      origin_of(*find_named_default("fibre.attempts_per_s"), settings) == Origin::ideal) {
    warnings.push_back(fmt::format(
        "fibre.channels and fibre.attempts count by the slot, so each fibre makes {:.3g} attempts a second in place of "
        "those of defaults = \"{}\"; for a faster one, set fibre.attempts_per_s",
        static_cast<double>(settings.fibre.channels) * static_cast<double>(settings.fibre.attempts) /
            settings.time.slot_s,
        kDefaultsNames.name(settings.defaults)));
  }
  const auto has_several = [](const network::GroundStation& station) { return station.telescopes > 1; };
  if (const auto several = std::ranges::find_if(stations, has_several);
      several != stations.end() && settings.lightpaths.architecture != Architecture::trusted &&
      !(settings.planner.is_joint() && settings.lightpaths.architecture == Architecture::relay)) {
    warnings.push_back(fmt::format(
        "the telescopes of a station such as {} count only under joint planning of a relay, and for trusted satellites",
        several->name));
  }
  for (const auto& [by_file, other] : kRivalKeys) {
    if (settings.places.contains(by_file) && std::ranges::find(keys, by_file, &Key::name)->binding.write().is_null())
      warnings.push_back(fmt::format("{} has no effect, as {} was set after it", by_file, other));
  }
  return warnings;
}

}  // namespace quesat::settings
