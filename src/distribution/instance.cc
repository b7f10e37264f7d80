#include "distribution/instance.h"

#include "core/fail.h"
#include "core/range.h"

namespace quesat::distribution {

void validate(const DistributionInstance& instance) {
  if (instance.stations.size() > kMostStations) {
    reject("stations", "{} are more than the limit of {}", instance.stations.size(), kMostStations);
  }
  const auto require_pair = [&](int from, int to, const char* list, std::size_t index) {
    const auto place = [&] { return fmt::format("{}[{}]", list, index); };
    for (const int station : {from, to}) {
      if (station < 0 || station >= std::ssize(instance.stations)) reject(place(), "there is no station {}", station);
    }
    if (from == to) reject(place(), "it joins '{}' to itself", instance.stations[from].id);
  };
  const auto require = [](Range range, double value, const char* list, std::size_t index, const char* field) {
    if (!range.holds(value)) range.require(value, fmt::format("{}[{}].{}", list, index, field));
  };
  for (std::size_t i = 0; i < instance.stations.size(); ++i) {
    require(kProbability, instance.stations[i].swap_success, "stations", i, "swap_success");
  }
  for (std::size_t i = 0; i < instance.links.size(); ++i) {
    require_pair(instance.links[i].from, instance.links[i].to, "links", i);
    require(kRate, instance.links[i].capacity, "links", i, "capacity");
    require(kProbability, instance.links[i].success, "links", i, "success");
  }
  for (std::size_t i = 0; i < instance.demands.size(); ++i) {
    require_pair(instance.demands[i].from, instance.demands[i].to, "demands", i);
    require(kRate, instance.demands[i].rate, "demands", i, "rate");
  }
}

Rules rules_of(const DistributionInstance& instance, Objective objective) {
  Rules rules{.objective = objective == Objective::key ? Objective::demand : objective};
  for (const Station& station : instance.stations) rules.swap_success.push_back(station.swap_success);
  if (objective == Objective::key)
    rules.grading = std::make_shared<Grading>(FidelityRules{.seeks_key = true, .has_ideal_links = true});
  return rules;
}

PairTable<double> link_rates(const DistributionInstance& instance) {
  return Supply(rules_of(instance), instance.links, {}).rates();
}

}  // namespace quesat::distribution
