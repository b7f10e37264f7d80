#include "distribution/grading.h"
#include "distribution/names.h"
#include "formats/ground/fibre_map.h"
#include "provisioning/instance.h"
#include "provisioning/names.h"
#include "settings/bindings.h"

namespace quesat::settings {
namespace {

using Keys = std::vector<Key>;

constexpr Range kDuration{0.001, 1e9};
constexpr Range kPerSecond{0, 1e12};

Keys time_keys(Settings& settings) {
  auto& time = settings.time;
  return {
      {"seed", bind::whole(settings.seed, {0}), "Decides every random draw."},
      {"defaults", bind::word(settings.defaults, kDefaultsNames),
       "The values of the keys that are not given: the paper's, hardware that has flown, or that of ten years on."},
      {"time.start", bind::time(time.start),
       "When the run starts. Left out: a catalogue's median epoch, or else 2026-01-01T00:00:00Z.",
       "2026-01-01T00:00:00Z"},
      {"time.duration_s", bind::number(time.duration_s, kDuration),
       "The length of the run. A last part of a slot is left out."},
      {"time.slot_s", bind::number(time.slot_s, {0.001, 86400}),
       "The length of a slot. Every rate is in ebits a slot."},
      {"time.series_step_s", bind::optional_number(settings.time.series_step_s, kDuration),
       "Give timeseries.csv one row for this much time, with the means of its slots. Left out: a row for each slot.",
       "3600"},
  };
}

Keys constellation_keys(Settings& settings) {
  auto& sky = settings.constellation;
  return {
      {"constellation.shells", bind::shells(settings), "Walker shells in circular orbits.",
       "[{ planes = 10, satellites_per_plane = 15, altitude_km = 560, inclination_deg = 96.9 }]"},
      {"constellation.j2_drift", bind::flag(sky.j2_drift), "Whether Walker orbits drift with the Earth's flattening."},
      {"constellation.catalogue", bind::file(sky.catalogue, settings),
       "Real orbits in place of shells: TLE, 3LE or OMM.", "\"starlink.tle\""},
      {"constellation.ignore_checksums", bind::flag(sky.ignore_checksums), "Read TLE lines whose checksums are wrong."},
      {"constellation.names", bind::texts(sky.names),
       "Keep only the catalogue's objects whose name contains one of these, or whose number is one.", "[\"STARLINK\"]"},
      {"constellation.altitude_km", bind::optional_spread(sky.altitude_km, {0, 50000}),
       "Keep only the catalogue's objects with a mean altitude in this range.", "[500, 600]"},
      {"constellation.inclination_deg", bind::optional_spread(sky.inclination_deg, {0, 180}),
       "Keep only the catalogue's objects with an inclination in this range.", "[52, 54]"},
      {"constellation.use_strays", bind::flag(sky.use_strays),
       "Also use the catalogue's objects that are in no shell. They are always used if it has no shell."},
      {"constellation.links", bind::word_or_file(sky.links, {"grid", "none"}, settings),
       "The links between satellites."},
      {"constellation.join_shells", bind::flag(sky.join_shells),
       "Bridge the shells of a grid, with a fifth link on some satellites."},
      {"constellation.link_renewal_s", bind::number(sky.link_renewal_s, {60, 1e7}),
       "How often bridges and a catalogue's grid are chosen again."},
      {"constellation.link_clearance_km", bind::number(sky.link_limits.clearance_km, {0, 50000}),
       "How far above the ground a link must stay."},
      {"constellation.link_range_km", bind::number(sky.link_limits.range_km, above(0, 1e6)),
       "The greatest length of a link."},
      {"constellation.link_reach", bind::whole(sky.link_reach, {1, 50}),
       "How many satellites on either side in its plane a grid links each to, so that a lightpath can skip some."},
      {"constellation.outages", bind::outages(settings),
       "Times, known beforehand, in which satellites are out of service.",
       R"([{ satellite = "s3", start_s = 0, end_s = 3600 }])"},
      {"constellation.failure_fraction", bind::number(sky.failure_fraction, kProbability),
       "The share of time in which each satellite has failed without warning."},
      {"constellation.failure_spell_s", bind::number(sky.failure_spell_s, {1, 1e9}),
       "The mean length of such a failure."},
      {"constellation.lens_sets", bind::whole(sky.lens_sets, provisioning::kLensSets),
       "How many lightpaths a satellite can carry at once."},
      {"constellation.lens_loss", bind::spread(sky.lens_loss, kProbability),
       "The share of photons lost at each satellite; under physical optics, besides diffraction."},
  };
}

Keys ground_keys(Settings& settings) {
  auto& ground = settings.ground;
  return {
      {"ground.stations", bind::stations(settings),
       "The stations with telescopes. Left out: the fibre map's nodes, or else the paper's ten user cities.",
       R"(["London", { name = "Teide", latitude_deg = 28.3, longitude_deg = -16.51, height_m = 2400 }])"},
      {"ground.swap_success", bind::spread(ground.swap_success, kProbability),
       "The chance that a swap at a station succeeds."},
      {"ground.min_elevation_deg", bind::number(ground.min_elevation_deg, network::kMaskDeg),
       "The mask: a station cannot use a satellite that is lower."},
      {"ground.telescopes", bind::whole(ground.telescopes, {1, network::kTelescopes.high}),
       "With joint planning of a relay, how many satellites a station can track at once."},
      {"ground.night_only", bind::flag(ground.night_only), "Whether telescopes close while the Sun is up."},
      {"ground.night_sun_elevation_deg", bind::night_sun_elevation(settings),
       "It is night while the Sun is lower than this. Left out with noise on: -12."},
      {"ground.cloud_fraction", bind::cloud_fraction(settings),
       "The share of time in which cloud blinds a telescope, without warning."},
      {"ground.cloud_spell_s", bind::number(ground.cloud_spell_s, {1, 1e9}),
       "The mean length of a spell of independent cloud."},
      {"ground.cloud_model", bind::word(ground.cloud_model, kCloudModelNames),
       "Whether each station has weather of its own, or shares it with its neighbours."},
      {"ground.cloud_time_s", bind::number(ground.cloud_scales.time_s, {1, 1e9}),
       "Regional weather loses its likeness to itself by a factor of e in this time."},
      {"ground.cloud_distance_km", bind::number(ground.cloud_scales.distance_km, {1e-3, 1e5}),
       "And to a neighbour's, over this distance."},
      {"ground.cloud_file", bind::cloud_files(settings),
       "Recorded weather, in place of the model for the stations that it covers.", "\"cloud.csv\""},
      {"ground.cloud_year", bind::cloud_year(settings),
       "Which recorded year stands for the run's. \"drawn\" lets the seed choose, and so does \"auto\" if the record "
       "has none of the run's own dates."},
      {"ground.cloudy_cover", bind::number(ground.cloudy_cover, above(0, 1)),
       "In that file, this much of the sky or more blinds a telescope."},
      {"ground.repeaters", bind::word(ground.repeaters, kRepeaterNames),
       "Which stations swap: all, or only the ends of pairs."},
  };
}

Keys fibre_keys(Settings& settings) {
  auto& fibre = settings.fibre;
  return {
      {"fibre.topology", bind::word_or_file(fibre.topology, {"mesh", "none"}, settings),
       "A fibre between every two stations, none, or a map: an edge list, GraphML or SNDlib."},
      {"fibre.distance_scale", bind::number(fibre.distance_scale, {0, 1000}), "Multiplies the length of every fibre."},
      {"fibre.loss_db_per_km", bind::number(fibre.loss_db_per_km, {0, 1000}), "The fibre's attenuation."},
      {"fibre.channels", bind::whole(fibre.channels, formats::kChannels),
       "Channels in a fibre; each makes at most one ebit a slot."},
      {"fibre.source_efficiency", bind::number(fibre.source_efficiency, kProbability),
       "The chance that an attempt sends a photon into the fibre."},
      {"fibre.attempts", bind::whole(fibre.attempts, {1, 1e12}), "Attempts on each channel in a slot."},
      {"fibre.attempts_per_s", bind::optional_number(fibre.attempts_per_s, kPerSecond),
       "Attempts a second on each fibre, in place of channels and attempts. It holds for a slot of any length.", "1e8"},
      {"fibre.attach_km", bind::number(fibre.attach_km, {0, 20000}),
       "A station that is not on the map gets a fibre to the nearest node, if that is this near."},
  };
}

Keys lightpath_keys(Settings& settings) {
  auto& paths = settings.lightpaths;
  return {
      {"lightpaths.architecture", bind::word(paths.architecture, kArchitectureNames),
       "Light from the ground through satellites' lenses; from a source on a satellite down to two stations; or key "
       "that a trusted satellite makes with one station at a time."},
      {"lightpaths.downlink_sources", bind::whole(paths.downlinks.sources, {1, 1000}),
       "With dual downlink, how many pairs of stations a satellite can serve at once."},
      {"lightpaths.downlink_receivers", bind::whole(paths.downlinks.receivers, {1, 1000}),
       "With dual downlink, how many downlinks a station can receive at once."},
      {"lightpaths.source_rate", bind::whole(paths.source_rate, {0, 1e13}), "Ebits a slot that enter each lightpath."},
      {"lightpaths.pairs_per_s", bind::optional_number(paths.pairs_per_s, kPerSecond),
       "Pairs a second from each source, in place of source_rate. It holds for a slot of any length.", "1e8"},
      {"lightpaths.ground_survival", bind::number(paths.ground_survival, kProbability),
       "Under fixed optics, the share of photons that survive both links to the ground."},
      {"lightpaths.handover", bind::word(paths.access.handover, network::kHandoverNames),
       "A station keeps its satellite until it sets, or takes its highest at each sample as in the paper."},
      {"lightpaths.handover_policy", bind::word(paths.access.policy, network::kHandoverPolicyNames),
       "With exact handover, which satellite comes next: the one that will stay longest, or the highest."},
      {"lightpaths.sample_s", bind::number(paths.access.sample_s, kDuration),
       "With sampled handover, the time between samples."},
      {"lightpaths.setup_s", bind::number(paths.setup_s, {0, 1e9}),
       "How long a new lightpath holds its lenses before it carries light."},
      {"lightpaths.max_paths", bind::whole(paths.max_paths, provisioning::kMaxPaths),
       "The most relayed lightpaths that two stations have at once."},
  };
}

Keys optics_keys(Settings& settings) {
  optics::Optics& optics = settings.optics;
  Keys keys{
      {"optics.model", bind::word(optics.model, optics::kOpticsModelNames),
       "The paper's fixed losses, or losses from hardware and geometry."},
      {"optics.wavelength_nm", bind::number(optics.wavelength_nm, {100, 1e5}), "Of the photons in free space."},
      {"optics.aperture_m", bind::number(optics.aperture_m, network::kApertureM),
       "The diameter of a satellite's telescopes."},
      {"optics.ground_aperture_m", bind::number(optics.ground_aperture_m, network::kApertureM),
       "The diameter of a station's telescope."},
      {"optics.zenith_transmittance", bind::number(optics.zenith_transmittance, above(0, 1)),
       "The share of light that clear air passes straight up."},
      {"optics.visibility_km", bind::optional_number(optics.visibility_km, network::kVisibilityKm),
       "The visibility at sea level, in place of that. The air then follows the wavelength and each station's height.",
       "20"},
      {"optics.beam_quality", bind::number(optics.beam_quality, {1, 1e4}),
       "The divergence of a beam to or from the ground, as a multiple of its diffraction limit."},
      {"optics.detector_efficiency", bind::number(optics.detector_efficiency, above(0, 1)),
       "The share of light that a receiver's detectors count, besides the efficiencies below."},
      {"optics.extra_loss_db", bind::number(optics.extra_loss_db, {0, 200}),
       "A margin: more loss on each link between the ground and the sky."},
      {"optics.fried_length_cm", bind::fried_length(optics),
       "The air's coherence length, straight up and at this wavelength. \"profile\" works it out from a station's "
       "height."},
      {"optics.ground_turbulence", bind::number(optics.ground_turbulence, {0, 1e-10}),
       "For that profile, the strength of the layer at the ground, in m^(-2/3). A good observatory has 3e-15."},
      {"optics.hop_jitter_urad", bind::number(optics.hop_jitter_urad, {0, 1e5}),
       "The pointing error between satellites, on each axis. About 1 has flown, and 0.1 is demanding."},
      {"optics.adaptive_optics", bind::number(optics.adaptive_optics, kProbability),
       "The share of the uplink's turbulent spread that is corrected."},
  };
  for (const auto& [link, beam] :
       {std::pair<std::string, optics::Beam*>("uplink", &optics.uplink), {"downlink", &optics.downlink}}) {
    keys.push_back({"optics." + link + "_divergence_urad", bind::optional_number(beam->divergence_urad, {0, 1e5}),
                    "The half-angle of the " + link +
                        "'s beam, in place of beam_quality. Papers quote the full angle, which is twice this.",
                    "5"});
    keys.push_back({"optics." + link + "_jitter_urad", bind::number(beam->jitter_urad, {0, 1e5}),
                    "The " + link + "'s pointing error on each axis."});
    keys.push_back(
        {"optics." + link + "_efficiency", bind::number(beam->efficiency, above(0, 1)),
         "The share of light that the " + link + "'s telescopes pass, with any detectors not counted above."});
  }
  return keys;
}

Keys noise_keys(Settings& settings) {
  optics::Noise& noise = settings.noise;
  return {
      {"noise.enabled", bind::flag(noise.enabled),
       "Whether sky light, dark counts and multiple pairs give each link a fidelity of its own."},
      {"noise.dark_counts_per_s", bind::number(noise.dark_counts_per_s, {0, 1e12}),
       "Of all the detectors of one receiver."},
      {"noise.window_ns", bind::number(noise.window_ns, above(0, 1e6)), "Two counts this close are taken for an ebit."},
      {"noise.filter_nm", bind::number(noise.filter_nm, {0, 1e4}), "The width of the band that a receiver lets in."},
      {"noise.view_urad", bind::number(noise.view_urad, {0, 1e6}), "The half-angle of the sky that a receiver sees."},
      {"noise.night_radiance", bind::number(noise.night_radiance, {0, 1000}),
       "The sky with no Sun, in W/(m² sr nm): 3e-8 under a full Moon, and up to 1e-6 in a city."},
      {"noise.sun_radiance", bind::sun_radiance(settings),
       "What the Sun adds to that at elevations of -18°, -12°, -6°, 0°, and 10° or more."},
  };
}

Keys ebit_keys(Settings& settings) {
  constexpr Range kFidelity{0.25, 1};
  auto& memory = settings.memory;
  auto& fidelity = settings.fidelity;
  return {
      {"memory.timing", bind::word(memory.timing, kTimingNames),
       "Whether ebits age only from one slot to the next, or wait, fade and expire in real time."},
      {"memory.size", bind::optional_whole(memory.size, kRate),
       "How many halves of ebits a station can keep waiting for a partner. Left out: any number.", "100"},
      {"memory.cutoff_s", bind::optional_number(memory.cutoff_s, {1e-9, kDuration.high}),
       "An ebit is discarded before it is this old. Under continuous timing, a swap makes a new one. Left out: never.",
       "60"},
      {"memory.coherence_s", bind::optional_number(memory.coherence_s, above(0)),
       "Each stored half fades by a factor of e in this time. Left out: never.", "300"},
      {"memory.modes", bind::optional_whole(memory.modes, {1, 1e15}),
       "How many halves each link can hold at each end. Left out: any number, and under slot timing light takes no "
       "time.",
       "1000"},
      {"fidelity.source", bind::number(fidelity.source, kFidelity), "Of a new ebit, from a fibre or a lightpath."},
      {"fidelity.swap", bind::number(fidelity.swap, kFidelity), "Of an ebit swapped from two perfect ones."},
      {"fidelity.floor", bind::optional_number(fidelity.floor, kFidelity),
       "Worse ebits are neither planned nor counted as delivered.", "0.9"},
      {"fidelity.error_correction", bind::number(fidelity.error_correction, {1, 10}),
       "Bits spent on correcting a key's errors, as a multiple of the least possible."},
      {"fidelity.key_security", bind::number(fidelity.key_security, {1e-100, 0.1}),
       "The most that the chance of a finite key's failing may be."},
      {"fidelity.purification_rounds", bind::whole(fidelity.purification_rounds, {0, distribution::kMostRounds}),
       "The most rounds of purification that an ebit may go through, where a floor or a key needs them."},
  };
}

Keys decoy_keys(Settings& settings) {
  auto& decoy = settings.decoy;
  return {
      {"decoy.direction", bind::word(decoy.direction, optics::kDirectionNames),
       "Whether a trusted satellite receives the pulses, or sends them."},
      {"decoy.pulses_per_s", bind::number(decoy.pulses_per_s, kPerSecond), "How fast the sender fires."},
      {"decoy.intensities", bind::decoy_intensities(decoy.given.intensities),
       "The mean photons in a signal pulse, a decoy and an empty one, at the telescope's mouth."},
      {"decoy.shares", bind::decoy_shares(decoy.given.shares), "How often each of the three is sent."},
      {"decoy.key_basis", bind::number(decoy.given.key_basis, {0.001, 0.999}),
       "How often each end picks the basis that makes key. The other one tests for errors."},
      {"decoy.optimise", bind::flag(decoy.optimise),
       "Choose those three settings for each block, and the part of each pass to use."},
      {"decoy.intrinsic_error", bind::number(decoy.intrinsic_error, {0, 0.5}),
       "The chance that a photon that arrives gives the wrong bit."},
      {"decoy.afterpulse", bind::number(decoy.afterpulse, {0, 0.5}),
       "The chance that a click causes a second, random one."},
      {"decoy.block", bind::word(decoy.block, kBlockNames),
       "A satellite and a station make a finite key from each pass, or from all those of a demand.period_s."},
  };
}

Keys demand_keys(Settings& settings) {
  auto& demand = settings.demand;
  return {
      {"demand.users", bind::users(settings), "The stations that share the total. Left out: all.",
       R"(["London", "Tokyo", "Cairo"])"},
      {"demand.pairs", bind::pairs(settings),
       "The pairs of users that are served. Left out: 15 drawn at random, or all if there are fewer.", "15"},
      {"demand.total_per_hour", bind::number(demand.total_per_hour, {0, 1e15}),
       "Ebits or key bits an hour, over all pairs of users. A pair that is served asks for its own share."},
      {"demand.population", bind::spread(demand.population, {1e-6, 1e12}),
       "Drawn for each user in each period; shares go by products of these."},
      {"demand.period_s", bind::number(demand.period_s, kDuration),
       "How often demand is drawn again, and the served share reckoned."},
      {"demand.due", bind::word(demand.due, network::kDueNames),
       "Whether what is asked is due in each slot, or as a volume by the end of each period."},
      {"demand.unit", bind::word(demand.unit, kDemandUnitNames),
       "What pairs ask for and the objective counts: ebits, the bits of a long secret key, or those of each period's "
       "finite key."},
      {"demand.file", bind::file(demand.file, settings),
       "Pairs and rates from a file, in place of users, pairs and the total.", "\"demand.csv\""},
      {"demand.scale", bind::number(demand.scale, {0, 1e15}), "Multiplies every demand."},
  };
}

Keys planner_keys(Settings& settings) {
  auto& planner = settings.planner;
  ProvisioningOptions& options = planner.provisioning;
  return {
      {"planner.provisioning", bind::word(options.algorithm, provisioning::kAlgorithmNames),
       "How lightpaths are chosen. \"joint\" also chooses the satellites and the repeaters; \"none\" is fibre alone."},
      {"planner.objective", bind::word(planner.objective, distribution::kObjectiveNames),
       "What the plan of swaps aims for. \"key\" is \"demand\" with demand.unit = \"key_bits\"."},
      {"planner.demand_aware", bind::flag(planner.demand_aware),
       "Go on to choose lightpaths by what they add to the objective, and not by their own rates."},
      {"planner.period_s", bind::number(planner.period_s, kDuration),
       "How much time lightpaths are planned for at once."},
      {"planner.replan_s", bind::optional_number(planner.replan_s, kDuration),
       "Also plan swaps this often, to follow physical losses. Left out: only when lightpaths or demands change.",
       "60"},
      {"planner.effort", bind::number(options.effort, provisioning::kEffort),
       "How hard \"refined\" and \"joint\" work: more takes longer, and leaves a smaller gap."},
      {"planner.relaxation", bind::word(options.relaxation, provisioning::kRelaxationNames),
       "The linear program that the two roundings start from. \"arc\" is the paper's Program (3)."},
      {"planner.lens_count", bind::word(options.lens_count, provisioning::kLensCountNames),
       "A lightpath takes one lens set on each satellite, or one for each end of a link."},
      {"planner.threshold", bind::number(options.threshold, provisioning::kThreshold),
       "The least fraction that \"deterministic\" rounds up."},
      {"planner.time_limit_s", bind::number(options.time_limit_s, provisioning::kTimeLimit),
       "How long \"exact\" may take for each planning period."},
  };
}

}  // namespace

double night_sun_elevation_deg(const Settings& settings) {
  // At -6° the sky is still hundreds of times brighter than at night.
  constexpr double kDarkSunDeg = -12;
  const bool is_given = settings.places.contains("ground.night_sun_elevation_deg");
  return settings.noise.enabled && !is_given ? kDarkSunDeg : settings.ground.night_sun_elevation_deg;
}

std::vector<Key> keys_of(Settings& settings) {
  Keys keys;
  for (const auto section : {time_keys, constellation_keys, ground_keys, fibre_keys, lightpath_keys, optics_keys,
                             noise_keys, ebit_keys, decoy_keys, demand_keys, planner_keys}) {
    for (Key& key : section(settings)) keys.push_back(std::move(key));
  }
  return keys;
}

}  // namespace quesat::settings
