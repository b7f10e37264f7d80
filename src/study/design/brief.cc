#include "study/design/brief.h"

#include <algorithm>
#include <cmath>

#include "core/fail.h"
#include "core/text.h"
#include "formats/text/toml.h"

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
  if (key.starts_with("margin"))
    reject(field.place(), "to require a margin, put that many dB in optics.extra_loss_db, under [set]");
  const std::string nearest = suggest(key, names);
  reject(field.place(), "'{}' is no metric{}", key,
         nearest.empty() ? "; the metrics are " + join(names, ", ") : nearest);
}

bool is_of_key(const Requirement& requirement) {
  return std::string_view(requirement.metric.name).find("key_bits") != std::string_view::npos;
}

/// A plan that does not count key may spend more hardware on more and worse ebits.
bool grows_with_hardware(const Requirement& requirement, bool plans_for_key) {
  const std::string_view name = requirement.metric.name;
  if (requirement.is_most || name.ends_with("fidelity") || name == "gap" || name == "least_share") return false;
  const bool is_of_ebits =
      name == "throughput" || name.ends_with("delivered_per_slot") || name.ends_with("planned_per_slot");
  return plans_for_key ? !is_of_ebits : !is_of_key(requirement);
}

std::vector<Requirement> read_requirements(const formats::Field& table, bool plans_for_key) {
  constexpr std::string_view kChance = ".chance";
  const auto lines = flatten(table);
  std::vector<Requirement> requirements;
  for (const auto& [key, field] : lines) {
    if (key.ends_with(kChance)) continue;
    Requirement& added = requirements.emplace_back(read_requirement(key, field));
    added.grows_with_hardware = grows_with_hardware(added, plans_for_key);
  }
  for (const auto& [key, field] : lines) {
    if (!key.ends_with(kChance)) continue;
    const std::string metric = replace_all(key.substr(0, key.size() - kChance.size()), "worst_pair.", "worst_pair_");
    bool is_used = false;
    for (Requirement& requirement : requirements) {
      if (metric != requirement.metric.name) continue;
      requirement.chance = field.number({0.05, 0.995});
      is_used = true;
    }
    if (!is_used)
      reject(field.place(), "a chance goes with a limit, as in finite_key_bits = {{ at_least = 1e6, chance = 0.9 }}");
  }
  return requirements;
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
  axis.helps = usually_helps(key);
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
  const formats::Value document = formats::parse_toml(study.text, study.source);
  const formats::Field root(document, study.source);
  Brief brief;
  if (const auto require = root.find("require")) brief.requirements = read_requirements(*require, study.asks_for_key());
  if (brief.requirements.empty())
    reject(study.source,
           "a design needs a requirement: a table [require] with a line such as delivered_per_slot = 1000");
  if (const auto cost = root.find("cost")) brief.prices = read_prices(*cost);
  for (const SweptKey& key : study.grid) {
    if (key.values.size() > kMostValues)
      reject(within(study.source, key.name), "{} values are more than the limit of {}", key.values.size(), kMostValues);
  }
  // An eighth of a sweep, with room left for the check of the winner on more seeds.
  const std::size_t designs = study.points() * study.variants.size();
  brief.most_designs = std::clamp<std::size_t>(designs / 8, 42, 302) - 2;
  // Most designs of a race end after three draws, where a sweep would take dozens.
  if (brief.has_chance()) brief.most_designs = std::clamp<std::size_t>(designs / 2, 60, 300);
  if (const auto search = root.find("search")) {
    search->allow_only({"most_designs", "at_once"});
    if (const auto field = search->find("most_designs")) brief.most_designs = field->whole({1, 2000});
    if (const auto field = search->find("at_once")) brief.at_once = field->whole({1, 100});
  }
  return brief;
}

std::vector<Axis> axes_of(const Study& study, const Brief& brief) {
  std::vector<Axis> axes{{.size = study.variants.size()}};
  for (const SweptKey& key : study.grid) {
    axes.push_back(axis_of(key));
    // More memory keeps older ebits, which can spoil a key.
    if (key.name.starts_with("memory.") && std::ranges::any_of(brief.requirements, is_of_key))
      axes.back().helps = false;
  }
  return axes;
}

}  // namespace quesat::study
