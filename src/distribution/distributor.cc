#include "distribution/distributor.h"

#include <algorithm>
#include <functional>
#include <utility>

#include "core/disjoint_sets.h"
#include "core/random.h"
#include "distribution/crowded_plan.h"
#include "distribution/full_program.h"
#include "quesat/error.h"

namespace quesat::distribution {
namespace {

/// A demand this nearly met is met.
constexpr double kRoundOff = 1e-9;

}  // namespace

Distributor::Distributor(Rules rules)
    : rules_(std::move(rules)), supply_(rules_.stations()), ebit_values_(rules_.stations()) {}

DistributionPlan Distributor::plan(std::span<const StationLink> links, std::span<const PairRate> demands,
                                   std::span<const optics::LinkQuality> qualities) {
  supply_ = Supply(rules_, links, qualities);
  demands_.assign(demands.begin(), demands.end());
  scale_ = 1;
  return rules_.has_perfect_links() ? plan_perfect(links) : plan_graded();
}

DistributionPlan Distributor::plan_graded() {
  const Tolerance tolerance{rules_.resolution == Resolution::coarse ? 1e-2 : 1e-3};
  TreeProgram& program = program_ ? *program_ : program_.emplace(rules_, demands_);
  program.set_supply(supply_);
  program.pose(rules_.objective, demands_);
  const double value = program.solve_within(tolerance).value;
  const bool seeks_share = seeks_common_share(rules_.objective);
  reachable_ = program.find_routes();
  for (int demand = 0; demand < std::ssize(demands_) && seeks_share; ++demand)
    reachable_[demand] = reachable_[demand] && (demands_[demand].rate == 0 || program.delivered(demand) > 0);
  const bool is_met = seeks_share && value >= 1 - kRoundOff;
  if (is_met) scale_ = 1 / std::max(1.0, value);
  if (seeks_share) {
    // A pair may have had more than its share, which it need not keep.
    cap_at_share(value);
    program.hold_deliveries(program, 1 - 10 * kRoundOff);
    if (!is_met) cap_at_share(1);
    const bool saves_ebits = is_met && rules_.objective == Objective::least_cost;
    program.set_goal(saves_ebits ? 0 : 1, saves_ebits ? 1 : 0);
    program.solve_within(tolerance);
  }
  if (!is_met) program.serve_small_pairs(tolerance.gap, rules_.resolution);

  TreesInUse trees = program.trees_in_use(scale_);
  if (rules_.waiting) {
    turns_ = take_turns(rules_, supply_.links(), std::exchange(trees, {}));
    for (const Turn& turn : turns_) trees.emplace_back(&turn.tree, turn.worth);
  }
  DistributionPlan plan = plan_of(trees, demands_, rules_);
  score(plan, demands_, reachable_);
  const std::vector<double> loads = program.usage().pool_loads;
  for (const Leaf& pool : program.pools())
    plan.peak_load = std::max(plan.peak_load, std::min(1.0, scale_ * loads[pool.pool] / pool.rate));
  return plan;
}

DistributionPlan Distributor::plan_perfect(std::span<const StationLink> links) {
  ebit_values_.fill(0);
  reachable_ = find_reachable(rules_, supply_.rates(), demands_);
  RandomStream random(0, "link rates");
  for (double margin = kRoundOff;; margin *= 100) {
    try {
      DistributionPlan plan = optimise(links, margin);
      score(plan, demands_, reachable_);
      plan.peak_load = peak_load(plan, supply_.rates());
      return plan;
    } catch (const SolverError&) {
      if (margin > 1000 * kRoundOff) throw;
    }
    // Wide links of exactly equal rate can cancel and hide a thin one, and floors can be out of reach by round-off. So
    // again, from cold, without ties and with more room.
    program_.reset();
    other_program_.reset();
    supply_ = Supply(rules_.stations());
    for (const StationLink& link : links)
      supply_.add(link.from, link.to, link.capacity * link.success * (1 - 100 * kRoundOff * random.uniform()));
  }
}

void Distributor::use_program(bool filling) {
  if (std::exchange(is_filling_, filling) != filling) std::swap(program_, other_program_);
  if (!program_ && filling) program_ = other_program_;
  if (!program_) program_.emplace(rules_, demands_);
  program_->set_supply(supply_);
}

DistributionPlan Distributor::optimise(std::span<const StationLink> links, double margin) {
  use_program(false);
  const auto may_give_up = [&](bool may) {
    for (auto* one : {&program_, &other_program_}) {
      if (*one) (*one)->may_give_up(may);
    }
  };
  may_give_up(!rules_.grading && !rules_.limits_links() && std::ssize(rules_.swap_success) <= kMostStationsInFull &&
              (!seeks_common_share(rules_.objective) || rules_.objective == Objective::fair));
  try {
    return optimise_trees(margin);
  } catch (const TooCrowded&) {
    DistributionInstance instance{.links = {links.begin(), links.end()}, .demands = demands_};
    for (const double success : rules_.swap_success)
      instance.stations.push_back({std::to_string(instance.stations.size()), success});
    if (std::optional<DistributionPlan> plan = plan_crowded(instance, rules_.objective)) {
      note_values();
      program_.reset();
      other_program_.reset();
      return {.deliveries = plan->deliveries, .generation = plan->generation, .swaps = plan->swaps};
    }
  }
  may_give_up(false);
  use_program(false);
  return optimise_trees(margin);
}

DistributionPlan Distributor::optimise_trees(double margin) {
  TreeProgram& program = *program_;
  program.set_goal(1, 0);
  program.release_deliveries();
  if (!seeks_common_share(rules_.objective)) {
    if (rules_.objective != Objective::throughput) cap_at_share(1);
    program.solve_exactly(rules_.resolution);
    note_values();
    return read_plan();
  }

  const double most = share_that_cuts_allow();
  const double share = common_share(rules_.objective == Objective::least_load ? most : std::min(1.0, most));
  if (share < 1 || rules_.objective == Objective::least_cost) {
    if (rules_.objective == Objective::fair) use_program(true);
    program_->hold_deliveries(is_filling_ ? *other_program_ : *program_, 1 - margin);
    cap_at_share(1);
    if (share >= 1) program_->set_goal(0, 1);

    program_->solve_exactly(rules_.resolution);
  }
  // Serving every demand `share` times over, then scaling back, leaves each link at most 1 / share full.
  scale_ = 1 / std::max(1.0, share);
  return read_plan();
}

DistributionPlan Distributor::read_plan() const { return plan_of(program_->trees_in_use(scale_), demands_, rules_); }

Flows Distributor::flows(const DistributionPlan& last) const {
  if (!rules_.grading && !rules_.limits_links()) return ungraded_flows(last);
  Flows flows = rules_.waiting ? Flows() : flows_of(program_->trees_in_use(scale_), demands_);
  for (const Turn& turn : turns_) flows.lanes.push_back(turn.lane);
  flows.positions = supply_.positions();
  return flows;
}

void Distributor::note_values() {
  ebit_values_.fill(0);
  for (const Leaf& pool : program_->pools()) ebit_values_.set(pool.from, pool.to, std::min(1.0, program_->price(pool)));
  for (int demand = 0; demand < std::ssize(demands_); ++demand) {
    const auto [from, to, rate] = demands_[demand];
    ebit_values_.set(from, to, std::max(ebit_values_(from, to), reachable_[demand] ? program_->margin(demand) : 1));
  }
}

void Distributor::cap_at_share(double share) {
  for (int demand = 0; demand < std::ssize(demands_); ++demand) {
    program_->set_cap(demand, reachable_[demand] ? share * demands_[demand].rate : 0);
  }
}

/// Joins stations by their widest links first. Until a pair is joined, all the links that could carry its ebits out of
/// one end's group are among those left, so it gets no more than their sum.
double Distributor::share_that_cuts_allow() const {
  std::vector<Leaf> links = program_->pools();
  std::ranges::sort(links, std::greater(), &Leaf::rate);
  std::vector<double> rest(links.size() + 1);
  for (std::size_t i = links.size(); i > 0; --i) rest[i - 1] = rest[i] + links[i - 1].rate;
  double share = kInfinity;
  DisjointSets groups(rules_.swap_success.size());
  for (std::size_t i = 0; i < links.size(); ++i) {
    if (groups.joined(links[i].from, links[i].to)) continue;
    for (std::size_t demand = 0; demand < demands_.size(); ++demand) {
      const auto [from, to, rate] = demands_[demand];
      if (reachable_[demand] && rate > 0 && !groups.joined(from, to)) share = std::min(share, rest[i] / rate);
    }
    groups.join(links[i].from, links[i].to);
  }
  return share < kInfinity ? share : 1;
}

/// Newton's method from above: when the caps cannot all be met, the prices prove that no share beyond
/// (worth of the links) / (worth of the demands) can be.
double Distributor::common_share(double most) {
  constexpr int kMostSteps = 1000;
  constexpr double kHeadroom = 1.02;
  const bool is_coarse = rules_.resolution == Resolution::coarse;
  // A start just over the last share is near the last basis. If it proves to be under the best, the bound takes over.
  bool is_guess = last_share_ > 0 && last_share_ * kHeadroom < most;
  double share = is_guess ? last_share_ * kHeadroom : most;
  for (int step = 0; step < kMostSteps; ++step) {
    cap_at_share(share);

    program_->solve_exactly(is_coarse ? Resolution::coarse : Resolution::each_pair);

    bool all_met = true;
    double worth_of_demands = 0;
    for (int demand = 0; demand < std::ssize(demands_); ++demand) {
      if (!reachable_[demand]) continue;
      all_met = all_met && program_->shortfall(demand) <= share * demands_[demand].rate * kRoundOff;
      worth_of_demands += std::max(0.0, program_->margin(demand)) * demands_[demand].rate;
    }
    if (all_met && std::exchange(is_guess, false)) {
      share = most;
      continue;
    }
    if (all_met) return last_share_ = share;
    is_guess = false;
    note_values();
    double worth_of_links = 0;
    for (const Leaf& pool : program_->pools()) worth_of_links += program_->price(pool) * pool.rate;
    share = std::min(share, worth_of_links / worth_of_demands) * (1 - (is_coarse ? 1e-3 * (1 + step) : kRoundOff));
  }
  throw SolverError("the search for the highest common share of demand did not settle");
}

void score(DistributionPlan& plan, std::span<const PairRate> demands, const std::vector<bool>& reachable) {
  double least = kInfinity;
  for (int demand = 0; demand < std::ssize(demands); ++demand) {
    const double asked = demands[demand].rate;
    const double planned = served_rate(plan, demand);
    plan.total_rate += plan.deliveries[demand].rate;
    const bool is_met = planned >= asked * (1 - 200 * kRoundOff);
    if (!is_met) plan.shortfall += asked - planned;
    if (!reachable[demand]) plan.unreachable.push_back(demand);
    if (reachable[demand] && asked > 0) least = std::min(least, is_met ? 1 : planned / asked);
  }
  plan.least_share = plan.shortfall == 0 ? 1 : (least < kInfinity ? least : 0);
}

double peak_load(const DistributionPlan& plan, const PairTable<double>& link_rates) {
  double peak = 0;
  for (const PairRate& link : plan.generation) peak = std::max(peak, link.rate / link_rates(link.from, link.to));
  return std::min(1.0, peak);
}

}  // namespace quesat::distribution
