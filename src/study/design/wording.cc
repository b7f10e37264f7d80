#include "study/design/wording.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "core/text.h"
#include "formats/text/text_table.h"

namespace quesat::study {
namespace {

std::string diameter_in_words(double metres) {
  return metres < 1 ? fmt::format("{:g} cm", 100 * metres) : fmt::format("{:g} m", metres);
}

std::string sky_in_words(const Settings& settings) {
  const std::string kind = settings.is_trusted() ? "trusted satellite" : "satellite";
  if (!settings.constellation.catalogue.empty()) return count_of(std::llround(count_satellites(settings)), kind);
  std::vector<std::string> shells;
  for (const orbit::WalkerShell& shell : settings.constellation.shells) {
    shells.push_back(fmt::format("{}{} at {} km", count_of(shell.size(), kind),
                                 shell.size() > 1 ? " in " + count_of(shell.planes, "plane") : "",
                                 formats::with_commas(shell.altitude_km)));
  }
  return shells.empty() ? "no satellites" : join(shells, " and ");
}

}  // namespace

std::string design_in_words(const Study& study, const RunPosition& position) {
  const Settings settings = study.settings(position);
  std::vector<std::string> features;
  std::vector<std::string> others;
  std::vector<std::string> sites;
  if (settings.optics.model == optics::OpticsModel::physical)
    features.push_back(diameter_in_words(settings.optics.aperture_m) + " telescopes");
  if (study.variants.size() > 1)
    others.push_back(fmt::format("the variant '{}'", study.variants[position.variant].name));
  const std::vector<std::string> labels = study.labels(position);
  for (std::size_t key = 0; key < labels.size(); ++key) {
    const SweptKey& swept = study.grid[key];
    const std::string_view name = swept.name;
    if (swept.site) {
      if (position.point[key] == 1) sites.push_back(swept.site->station.name);
    } else if (name == "optics.ground_aperture_m") {
      features.push_back(diameter_in_words(settings.optics.ground_aperture_m) + " apertures on the ground");
    } else if (name == "constellation.lens_sets") {
      features.push_back(count_of(settings.constellation.lens_sets, "lens set") + " on each satellite");
    } else if (const bool is_said =
                   name.starts_with("constellation.shells.")
                       ? name.ends_with(".planes") || name.ends_with(".satellites_per_plane") ||
                             name.ends_with(".altitude_km")
                       : name == "optics.aperture_m" && settings.optics.model == optics::OpticsModel::physical;
               !is_said) {
      others.push_back(fmt::format("{} = {}", name, labels[key]));
    }
  }
  if (!study.grid.empty() && study.grid.back().site)
    features.push_back(sites.empty() ? "no repeater site" : "a repeater at " + join(sites, " and at "));
  return sky_in_words(settings) + (features.empty() ? "" : ", with " + join(features, " and ")) +
         (others.empty() ? "" : " (" + join(others, ", ") + ")");
}

std::string value_in_words(const Metric& metric, double value) {
  const std::string_view name = metric.name;
  if (name.ends_with("finite_key_bits")) return formats::bits_in_words(value);
  if (name.ends_with("key_bits_per_slot")) return formats::figure(value) + " bits a slot";
  if (name.ends_with("_per_slot") || name == "throughput") return formats::figure(value) + " ebits a slot";
  return name.ends_with("fidelity") ? formats::figure(value) : formats::percent(value);
}

std::string metric_in_words(const Metric& metric) {
  constexpr std::string_view kWorst = "worst_pair_";
  const bool is_of_worst = std::string_view(metric.name).starts_with(kWorst);
  std::string name = metric.name + (is_of_worst ? kWorst.size() : 0);
  for (const auto& [from, to] :
       {std::pair("key_bits_per_slot", "key rate"), {"_per_slot", " rate"}, {"_bits", ""}, {"_", " "}})
    name = replace_all(name, from, to);
  return (is_of_worst ? "the worst pair's " : "the ") + name;
}

}  // namespace quesat::study
