#include "study/design/brief.h"

#include <algorithm>
#include <cmath>
#include <map>

#include "core/fail.h"
#include "core/text.h"
#include "formats/text/toml.h"
#include "world/world.h"

namespace quesat::study {
namespace {

Requirement read_requirement(std::string key, const formats::Field& field) {
  bool is_most = false;
  for (const std::string_view ending : {".at_least", ".at_most"}) {
    if (!key.ends_with(ending)) continue;
    is_most = ending == ".at_most";
    key.resize(key.size() - ending.size());
  }
  key = replace_all(key, "worst_pair.", "worst_pair_");
  std::vector<std::string> names;
  for (const Metric& metric : kMetrics) {
    if (key == names.emplace_back(metric.name))
      return {metric, field.number(metric.is_share() ? above(0, 1) : above(0)), is_most};
  }
  const std::string nearest = suggest(key, names);
  reject(field.place(), "'{}' is no metric{}", key,
         nearest.empty() ? "; the metrics are " + join(names, ", ") : nearest);
}

/// One quantity of the cost, worked out once for each combination of the keys that can change it.
class Quantity {
 public:
  using Depends = bool (*)(std::string_view key);

  Quantity(const Study& study, Depends depends, double (*measure)(const Settings&))
      : study_(&study), measure_(measure) {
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
  double (*measure_)(const Settings&);
  std::vector<bool> matters_;
  std::map<std::size_t, double> known_;
};

bool changes_satellites(std::string_view key) {
  if (!key.starts_with("constellation.")) return key == "time.start";
  if (key.starts_with("constellation.shells") && std::ranges::count(key, '.') > 1)
    return !key.ends_with("_km") && !key.ends_with("_deg") && !key.ends_with("phasing");
  return !key.starts_with("constellation.lens_");
}

double count_satellites(const Settings& settings) {
  if (!settings.constellation.catalogue.empty())
    return static_cast<double>(world::build_geometry(settings).sky.link_plan.satellites.size());
  double count = 0;
  for (const orbit::WalkerShell& shell : settings.constellation.shells)
    count += static_cast<double>(shell.planes) * shell.satellites_per_plane;
  return count;
}

bool changes_telescopes(std::string_view key) {
  return key.starts_with("site.") || key.starts_with("ground.stations") || key == "ground.telescopes" ||
         key == "fibre.topology";
}

double count_telescopes(const Settings& settings) {
  Settings ground_only = settings;
  ground_only.constellation = {.shells = {}};
  ground_only.ground.cloud_model = settings::CloudModel::independent;
  ground_only.ground.cloud_file.clear();
  const world::Ground ground = world::build_geometry(ground_only).ground;
  double count = 0;
  for (const StationId station : ground.telescopes()) count += ground.telescope_counts[station];
  return count;
}

bool usually_helps(std::string_view key) {
  return std::ranges::count(split_words("optics.aperture_m optics.ground_aperture_m constellation.lens_sets "
                                        "ground.telescopes lightpaths.max_paths lightpaths.downlink_sources "
                                        "lightpaths.downlink_receivers memory.size memory.modes fibre.channels"),
                            key) > 0;
}

Axis axis_of(const SweptKey& key) {
  if (key.site) return {{0, 1}, 2, true};
  Axis axis{.size = key.values.size()};
  for (const formats::Value& value : key.values) {
    if (value.get<double>() == nullptr && value.get<std::int64_t>() == nullptr) return {.size = axis.size};
    axis.places.push_back(formats::Field(value, key.name).number({}));
  }
  const bool multiplies = std::ranges::min(axis.places) > 0 && !key.name.ends_with("_deg");
  for (double& place : axis.places) place = multiplies ? std::log(place) : place;
  const auto [least, greatest] = std::ranges::minmax(axis.places);
  for (double& place : axis.places) place = greatest > least ? (place - least) / (greatest - least) : 0.5;
  axis.helps = usually_helps(key.name);
  return axis;
}

}  // namespace

double Requirement::score(std::optional<double> value) const {
  constexpr double kBest = 30;
  if (!value) return -kInfinity;
  // The logarithm alone could round a value just under the limit up to it.
  const double score = std::min(kBest, is_most ? std::log(limit / *value) : std::log(*value / limit));
  return (is_most ? *value <= limit : *value >= limit) ? std::max(score, 0.0) : std::min(score, -1e-300);
}

Brief read_brief(const Study& study) {
  constexpr std::size_t kMostValues = 1000;
  const formats::Value document = formats::parse_toml(formats::read_text(study.source).text, study.source);
  const formats::Field root(document, study.source);
  Brief brief;
  if (const auto require = root.find("require")) {
    for (const auto& [key, field] : flatten(*require)) brief.requirements.push_back(read_requirement(key, field));
  }
  if (brief.requirements.empty())
    reject(study.source,
           "a design needs a requirement: a table [require] with a line such as delivered_per_slot = 1000");
  if (const auto cost = root.find("cost")) {
    cost->allow_only({"satellite", "lens_set", "aperture_exponent", "telescope"});
    Prices& prices = brief.prices;
    for (const auto& [name, price] : {std::pair("satellite", &prices.satellite),
                                      {"lens_set", &prices.lens_set},
                                      {"telescope", &prices.telescope}}) {
      if (const auto field = cost->find(name)) *price = field->number({0, 1e15});
    }
    if (const auto field = cost->find("aperture_exponent")) prices.aperture_exponent = field->number({0, 10});
    if (prices.satellite + prices.lens_set + prices.telescope == 0)
      reject(cost->place(), "every price is 0, so no design is cheaper than another");
  }
  for (const SweptKey& key : study.grid) {
    if (key.values.size() > kMostValues)
      reject(within(study.source, key.name), "{} values are more than the limit of {}", key.values.size(), kMostValues);
  }
  // An eighth of a sweep, with room left for the check of the winner on more seeds.
  const std::size_t designs = study.points() * study.variants.size();
  brief.most_designs = std::clamp<std::size_t>(designs / 8, 42, 302) - 2;
  if (const auto search = root.find("search")) {
    search->allow_only({"most_designs", "at_once"});
    if (const auto field = search->find("most_designs")) brief.most_designs = field->whole({1, 2000});
    if (const auto field = search->find("at_once")) brief.at_once = field->whole({1, 100});
  }
  return brief;
}

std::vector<Axis> axes_of(const Study& study) {
  std::vector<Axis> axes{{.size = study.variants.size()}};
  for (const SweptKey& key : study.grid) axes.push_back(axis_of(key));
  return axes;
}

std::vector<double> costs_of(const Study& study, const Prices& prices) {
  // So that of designs with one cost the most modest wins, and a free site is left out if it is not needed.
  constexpr double kToken = 1e-13;
  const std::vector<Axis> axes = axes_of(study);
  Quantity satellites(study, changes_satellites, count_satellites);
  Quantity lens_sets(
      study, [](std::string_view key) { return key == "constellation.lens_sets"; },
      [](const Settings& settings) -> double { return settings.constellation.lens_sets; });
  Quantity aperture_m(
      study, [](std::string_view key) { return key == "optics.aperture_m"; },
      [](const Settings& settings) { return settings.optics.aperture_m; });
  Quantity telescopes(study, changes_telescopes, count_telescopes);
  std::vector<double> costs;
  for (std::size_t run = 0; run < study.runs(); run += study.seeds.size()) {
    const RunPosition at = study.position(run);
    double cost = satellites.at(at) * (prices.satellite + lens_sets.at(at) * prices.lens_set *
                                                              std::pow(aperture_m.at(at), prices.aperture_exponent));
    if (prices.telescope > 0) cost += prices.telescope * telescopes.at(at);
    for (std::size_t key = 0; key < study.grid.size(); ++key)
      cost *= axes[key + 1].helps ? 1 + kToken * axes[key + 1].places[at.point[key]] : 1;
    costs.push_back(cost);
  }
  return costs;
}

}  // namespace quesat::study
