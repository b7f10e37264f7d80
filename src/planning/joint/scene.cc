#include "planning/joint/scene.h"

namespace quesat::planning::joint {

Hardware::Hardware(const Inputs& inputs)
    : Limits(Architecture::of(inputs.lightpaths).limits(inputs)),
      architecture(&Architecture::of(inputs.lightpaths)),
      lenses_in_transit(inputs.planner.provisioning.lens_count == LensCount::link ? 2 : 1),
      dark_slots(inputs.dark_slots()),
      source_rate(inputs.source_rate()),
      swap_rules(inputs.swap_rules),
      grading(swap_rules.has_perfect_links() ? nullptr : swap_rules.grading),
      fibres(swap_rules, inputs.ground.fibres, inputs.ground.fibre_qualities),
      links(inputs.links),
      is_user_(stations()),
      is_pair_(stations()),
      apart_km_(links.has_light_time() ? stations() : 0) {
  // Where every ebit counts alike, each source runs at its widest.
  if (grading && !grading->is_choosy()) swap_rules.grading = nullptr;
  for (const auto& [from, to] : inputs.demand.pairs) {
    is_user_[from] = is_user_[to] = true;
    is_pair_.set(from, to, 1);
  }
  for (StationId station{0}; station < stations(); ++station) {
    if (!inputs.ground.stations[station].telescope || (!is_user_[station] && swap_rules.swap_success[station] <= 0))
      telescopes[station] = 0;
    for (StationId other{0}; other < station && links.has_light_time(); ++other)
      apart_km_.set(station, other, inputs.ground.distance_km(station, other));
  }
}

optics::LinkQuality Hardware::quality_of(const Scene& scene, const Light& light) const {
  const auto [first, second] = light.stations;
  return architecture->quality(links, light, {scene.noise_per_s[first], scene.noise_per_s[second]},
                               links.has_light_time() ? apart_km_(first, second) : 0);
}

distribution::Link Hardware::link_of(const Scene& scene, const Light& light) const {
  const auto [first, second] = light.stations;
  return grading->link_of({first, second, source_rate, light.survival}, quality_of(scene, light),
                          is_pair_(first, second) != 0, {is_user_[first], is_user_[second]});
}

}  // namespace quesat::planning::joint
