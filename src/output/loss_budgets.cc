#include "output/loss_budgets.h"

#include <algorithm>
#include <bit>
#include <numeric>

#include "optics/diffraction.h"
#include "optics/fibre.h"

namespace quesat::output {

LossBudgets::Losses LossBudgets::losses_of(const planning::Lightpath& lightpath) const {
  const Settings& keys = world_->settings;
  Losses db{};
  double survival = lightpath.survival;
  if (keys.optics.model == optics::OpticsModel::fixed) {
    db[ground_links] = optics::loss_db_of(keys.lightpaths.ground_survival) + 2 * keys.optics.extra_loss_db;
  } else {
    const orbit::Constellation& sky = world_->sky.constellation;
    const network::Photometry photometry(sky, world_->clock, keys.optics);
    const int offset = (lightpath.slots.end - lightpath.lit_from) / 2;
    const double seconds = photometry.middle_s(SlotId(lightpath.lit_from + offset));
    if (!lightpath.survival_by_slot.empty()) survival = lightpath.survival_by_slot[offset];
    const bool is_relay = keys.lightpaths.architecture == settings::Architecture::relay;
    for (const bool is_first : {true, false}) {
      const network::Terminal& site =
          world_->ground.sites[is_first ? lightpath.stations.first : lightpath.stations.second];
      const orbit::Vector at =
          sky.earth_fixed(is_first ? lightpath.satellites.front() : lightpath.satellites.back(), seconds);
      const optics::GroundBudget budget =
          optics::ground_budget(site.optics, is_first && is_relay ? optics::Direction::up : optics::Direction::down,
                                norm(at - site.position), std::clamp(site.sine_of_elevation(at), 0.0, 1.0));
      for (const auto& [cause, factor] : {std::pair(spreading, budget.spreading),
                                          {ground_pointing, budget.pointing},
                                          {turbulence, budget.turbulence},
                                          {atmosphere, budget.atmosphere},
                                          {receivers, budget.optics * budget.detectors * budget.margin}})
        db[cause] += optics::loss_db_of(factor);
    }
    for (std::size_t hop = 1; hop < lightpath.satellites.size(); ++hop) {
      const double km =
          norm(sky.inertial(lightpath.satellites[hop], seconds) - sky.inertial(lightpath.satellites[hop - 1], seconds));
      const double steady = optics::tabulated_diffraction_survival(
          optics::fresnel_number(keys.optics.aperture_m, keys.optics.wavelength_nm, km));
      db[diffraction] += optics::loss_db_of(steady);
      db[hop_pointing] += optics::loss_db_of(photometry.hop(km) / steady);
    }
  }
  db[lenses] = std::max(0.0, optics::loss_db_of(survival) - std::accumulate(db.begin(), db.end(), 0.0));
  return db;
}

void LossBudgets::add(const planning::Lightpath& lightpath) {
  constexpr unsigned kSampledInFull = 32;
  Tally& tally = tallies_[std::minmax(lightpath.stations.first, lightpath.stations.second)];
  // Ever fewer are looked at, each standing for those passed over.
  const unsigned stride = std::bit_floor(1 + tally.seen / kSampledInFull) | 1U;
  if (tally.seen++ % stride != 0 || lightpath.survival <= 0) return;
  const Losses db = losses_of(lightpath);
  if (!std::isfinite(std::accumulate(db.begin(), db.end(), 0.0))) return;
  const double weight = lightpath.survival * (lightpath.slots.end - lightpath.lit_from) * stride;
  tally.weight += weight;
  for (std::size_t cause = 0; cause < causes; ++cause) tally.weighted_db[cause] += weight * db[cause];
}

formats::Value LossBudgets::records() const {
  constexpr std::size_t kMostShown = 3000;
  constexpr std::array<const char*, causes> kNames{"Links to and from the ground",
                                                   "Spreading to and from the ground",
                                                   "Pointing to and from the ground",
                                                   "Turbulence",
                                                   "Atmosphere",
                                                   "Telescopes and detectors",
                                                   "Diffraction between satellites",
                                                   "Pointing between satellites",
                                                   "Lenses"};
  formats::Value::List records;
  for (const auto& [ends, tally] : tallies_) {
    if (tally.weight == 0 || records.size() == kMostShown) continue;
    formats::Value::Table losses;
    for (std::size_t cause = 0; cause < causes; ++cause) {
      if (const double db = tally.weighted_db[cause] / tally.weight; db >= 0.005)
        losses.emplace_back(kNames[cause], formats::rounded(db, 4));
    }
    records.emplace_back(
        formats::Value::Table{{"ends", formats::Value::List{ends.first, ends.second}}, {"loss_db", losses}});
  }
  return records;
}

}  // namespace quesat::output
