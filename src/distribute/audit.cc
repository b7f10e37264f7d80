#include <algorithm>
#include <map>

#include "core/fail.h"
#include "core/pair_table.h"
#include "core/range.h"
#include "distribute/distributor.h"
#include "distribute/instance.h"

namespace quesat {
namespace {

/// A limit may be passed by this share of itself.
constexpr double kAllowance = 1e-6;
/// A balance may also be off by this share of the plan's largest rate, as a general solver's will be.
constexpr double kSolverNoise = 1e-9;

class PlanAudit {
 public:
  explicit PlanAudit(const DistributionInstance& instance)
      : instance_(&instance),
        link_rates_(static_cast<int>(instance.stations.size())),
        made_(link_rates_),
        spent_(link_rates_) {
    for (const StationLink& link : instance.links) link_rates_.add(link.from, link.to, link.capacity * link.success);
  }

  [[nodiscard]] const PairTable<double>& link_rates() const { return link_rates_; }

  void count_generation(std::span<const PairRate> generation) {
    for (std::size_t i = 0; i < generation.size(); ++i) {
      const auto [from, to, rate] = generation[i];
      const std::string place = checked_place("generation", i, {from, to}, rate);
      made_.add(from, to, rate);
      if (made_(from, to) <= link_rates_(from, to) * (1 + kAllowance)) continue;
      reject(place, "{} ebits a slot between {}, whose links make only {}", made_(from, to), names(from, to),
             link_rates_(from, to));
    }
  }

  void count_swaps(std::span<const Swap> swaps) {
    for (std::size_t i = 0; i < swaps.size(); ++i) {
      const auto [at, from, to, rate] = swaps[i];
      const std::string place = checked_place("swaps", i, {at, from, to}, rate);
      const Station& repeater = instance_->stations[at];
      if (rate > 0 && repeater.swap_success == 0) reject(place, "'{}' does not swap", repeater.id);
      spent_.add(from, at, rate);
      spent_.add(at, to, rate);
      made_.add(from, to, rate * repeater.swap_success);
    }
  }

  /// Returns one for each demand. A pair that has several demands fills them in order.
  std::vector<PairRate> count_deliveries(std::span<const PairRate> deliveries, bool capped) {
    std::vector<PairRate> by_demand = instance_->demands;
    std::map<std::pair<int, int>, std::vector<std::size_t>> demands_of;
    for (std::size_t demand = 0; demand < by_demand.size(); ++demand) {
      demands_of[std::minmax(by_demand[demand].from, by_demand[demand].to)].push_back(demand);
      by_demand[demand].rate = 0;
    }
    for (std::size_t i = 0; i < deliveries.size(); ++i) {
      auto [from, to, rate] = deliveries[i];
      const std::string place = checked_place("deliveries", i, {from, to}, rate);
      const std::vector<std::size_t>& demands = demands_of[std::minmax(from, to)];
      if (demands.empty()) reject(place, "{} have no demand", names(from, to));
      spent_.add(from, to, rate);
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

  void require_balance() const {
    for (int from = 0; from < made_.stations(); ++from) {
      for (int to = from + 1; to < made_.stations(); ++to) {
        if (std::abs(made_(from, to) - spent_(from, to)) <= kAllowance * spent_(from, to) + kSolverNoise * largest_)
          continue;
        reject("your plan", "between {} it makes {} ebits a slot, but swaps and deliveries take {}", names(from, to),
               made_(from, to), spent_(from, to));
      }
    }
  }

 private:
  std::string checked_place(const char* list, std::size_t index, std::initializer_list<int> stations, double rate) {
    std::string place = fmt::format("your plan's {}[{}]", list, index);
    for (const int station : stations) {
      if (station < 0 || station >= link_rates_.stations()) reject(place, "there is no station {}", station);
      if (std::ranges::count(stations, station) > 1)
        reject(place, "it names '{}' twice", instance_->stations[station].id);
    }
    largest_ = std::max(largest_, Range{0}.require(rate, place));
    return place;
  }
  [[nodiscard]] std::string names(int from, int to) const {
    return fmt::format("'{}' and '{}'", instance_->stations[from].id, instance_->stations[to].id);
  }

  const DistributionInstance* instance_;
  PairTable<double> link_rates_;
  PairTable<double> made_;
  PairTable<double> spent_;
  double largest_ = 0;
};

/// Removes zeros, and the traces of round-off that make what nothing takes.
void tidy(DistributionPlan& plan, int stations) {
  for (bool removed = true; removed;) {
    PairTable<double> spent(stations);
    for (const PairRate& pair : plan.deliveries) spent.add(pair.from, pair.to, pair.rate);
    for (const Swap& swap : plan.swaps) {
      for (const int end : {swap.from, swap.to}) spent.add(end, swap.at, swap.rate);
    }
    const auto is_idle = [&](const auto& step) { return step.rate == 0 || spent(step.from, step.to) == 0; };
    std::erase_if(plan.generation, is_idle);
    removed = std::erase_if(plan.swaps, is_idle) > 0;
  }
}

}  // namespace

DistributionPlan check_plan(const DistributionInstance& instance, const DistributionPlan& plan, Objective objective) {
  swapping::validate(instance);
  PlanAudit audit(instance);
  audit.count_generation(plan.generation);
  audit.count_swaps(plan.swaps);
  DistributionPlan checked{.deliveries = audit.count_deliveries(plan.deliveries, objective != Objective::throughput),
                           .generation = plan.generation,
                           .swaps = plan.swaps};
  audit.require_balance();
  tidy(checked, static_cast<int>(instance.stations.size()));
  swapping::score(checked, instance.demands,
                  swapping::find_reachable(swapping::swap_successes(instance), instance.links, instance.demands),
                  audit.link_rates());
  return checked;
}

}  // namespace quesat
