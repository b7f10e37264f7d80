#include "settings/named_defaults.h"

#include <algorithm>
#include <vector>

#include "formats/text/toml.h"
#include "settings/key.h"

namespace quesat::settings {
namespace {

// A set that has been released never changes, since saved scenarios rest on it.
constexpr std::array<NamedDefault, 31> kNamedDefaults{{
    {"constellation.lens_loss",
     {"0.05", "0.02"},
     {"The worse end of Goswami and Dhara's 2-5%; no relay has flown", "The better end"}},
    {"ground.swap_success",
     {"0.5", "0.9"},
     {"The most that linear optics can do", "Gates between the memories themselves, with some failed read-outs"}},
    {"ground.min_elevation_deg", {"10", "10"}, {"Jinan-1 made key down to 10°", "The same"}},
    {"fibre.source_efficiency", {"0.6", "0.9"}, {"The same detectors as a telescope's", "The same"}},
    {"fibre.attempts_per_s",
     {"5.9e6", "1e9"},
     {"As fast as a lightpath's source", "The same"},
     {"fibre.channels", "fibre.attempts"}},
    {"lightpaths.pairs_per_s",
     {"5.9e6", "1e9"},
     {"Micius's source", "Assumed: near Jinan-1's 6.25e8 pulses; a plan turns it down as noise requires"},
     {"lightpaths.source_rate"}},
    {"lightpaths.setup_s",
     {"30", "10"},
     {"Assumed, to slew to a beacon and lock on it", "Assumed, with orbits known well enough to point ahead"}},
    {"optics.model", {"\"physical\"", "\"physical\""}, {"Losses follow from the hardware", "The same"}},
    {"optics.aperture_m",
     {"0.3", "1.2"},
     {"Micius's larger telescope", "A little over the 1.1 m of commercial imaging satellites"}},
    {"optics.visibility_km",
     {"20", "20"},
     {"A little hazier than Jinan and Zvenigorod, whose passes give 31 and 24 km", "The air will be no better"},
     {"optics.zenith_transmittance"}},
    {"optics.beam_quality",
     {"2.5", "1.5"},
     {"Fitted to Jinan-1; Micius had 3.9", "Assumed: a clipped beam with some aberration"}},
    {"optics.detector_efficiency",
     {"0.6", "0.9"},
     {"Jinan-1's silicon detectors", "Superconducting detectors, as sold for laboratories"}},
    {"optics.fried_length_cm",
     {"\"profile\"", "\"profile\""},
     {"The Hufnagel-Valley profile at each station's height", "The same"}},
    {"optics.hop_jitter_urad",
     {"1", "0.2"},
     {"About what laser links between satellites have held",
      "Assumed: five times steadier, on a far heavier telescope"}},
    {"optics.adaptive_optics",
     {"0", "0.6"},
     {"No quantum uplink has had any", "Three quarters of the 0.8 that a beam which leads its beacon allows"}},
    {"optics.uplink_jitter_urad", {"1", "0.5"}, {"Jinan-1 tracked to 0.55-1.6 µrad", "Just under the best of that"}},
    {"optics.uplink_efficiency",
     {"0.15", "0.6"},
     {"Fitted to the loss from Ngari to Micius, less its detectors", "As for the downlink"}},
    {"optics.downlink_jitter_urad", {"1", "0.5"}, {"Jinan-1 tracked to 0.55-1.6 µrad", "Just under the best of that"}},
    {"optics.downlink_efficiency",
     {"0.4", "0.6"},
     {"Jinan-1's optics of 0.49, and a gate that passes 0.8", "Assumed: better coatings, and a narrower filter"}},
    {"noise.enabled", {"true", "true"}, {"Noise is what ends a key", "The same"}},
    {"noise.window_ns",
     {"1", "0.3"},
     {"Between Jinan-1's 0.8 and Micius's 2", "Superconducting detectors are several times sharper"}},
    {"noise.filter_nm",
     {"5", "1"},
     {"Assumed; with this sky it gives about Jinan-1's background",
      "Assumed: a source no wider than a common narrow filter"}},
    {"noise.night_radiance", {"3e-7", "3e-7"}, {"Measured at two sites in Scotland", "The sky will be no darker"}},
    {"memory.timing", {"\"continuous\"", "\"continuous\""}, {"Results do not depend on the slot", "The same"}},
    {"memory.coherence_s",
     {"0.1", "10"},
     {"Assumed, as none has served a satellite: about the best of atomic clouds",
      "Assumed: what single ions and rare-earth spins keep in laboratories"}},
    {"memory.modes",
     {"100", "10000"},
     {"Assumed, and generous: laboratories have had as many, but not with that time", "Assumed: a hundred times that"}},
    {"fidelity.source",
     {"0.98", "0.99"},
     {"Micius's 4.5% of errors in 2020, less its accidental coincidences", "As good sources on the ground"}},
    {"fidelity.swap", {"0.98", "0.99"}, {"Assumed to be as good as the source", "The same"}},
    {"decoy.pulses_per_s", {"6.25e8", "2e9"}, {"Jinan-1's source", "Assumed: about what runs over fibre today"}},
    {"demand.population", {"100", "100"}, {"Every pair asks for as much", "The same"}},
    {"planner.provisioning",
     {"\"joint\"", "\"joint\""},
     {"Other planners can make good hardware look bad", "The same"}},
}};

}  // namespace

std::span<const NamedDefault> named_defaults() { return kNamedDefaults; }

const NamedDefault* find_named_default(std::string_view key) {
  const auto* found = std::ranges::find(kNamedDefaults, key, &NamedDefault::key);
  return found == kNamedDefaults.end() ? nullptr : found;
}

const formats::Value& NamedDefault::value_in(Defaults set) const {
  static const auto parsed = [] {
    Settings ideal;
    const std::vector<Key> keys = keys_of(ideal);
    std::vector<std::array<formats::Value, 3>> all;
    for (const NamedDefault& named : kNamedDefaults) {
      all.push_back({std::ranges::find(keys, named.key, &Key::name)->binding.write(),
                     formats::parse_toml_value(named.values[0], "defaults"),
                     formats::parse_toml_value(named.values[1], "defaults")});
    }
    return all;
  }();
  return parsed[this - kNamedDefaults.data()][static_cast<std::size_t>(set)];
}

Origin origin_of(const NamedDefault& named, const Settings& settings) {
  const auto is_given = [&](std::string_view key) { return settings.places.contains(key); };
  if (is_given(named.key)) return Origin::given;
  return settings.defaults == Defaults::ideal || std::ranges::any_of(named.rivals, is_given) ? Origin::ideal
                                                                                             : Origin::named_set;
}

void apply_named_defaults(Settings& settings) {
  for (const Key& key : keys_of(settings)) {
    const NamedDefault* named = find_named_default(key.name);
    if (named == nullptr || origin_of(*named, settings) == Origin::given) continue;
    const formats::Value& value =
        named->value_in(origin_of(*named, settings) == Origin::ideal ? Defaults::ideal : settings.defaults);
    if (value.is_null()) {
      key.binding.unset();
    } else {
      key.binding.read(formats::Field(value, settings.source, key.name));
    }
  }
}

}  // namespace quesat::settings
