#include "distribute/distributor.h"

#include <algorithm>
#include <utility>

#include "core/disjoint_sets.h"
#include "quesat/error.h"

namespace quesat::swapping {
namespace {

/// A demand this nearly met is met.
constexpr double kRoundOff = 1e-9;

double usable_rate(const StationLink& link) {
  const double rate = link.capacity * link.success;
  return rate >= kLeastLinkRate ? rate : 0;
}

}  // namespace

std::vector<bool> find_reachable(std::span<const double> swap_success, std::span<const StationLink> links,
                                 std::span<const PairRate> pairs) {
  DisjointSets repeaters(swap_success.size());
  for (const StationLink& link : links) {
    if (usable_rate(link) > 0 && swap_success[link.from] > 0 && swap_success[link.to] > 0)
      repeaters.join(link.from, link.to);
  }
  PairTable<char> linked(static_cast<int>(swap_success.size()));
  // The groups of repeaters that each station is in, or has a link to.
  std::vector<std::vector<int>> groups(swap_success.size());
  for (const StationLink& link : links) {
    if (usable_rate(link) <= 0) continue;
    linked.set(link.from, link.to, 1);
    for (const auto& [station, other] : {std::pair(link.from, link.to), std::pair(link.to, link.from)}) {
      if (swap_success[other] <= 0) continue;
      const int group = repeaters.group_of(other);
      if (std::ranges::count(groups[station], group) == 0) groups[station].push_back(group);
    }
  }
  std::vector<bool> reachable;
  for (const PairRate& pair : pairs) {
    reachable.push_back(linked(pair.from, pair.to) != 0 ||
                        std::ranges::find_first_of(groups[pair.from], groups[pair.to]) != groups[pair.from].end());
  }
  return reachable;
}

Distributor::Distributor(std::vector<double> swap_success, Objective objective)
    : swap_success_(std::move(swap_success)),
      objective_(objective),
      link_rates_(static_cast<int>(swap_success_.size())) {}

DistributionPlan Distributor::plan(std::span<const StationLink> links, std::span<const PairRate> demands) {
  link_rates_.fill(0);
  for (const StationLink& link : links) link_rates_.add(link.from, link.to, usable_rate(link));
  demands_.assign(demands.begin(), demands.end());
  reachable_ = find_reachable(swap_success_, links, demands);

  DistributionPlan plan;
  const bool starts_warm = program_.has_value();
  try {
    plan = optimise();
  } catch (const SolverError&) {
    program_.reset();
    if (!starts_warm) throw;
    plan = optimise();
  }
  summarise(plan);
  return plan;
}

DistributionPlan Distributor::optimise() {
  if (!program_) program_.emplace(swap_success_, demands_);
  TreeProgram& program = *program_;
  program.set_link_rates(link_rates_);
  program.set_goal(TreeProgram::Goal::most_delivered);
  for (int demand = 0; demand < std::ssize(demands_); ++demand) program.set_floor(demand, 0);
  if (objective_ == Objective::throughput || objective_ == Objective::demand) {
    if (objective_ == Objective::demand) cap_at_share(1);
    program.solve();
    return program.plan(1);
  }

  const double share = common_share(objective_ == Objective::least_load ? std::max(1.0, share_that_ends_allow()) : 1);
  if (share < 1 || objective_ == Objective::least_cost) {
    hold_deliveries();
    cap_at_share(1);
    if (share >= 1) program.set_goal(TreeProgram::Goal::least_generated);
    program.solve();
  }
  // Serving every demand `share` times over, then scaling back, leaves each link at most 1 / share full.
  return program.plan(1 / std::max(1.0, share));
}

void Distributor::cap_at_share(double share) {
  for (int demand = 0; demand < std::ssize(demands_); ++demand) {
    program_->set_cap(demand, reachable_[demand] ? share * demands_[demand].rate : 0);
  }
}

void Distributor::hold_deliveries() {
  for (int demand = 0; demand < std::ssize(demands_); ++demand) {
    program_->set_floor(demand, program_->delivered(demand) * (1 - kRoundOff));
  }
}

double Distributor::share_that_ends_allow() const {
  double share = kInfinity;
  for (int demand = 0; demand < std::ssize(demands_); ++demand) {
    if (!reachable_[demand] || demands_[demand].rate <= 0) continue;
    double supply = 0;
    for (const double rate : link_rates_.row(demands_[demand].from)) supply += rate;
    share = std::min(share, supply / demands_[demand].rate);
  }
  return share < kInfinity ? share : 1;
}

/// Newton's method from above: when the caps cannot all be met, the prices prove that no share beyond
/// (worth of the links) / (worth of the demands) can be.
double Distributor::common_share(double most) {
  constexpr int kMostSteps = 1000;
  double share = most;
  for (int step = 0; step < kMostSteps; ++step) {
    cap_at_share(share);
    program_->solve();
    bool all_met = true;
    double worth_of_demands = 0;
    for (int demand = 0; demand < std::ssize(demands_); ++demand) {
      if (!reachable_[demand]) continue;
      all_met = all_met && program_->delivered(demand) >= share * demands_[demand].rate * (1 - kRoundOff);
      worth_of_demands += std::max(0.0, program_->margin(demand)) * demands_[demand].rate;
    }
    if (all_met) return share;
    share = std::min(share, program_->worth_of_links() / worth_of_demands) * (1 - kRoundOff);
  }
  throw SolverError("the search for the highest common share of demand did not settle");
}

void Distributor::summarise(DistributionPlan& plan) const {
  double least = kInfinity;
  for (int demand = 0; demand < std::ssize(demands_); ++demand) {
    const double asked = demands_[demand].rate;
    const double planned = plan.deliveries[demand].rate;
    plan.total_rate += planned;
    if (planned < asked * (1 - 10 * kRoundOff)) plan.shortfall += asked - planned;
    if (!reachable_[demand]) plan.unreachable.push_back(demand);
    if (reachable_[demand] && asked > 0) least = std::min(least, planned / asked);
  }
  plan.least_share = plan.shortfall == 0 ? 1 : (least < kInfinity ? std::min(least, 1.0) : 0);
  for (const PairRate& link : plan.generation) {
    plan.peak_load = std::max(plan.peak_load, std::min(1.0, link.rate / link_rates_(link.from, link.to)));
  }
}

}  // namespace quesat::swapping
