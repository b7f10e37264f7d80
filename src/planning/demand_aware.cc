#include "planning/demand_aware.h"

#include <algorithm>
#include <cmath>
#include <set>
#include <utility>

#include "distribution/distributor.h"
#include "provisioning/local_search.h"
#include "provisioning/path_finder.h"
#include "provisioning/refined.h"

namespace quesat::planning {
namespace {

using distribution::seeks_common_share;

using provisioning::Problem;
using provisioning::Request;

constexpr double kRounds = 6;
/// How far a value moves towards stage two's price in a round.
constexpr double kLearningRate = 0.4;
constexpr double kLeastValue = 0.02;
/// A request's paths after its best are lossier; this is their usual share of the best's survival.
constexpr double kUsualSurvival = 0.95;

/// What a request's ebits are thought to be worth, and what the last plan made of them. Rates are ebits a lit slot.
struct Valuation {
  double best_value = 0;
  double asked = 0;
  double needed_value = 1;
  double surplus_value = 0.3;
  double supplied = 0;
  double price = 0;
};

double planned_share(const DistributionPlan& plan) {
  return plan.total_rate / (plan.total_rate + plan.shortfall + 1e-300);
}

class DemandAwareSearch {
 public:
  DemandAwareSearch(const Inputs& inputs, std::span<const network::DemandPeriod> demands,
                    const provisioning::Problem& problem, std::span<const RequestUse> uses);

  /// Solves stage two for each interval. Returns the objective summed over slots, and notes supplies and prices.
  double evaluate(std::span<const provisioning::Lightpath> lightpaths);
  void learn();
  [[nodiscard]] std::vector<provisioning::Lightpath> replan(double effort) const;

 private:
  [[nodiscard]] SlotSpan lit_slots(RequestId request) const {
    return intersection(problem_->requests()[request].slots,
                        {uses_[request].lit_from, problem_->requests()[request].slots.end});
  }
  [[nodiscard]] double score(const DistributionPlan& plan, std::span<const PairRate> asked) const;
  [[nodiscard]] double need(const Valuation& valuation) const { return aim_ * valuation.asked; }

  Inputs inputs_;
  std::span<const network::DemandPeriod> demands_;
  const provisioning::Problem* problem_;
  std::span<const RequestUse> uses_;
  Objective objective_;
  distribution::Distributor distributor_;
  /// The slots at which a lightpath or a demand can change.
  std::vector<int> cuts_;
  std::vector<Valuation> valuations_;
  /// The share of its demand that each pair is meant to get.
  double aim_ = 1;
  /// The most ebits a slot that one link can be of use for.
  double most_usable_ = 0;
};

DemandAwareSearch::DemandAwareSearch(const Inputs& inputs, std::span<const network::DemandPeriod> demands,
                                     const provisioning::Problem& problem, std::span<const RequestUse> uses)
    : inputs_(inputs),
      demands_(demands),
      problem_(&problem),
      uses_(uses),
      objective_(inputs.swap_rules.objective),
      // It counts ebits, and takes no note of their fidelity.
      distributor_(
          {inputs.swap_rules.swap_success, objective_, distribution::Resolution::total, inputs.swap_rules.most_links}),
      valuations_(uses.size()) {
  provisioning::PathFinder finder(problem);
  const provisioning::PriceTable free(problem.graph());
  std::set<int> cuts;
  for (RequestId request{0}; request < problem.request_count(); ++request) {
    if (const auto best = finder.good(request, free, 0)) valuations_[request].best_value = best->profit;
    const SlotSpan lit = lit_slots(request);
    cuts.insert({problem.requests()[request].slots.start, problem.requests()[request].slots.end});
    if (objective_ == Objective::throughput) valuations_[request].surplus_value = 1;
    for (const network::DemandPeriod& demand : demands) {
      const SlotSpan both = intersection(lit, demand.slots);
      if (length(both) == 0) continue;
      cuts.insert({both.start, both.end});
      for (const int pair : uses[request].pairs)
        valuations_[request].asked += demand.rates[pair].rate * length(both) / length(lit);
    }
  }
  cuts_.assign(cuts.begin(), cuts.end());
  for (const network::DemandPeriod& demand : demands) {
    double total = 0;
    for (const PairRate& pair : demand.rates) total += pair.rate;
    most_usable_ = objective_ == Objective::throughput ? kInfinity : std::max(most_usable_, total);
  }
}

double DemandAwareSearch::score(const DistributionPlan& plan, std::span<const PairRate> asked) const {
  if (!distribution::seeks_common_share(objective_)) return plan.total_rate;
  // A pair with no route is left out of the least share, which must not make cutting it off look good.
  const auto cut_off = std::ranges::count_if(plan.unreachable, [&](int pair) { return asked[pair].rate > 0; });
  double tie_break = planned_share(plan);
  if (plan.shortfall == 0 && objective_ == Objective::least_load) tie_break += 1 - plan.peak_load;
  if (plan.shortfall == 0 && objective_ == Objective::least_cost) {
    double generated = 1e-300;
    for (const PairRate& link : plan.generation) generated += link.rate;
    tie_break += plan.total_rate / generated;
  }
  return plan.least_share * (1 + 1e-3 * tie_break) - static_cast<double>(cut_off);
}

double DemandAwareSearch::evaluate(std::span<const provisioning::Lightpath> lightpaths) {
  const auto source_rate = inputs_.source_rate();
  for (Valuation& valuation : valuations_) valuation.supplied = valuation.price = 0;
  for (const provisioning::Lightpath& lightpath : lightpaths)
    valuations_[lightpath.request].supplied +=
        source_rate * uses_[lightpath.request].ground_survival * lightpath.survival;

  double total = 0;
  double aim_slots = 0;
  std::vector<StationLink> links = inputs_.ground.fibres;
  auto demand = demands_.begin();
  for (std::size_t cut = 0; cut + 1 < cuts_.size(); ++cut) {
    const SlotSpan interval{cuts_[cut], cuts_[cut + 1]};
    while (demand->slots.end <= interval.start) ++demand;
    links.resize(inputs_.ground.fibres.size());
    std::vector<RequestId> lit;
    for (RequestId request{0}; request < problem_->request_count(); ++request) {
      if (!contains(lit_slots(request), first_slot(interval))) continue;
      lit.push_back(request);
      links.push_back(
          {uses_[request].stations.first, uses_[request].stations.second, valuations_[request].supplied, 1});
    }
    const DistributionPlan plan = distributor_.plan(links, demand->rates);
    total += length(interval) * score(plan, demand->rates);
    // A little above what was reached, so that the pairs that hold the share down are seen to need more.
    aim_slots += length(interval) * (1.1 * plan.least_share + std::min(0.05, 0.1 * planned_share(plan)));
    for (const RequestId request : lit) {
      const auto [from, to] = uses_[request].stations;
      valuations_[request].price +=
          distributor_.value_of_ebit(from, to) * length(interval) / length(lit_slots(request));
    }
  }
  if (distribution::seeks_common_share(objective_)) aim_ = aim_slots / (cuts_.back() - cuts_.front());
  return total;
}

void DemandAwareSearch::learn() {
  for (Valuation& valuation : valuations_) {
    // With no lightpath, a link that joins no pair directly has no price to learn from.
    if (valuation.supplied == 0 && valuation.price == 0) continue;
    double& value = valuation.supplied > need(valuation) ? valuation.surplus_value : valuation.needed_value;
    value += kLearningRate * (std::max(valuation.price, kLeastValue) - value);
  }
}

std::vector<provisioning::Lightpath> DemandAwareSearch::replan(double effort) const {
  std::vector<Request> requests = problem_->requests();
  for (RequestId index{0}; index < problem_->request_count(); ++index) {
    Request& request = requests[index];
    const Valuation& valuation = valuations_[index];
    const double usual_value = kUsualSurvival * valuation.best_value;
    if (usual_value <= 0) continue;
    const double path_rate = inputs_.source_rate() * uses_[index].ground_survival * usual_value / request.worth();
    const auto value_of_path = [&](int rank) {
      const double needed = std::clamp(need(valuation) / path_rate - rank, 0.0, 1.0);
      // For a common share, a path counts for more the less of its need the pair has without it.
      const double urgency =
          distribution::seeks_common_share(objective_) && needed > 0 ? 3 - 2 * rank * path_rate / need(valuation) : 1;
      // Real optics can give one pair thousands of times what all the pairs together could use.
      const double usable = std::clamp(most_usable_ / path_rate - rank, 0.0, 1.0);
      return usable * valuation.surplus_value +
             needed * std::max(0.0, urgency * valuation.needed_value - valuation.surplus_value);
    };
    for (int rank = 0; rank < problem_->rules().max_paths; ++rank)
      request.fees.push_back((value_of_path(0) - value_of_path(rank)) * usual_value);
    request.rate *= value_of_path(0);
  }
  const provisioning::Problem valued(problem_->graph(), problem_->rules(), std::move(requests));
  // A lightpath never lowers the objective, so lenses left over are filled as if blind.
  return provisioning::refill(*problem_, provisioning::plan_with_fees(valued, effort));
}

}  // namespace

void serve_demand(const Inputs& inputs, std::span<const network::DemandPeriod> demands,
                  const provisioning::Problem& problem, std::span<const RequestUse> uses,
                  std::vector<provisioning::Lightpath>& lightpaths) {
  const double effort = inputs.planner.provisioning.effort;
  DemandAwareSearch search(inputs, demands, problem, uses);
  double best = search.evaluate(lightpaths);
  for (int round = 0; round < std::ceil(kRounds * std::sqrt(effort)); ++round) {
    if (round > 0) search.learn();
    std::vector<provisioning::Lightpath> proposal = search.replan(std::sqrt(effort) / 2);
    if (const double score = search.evaluate(proposal); score > best) {
      best = score;
      lightpaths = std::move(proposal);
    }
  }
}

}  // namespace quesat::planning
