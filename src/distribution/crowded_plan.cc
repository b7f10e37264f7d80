#include "distribution/crowded_plan.h"

#include <algorithm>
#include <cmath>

#include "distribution/audit.h"
#include "distribution/full_program.h"
#include "distribution/instance.h"
#include "quesat/error.h"

namespace quesat::distribution {
namespace {

/// A swap between wide links can move more ebits than one between thin ones.
std::vector<double> promise_of(const DistributionInstance& instance, const FullProgram& full) {
  const PairTable<double> rates = link_rates(instance);
  std::vector<double> promise(full.program.variables.size(), 1);
  std::size_t next = full.steps.generation.size();
  for (const Swap& swap : full.steps.swaps)
    promise[next++] = std::sqrt(1e-3 + std::min(rates(swap.from, swap.at), rates(swap.at, swap.to)));
  return promise;
}

/// Each swap and each delivery leaves at least one ebit fewer, so there are no more of them than the links can make.
double most_steps(const DistributionInstance& instance) {
  double ebits = 0;
  for (const StationLink& link : instance.links) ebits += link.capacity * link.success;
  return ebits;
}

/// Finds the best share, and then makes the program seek the total with that share held. Returns a bound on it.
double hold_share(const DistributionInstance& instance, FullProgram& full, std::span<const double> promise) {
  constexpr double kWorthOfShare = 1e3;
  const std::size_t first_delivery = full.program.variables.size() - instance.demands.size();
  const lp::ProgramSolution best = lp::solve_by_sifting(full.program, promise, most_steps(instance));
  const double share = best.objective * (1 - 1e-8);
  double asked = 0;
  for (std::size_t demand = 0; demand < instance.demands.size(); ++demand) {
    full.program.variables[first_delivery + demand].gain = 1;
    asked += instance.demands[demand].rate;
  }
  full.program.variables[first_delivery - 1] = {"", kWorthOfShare * asked, share};
  return best.bound;
}

}  // namespace

std::optional<DistributionPlan> plan_crowded(DistributionInstance instance, Objective objective) {
  // Clp's tolerance of 1e-7 is absolute; with the widest link at this, it is under the noise that `check_plan` allows.
  constexpr double kWidest = 1000;
  // Under this, a pair's rate is lost in that tolerance.
  constexpr double kLeastRate = 1e-2;
  const DistributionInstance original = instance;
  double unit = 0;
  for (const StationLink& link : instance.links) unit = std::max(unit, link.capacity * link.success / kWidest);
  for (StationLink& link : instance.links) link.capacity /= unit;
  for (PairRate& demand : instance.demands) demand.rate /= unit;
  try {
    FullProgram full = full_program(instance, objective);
    const std::vector<double> promise = promise_of(instance, full);
    const double share = objective == Objective::fair ? hold_share(instance, full, promise) : 0;
    const auto is_lost = [&](const PairRate& demand) { return demand.rate > 0 && share * demand.rate < kLeastRate; };
    if (objective == Objective::fair && std::ranges::any_of(instance.demands, is_lost)) return std::nullopt;
    const lp::ProgramSolution solution = lp::solve_by_sifting(full.program, promise, most_steps(instance));
    std::size_t next = 0;
    const auto fill = [&](auto& steps) {
      for (auto& step : steps) {
        step.rate = unit * std::clamp(solution.values[next], 0.0, full.program.variables[next].upper);
        ++next;
      }
    };
    fill(full.steps.generation);
    fill(full.steps.swaps);
    next += objective == Objective::fair ? 1 : 0;
    fill(full.steps.deliveries);
    std::erase_if(full.steps.swaps, [](const Swap& swap) { return swap.rate == 0; });
    DistributionPlan plan = audit_plan(original, full.steps, objective);
    const double slack = solution.bound - solution.objective;
    if (plan.total_rate > 0 && unit * slack <= 1e-7 * plan.total_rate && plan.least_share >= share * (1 - 1e-7))
      return plan;
  } catch (const InputError&) {
    return std::nullopt;
  } catch (const SolverError&) {
    return std::nullopt;
  }
  return std::nullopt;
}

}  // namespace quesat::distribution
