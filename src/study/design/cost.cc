#include "study/design/cost.h"

#include <algorithm>
#include <cmath>
#include <functional>
#include <map>

#include "core/fail.h"
#include "core/text.h"
#include "world/world.h"

namespace quesat::study {
namespace {

/// One quantity of the cost, worked out once for each combination of the keys that can change it.
class Quantity {
 public:
  using Depends = bool (*)(std::string_view key);
  using Measure = std::function<double(const Settings&)>;

  Quantity(const Study& study, Depends depends, Measure measure) : study_(&study), measure_(std::move(measure)) {
    for (const SweptKey& key : study.grid) matters_.push_back(key.name == "defaults" || depends(key.name));
  }

  double at(RunPosition position) {
    std::size_t combination = position.variant;
    for (std::size_t key = 0; key < matters_.size(); ++key) {
      if (matters_[key]) combination = combination * study_->grid[key].values.size() + position.point[key];
    }
    const auto known = known_.find(combination);
    return known != known_.end() ? known->second : known_[combination] = measure_(study_->settings(position));
  }

 private:
  const Study* study_;
  Measure measure_;
  std::vector<bool> matters_;
  std::map<std::size_t, double> known_;
};

bool changes_satellites(std::string_view key) {
  if (!key.starts_with("constellation.")) return key == "time.start";
  if (key.starts_with("constellation.shells") && std::ranges::count(key, '.') > 1)
    return !key.ends_with("_km") && !key.ends_with("_deg") && !key.ends_with("phasing");
  return !key.starts_with("constellation.lens_");
}

bool changes_payload(std::string_view key) {
  return key == "constellation.lens_sets" || key == "optics.aperture_m" || key == "lightpaths.architecture" ||
         key == "lightpaths.downlink_sources";
}

/// A lens set is two telescopes. So is a source that sends to two stations, and a trusted satellite has one.
double payload_cost(const Settings& settings, const Prices& prices) {
  const double two_telescopes = prices.lens_set * std::pow(settings.optics.aperture_m, prices.aperture_exponent);
  if (settings.is_trusted()) return prices.trusted_source + two_telescopes / 2;
  return settings.lightpaths.architecture == settings::Architecture::relay
             ? settings.constellation.lens_sets * two_telescopes
             : settings.lightpaths.downlinks.sources * (prices.source + two_telescopes);
}

bool changes_ground(std::string_view key) {
  return key.starts_with("site.") || key.starts_with("ground.stations") ||
         std::ranges::count(
             split_words("ground.telescopes fibre.topology optics.ground_aperture_m memory.size memory.modes "
                         "lightpaths.architecture"),
             key) > 0;
}

double ground_cost(const Settings& settings, const Prices& prices, const std::string& source) {
  if (prices.telescope + prices.ground_aperture + prices.memory + prices.mode == 0) return 0;
  Settings ground_only = settings;
  ground_only.constellation = {.shells = {}};
  ground_only.ground.cloud_model = settings::CloudModel::independent;
  ground_only.ground.cloud_files.clear();
  const world::Ground ground = world::build_geometry(ground_only).ground;
  double cost = 0;
  for (const StationId station : ground.telescopes()) {
    cost += ground.telescope_counts[station] *
            (prices.telescope + prices.ground_aperture * std::pow(ground.sites[station].optics.ground_aperture_m,
                                                                  prices.ground_aperture_exponent));
  }
  if (settings.is_trusted()) return cost;
  const auto memory_cost = [&](double price, std::optional<std::int64_t> count, const char* price_key,
                               const char* key) {
    if (price > 0 && !count) reject(within(source, price_key), "a memory with no limit has no price; set {}", key);
    return price * static_cast<double>(count.value_or(0));
  };
  for (const network::GroundStation& station : ground.stations) {
    cost += memory_cost(prices.memory, station.memory_size ? station.memory_size : settings.memory.size, "cost.memory",
                        "memory.size") +
            memory_cost(prices.mode, settings.memory.modes, "cost.mode", "memory.modes");
  }
  return cost;
}

void refuse_drawn_prices(const Study& study, const Prices& prices) {
  const auto cost_of = [&](const Settings& settings) {
    return count_satellites(settings) * (prices.satellite + payload_cost(settings, prices)) +
           ground_cost(settings, prices, study.source);
  };
  for (const VariedKey& key : study.varied) {
    if (key.name() == "time.start" ||
        !(changes_satellites(key.name()) || changes_payload(key.name()) || changes_ground(key.name())))
      continue;
    for (std::size_t variant = 0; variant < study.variants.size(); ++variant) {
      const Settings plain = study.settings({variant, std::vector<std::size_t>(study.grid.size())});
      for (const std::int64_t seed : {1, 2, 3, 4, 5}) {
        Settings drawn = plain;
        settings::set_key(drawn, key.name(), key.draw(seed), study.source);
        if (cost_of(drawn) != cost_of(plain))
          reject(within(study.source, "vary." + key.name()),
                 "this changes the cost, so it is part of a design; put it in [grid]");
      }
    }
  }
}

/// From 0 for its least value to 1 for its greatest. A word, which stands for no limit, is the greatest.
std::vector<double> ranks_of(const SweptKey& key) {
  if (key.site) return {0, 1};
  const auto number = [&](const formats::Value& value) {
    return value.get<double>() != nullptr || value.get<std::int64_t>() != nullptr
               ? formats::Field(value, key.name).number({})
               : kInfinity;
  };
  std::vector<double> ranks;
  for (const formats::Value& value : key.values) {
    const auto lesser =
        std::ranges::count_if(key.values, [&](const formats::Value& other) { return number(other) < number(value); });
    ranks.push_back(static_cast<double>(lesser) / static_cast<double>(key.values.size()));
  }
  return ranks;
}

}  // namespace

double count_satellites(const Settings& settings) {
  if (!settings.constellation.catalogue.empty())
    return static_cast<double>(world::build_geometry(settings).sky.link_plan.satellites.size());
  double count = 0;
  for (const orbit::WalkerShell& shell : settings.constellation.shells)
    count += static_cast<double>(shell.planes) * shell.satellites_per_plane;
  return count;
}

Prices read_prices(const formats::Field& table) {
  table.allow_only({"satellite", "lens_set", "aperture_exponent", "telescope", "source", "trusted_source",
                    "ground_aperture", "ground_aperture_exponent", "memory", "mode"});
  Prices prices;
  double all = 0;
  for (const auto& [name, price] : {std::pair("satellite", &prices.satellite),
                                    {"lens_set", &prices.lens_set},
                                    {"telescope", &prices.telescope},
                                    {"source", &prices.source},
                                    {"trusted_source", &prices.trusted_source},
                                    {"ground_aperture", &prices.ground_aperture},
                                    {"memory", &prices.memory},
                                    {"mode", &prices.mode}}) {
    if (const auto field = table.find(name)) *price = field->number({0, 1e15});
    all += *price;
  }
  if (const auto field = table.find("aperture_exponent")) prices.aperture_exponent = field->number({0, 10});
  if (const auto field = table.find("ground_aperture_exponent"))
    prices.ground_aperture_exponent = field->number({0, 10});
  if (all == 0) reject(table.place(), "every price is 0, so no design is cheaper than another");
  return prices;
}

bool usually_helps(const SweptKey& key) {
  return key.site ||
         std::ranges::count(split_words("optics.aperture_m optics.ground_aperture_m constellation.lens_sets "
                                        "ground.telescopes lightpaths.max_paths lightpaths.downlink_sources "
                                        "lightpaths.downlink_receivers memory.size memory.modes fibre.channels"),
                            key.name) > 0;
}

std::vector<double> costs_of(const Study& study, const Prices& prices) {
  // So that of designs with one cost the most modest wins, and a free site is left out if it is not needed.
  constexpr double kToken = 1e-13;
  refuse_drawn_prices(study, prices);
  std::vector<std::vector<double>> ranks;
  for (const SweptKey& key : study.grid)
    ranks.push_back(usually_helps(key) ? ranks_of(key) : std::vector<double>(key.values.size()));
  Quantity satellites(study, changes_satellites, count_satellites);
  Quantity payload(study, changes_payload, [&](const Settings& settings) { return payload_cost(settings, prices); });
  Quantity ground(study, changes_ground,
                  [&](const Settings& settings) { return ground_cost(settings, prices, study.source); });
  std::vector<double> costs;
  for (std::size_t run = 0; run < study.runs(); run += study.seeds.size()) {
    const RunPosition at = study.position(run);
    double cost = satellites.at(at) * (prices.satellite + payload.at(at)) + ground.at(at);
    for (std::size_t key = 0; key < ranks.size(); ++key) cost *= 1 + kToken * ranks[key][at.point[key]];
    costs.push_back(cost);
  }
  return costs;
}

}  // namespace quesat::study
