#include "distribution/audit.h"

#include <algorithm>
#include <map>
#include <utility>

#include "core/fail.h"
#include "core/pair_table.h"
#include "core/range.h"
#include "distribution/distributor.h"
#include "distribution/instance.h"
#include "quesat/error.h"

namespace quesat::distribution {
namespace {

/// A limit may be passed by this share of itself.
constexpr double kAllowance = 1e-6;
/// A balance may also be off, and a rate negative, by this share of the plan's largest rate, as a general solver's are.
constexpr double kSolverNoise = 1e-9;

PairTable<double> made_by(const DistributionPlan& plan, std::span<const Station> stations) {
  PairTable<double> made(static_cast<int>(stations.size()));
  for (const PairRate& link : plan.generation) made.add(link.from, link.to, link.rate);
  for (const Swap& swap : plan.swaps) made.add(swap.from, swap.to, swap.rate * stations[swap.at].swap_success);
  return made;
}

PairTable<double> spent_by(const DistributionPlan& plan, int stations) {
  PairTable<double> spent(stations);
  for (const PairRate& pair : plan.deliveries) spent.add(pair.from, pair.to, pair.rate);
  for (const Swap& swap : plan.swaps) {
    for (const int end : {swap.from, swap.to}) spent.add(end, swap.at, swap.rate);
  }
  return spent;
}

class PlanAudit {
 public:
  explicit PlanAudit(const DistributionInstance& instance)
      : instance_(&instance), link_rates_(distribution::link_rates(instance)) {}

  [[nodiscard]] const PairTable<double>& link_rates() const { return link_rates_; }

  void check_generation(std::span<const PairRate> generation) const {
    PairTable<double> generated(link_rates_.stations());
    for (std::size_t i = 0; i < generation.size(); ++i) {
      const auto [from, to, rate] = generation[i];
      const std::string place = checked_place("generation", i, {from, to}, rate);
      generated.add(from, to, rate);
      if (generated(from, to) <= link_rates_(from, to) * (1 + kAllowance)) continue;
      reject(place, "{} ebits a slot between {}, whose links make only {}", generated(from, to), names(from, to),
             link_rates_(from, to));
    }
  }

  void check_swaps(std::span<const Swap> swaps) const {
    for (std::size_t i = 0; i < swaps.size(); ++i) {
      const auto [at, from, to, rate] = swaps[i];
      const std::string place = checked_place("swaps", i, {at, from, to}, rate);
      const Station& repeater = instance_->stations[at];
      if (rate > 0 && repeater.swap_success == 0) reject(place, "'{}' does not swap", repeater.id);
    }
  }

  /// Returns one for each demand. Unless they come so, a pair that has several demands fills them in order.
  [[nodiscard]] std::vector<PairRate> deliveries_by_demand(std::span<const PairRate> deliveries, bool capped) const {
    std::vector<PairRate> by_demand = instance_->demands;
    std::map<std::pair<int, int>, std::vector<std::size_t>> demands_of;
    for (std::size_t demand = 0; demand < by_demand.size(); ++demand) {
      demands_of[std::minmax(by_demand[demand].from, by_demand[demand].to)].push_back(demand);
      by_demand[demand].rate = 0;
    }
    const auto ends = [](const PairRate& pair) { return std::minmax(pair.from, pair.to); };
    const bool is_one_each = std::ranges::equal(deliveries, by_demand, {}, ends, ends);
    for (std::size_t i = 0; i < deliveries.size(); ++i) {
      auto [from, to, rate] = deliveries[i];
      const std::string place = checked_place("deliveries", i, {from, to}, rate);
      const std::vector<std::size_t> demands = is_one_each ? std::vector{i} : demands_of[std::minmax(from, to)];
      if (demands.empty()) reject(place, "{} have no demand", names(from, to));
      for (const std::size_t demand : demands) {
        const double room = instance_->demands[demand].rate - by_demand[demand].rate;
        const double taken = demand == demands.back() ? rate : std::min(rate, room);
        by_demand[demand].rate += taken;
        rate -= taken;
      }
      const double asked = instance_->demands[demands.back()].rate;
      if (capped && by_demand[demands.back()].rate > asked * (1 + kAllowance)) {
        reject(place, "{} ebits a slot for {}, who ask for only {}", by_demand[demands.back()].rate, names(from, to),
               asked);
      }
    }
    return by_demand;
  }

  void require_balance(const DistributionPlan& plan, double noise) const {
    const PairTable<double> made = made_by(plan, instance_->stations);
    const PairTable<double> spent = spent_by(plan, made.stations());
    for (int from = 0; from < made.stations(); ++from) {
      for (int to = from + 1; to < made.stations(); ++to) {
        if (std::abs(made(from, to) - spent(from, to)) <= kAllowance * spent(from, to) + noise) continue;
        reject("your plan", "between {} it makes {} ebits a slot, but swaps and deliveries take {}", names(from, to),
               made(from, to), spent(from, to));
      }
    }
  }

 private:
  std::string checked_place(const char* list, std::size_t index, std::initializer_list<int> stations,
                            double rate) const {
    std::string place = fmt::format("your plan's {}[{}]", list, index);
    for (const int station : stations) {
      if (station < 0 || station >= link_rates_.stations()) reject(place, "there is no station {}", station);
      if (std::ranges::count(stations, station) > 1)
        reject(place, "it names '{}' twice", instance_->stations[station].id);
    }
    Range{0}.require(rate, place);
    return place;
  }
  [[nodiscard]] std::string names(int from, int to) const {
    return fmt::format("'{}' and '{}'", instance_->stations[from].id, instance_->stations[to].id);
  }

  const DistributionInstance* instance_;
  PairTable<double> link_rates_;
};

/// Sets the rates that are negative by noise alone to 0. Returns the size of noise.
double drop_negative_noise(DistributionPlan& plan) {
  std::vector<double*> rates;
  for (PairRate& pair : plan.deliveries) rates.push_back(&pair.rate);
  for (PairRate& pair : plan.generation) rates.push_back(&pair.rate);
  for (Swap& swap : plan.swaps) rates.push_back(&swap.rate);
  double noise = 0;
  for (const double* rate : rates) noise = std::max(noise, kSolverNoise * *rate);
  for (double* rate : rates) *rate = *rate < 0 && *rate >= -noise ? 0 : *rate;
  return noise;
}

/// Noise beside a wide link can be all of a thin one's rate, so no swap or delivery keeps more than is made for it.
void cut_back(DistributionPlan& plan, std::span<const Station> stations) {
  // Swaps that feed each other would only ever shrink.
  constexpr int kMostGentlePasses = 50;
  const int count = static_cast<int>(stations.size());
  bool has_cut = true;
  for (int pass = 0; std::exchange(has_cut, false); ++pass) {
    const PairTable<double> spent = spent_by(plan, count);
    const PairTable<double> made = made_by(plan, stations);
    const auto backed = [&](int from, int to) {
      if (spent(from, to) <= made(from, to) * (1 + 2 * kAllowance)) return 1.0;
      has_cut = true;
      return pass < kMostGentlePasses ? made(from, to) / spent(from, to) : 0;
    };
    for (PairRate& pair : plan.deliveries) pair.rate *= backed(pair.from, pair.to);
    for (Swap& swap : plan.swaps) swap.rate *= std::min(backed(swap.from, swap.at), backed(swap.at, swap.to));
  }
}

/// Removes zeros, and the traces of round-off that make what nothing takes.
void tidy(DistributionPlan& plan, int stations) {
  for (bool removed = true; removed;) {
    const PairTable<double> spent = spent_by(plan, stations);
    const auto is_idle = [&](const auto& step) { return step.rate == 0 || spent(step.from, step.to) == 0; };
    std::erase_if(plan.generation, is_idle);
    removed = std::erase_if(plan.swaps, is_idle) > 0;
  }
}

}  // namespace

DistributionPlan audit_plan(const DistributionInstance& instance, const DistributionPlan& plan, Objective objective) {
  if (objective == Objective::key) throw InputError("a plan of your own cannot be checked under the objective \"key\"");
  validate(instance);
  DistributionPlan checked{.deliveries = plan.deliveries, .generation = plan.generation, .swaps = plan.swaps};
  const double noise = drop_negative_noise(checked);
  const PlanAudit audit(instance);
  audit.check_generation(checked.generation);
  audit.check_swaps(checked.swaps);
  checked.deliveries = audit.deliveries_by_demand(checked.deliveries, objective != Objective::throughput);
  audit.require_balance(checked, noise);
  cut_back(checked, instance.stations);
  tidy(checked, static_cast<int>(instance.stations.size()));
  score(checked, instance.demands, find_reachable(rules_of(instance), audit.link_rates(), instance.demands));
  checked.peak_load = peak_load(checked, audit.link_rates());
  return checked;
}

}  // namespace quesat::distribution
