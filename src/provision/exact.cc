#include "provision/exact.h"

#include <algorithm>
#include <map>
#include <utility>

#include "provision/path_program.h"
#include "provision/path_relaxation.h"
#include "provision/rounding.h"

namespace quesat::lightpaths {
namespace {

constexpr std::size_t kMostRoutes = 50000;
constexpr double kRoundOff = 1e-8;

double seconds_until(Deadline deadline) {
  return std::chrono::duration<double>(deadline - std::chrono::steady_clock::now()).count();
}

/// Every route that loses at most `loss` at the relaxation's prices, unless there are too many.
std::optional<std::vector<Route>> routes_within(const Problem& problem, const PathRelaxation& relaxation, double loss) {
  std::vector<Route> routes;
  PriceTable prices(problem.graph());
  for (int index = 0; index < problem.claim_count(); ++index) {
    if (problem.claims()[index].kept) continue;
    const double path_price = relaxation.load_prices(index, prices);
    if (!list_routes(problem, index, prices, path_price - loss, kMostRoutes, routes)) return std::nullopt;
  }
  return routes;
}

/// Replaces `best` by the best plan made of its own routes and `routes`. Returns whether that is proven.
bool choose_among(const Problem& problem, std::vector<Route> routes, Deadline deadline, std::vector<Route>& best) {
  if (seconds_until(deadline) <= 0) return false;
  std::erase_if(routes, [&](const Route& route) { return problem.claims()[route.claim].kept.has_value(); });
  std::map<std::pair<int, std::vector<int>>, std::size_t> position;
  for (std::size_t i = 0; i < routes.size(); ++i) position.emplace(std::pair(routes[i].claim, routes[i].satellites), i);
  std::vector<double> start(routes.size());
  for (const Route& route : best) {
    if (problem.claims()[route.claim].kept) continue;
    const auto [entry, is_new] = position.emplace(std::pair(route.claim, route.satellites), routes.size());
    if (is_new) routes.push_back(route);
    start.resize(routes.size());
    start[entry->second] += 1;
  }
  best = problem.kept_routes();
  const LinearProgram program = path_program(problem, routes, best, true);
  const ProgramSolution solution = solve_integer(program, start, std::max(seconds_until(deadline), 1e-3));
  for (std::size_t i = 0; i < routes.size(); ++i) {
    best.insert(best.end(), static_cast<std::size_t>(solution.values[i]), routes[i]);
  }
  return solution.optimal;
}

}  // namespace

Plan plan_exactly(const Problem& problem, Deadline deadline) {
  const PathRelaxation relaxation(problem);
  const Relaxed relaxed = relaxation.result();
  Plan plan{prune(problem, round_at_threshold(relaxed.candidates, 0.5)), relaxed.bound};
  const double round_off = kRoundOff * relaxation.bound_with_kept();
  const auto gap = [&] { return relaxation.bound_with_kept() - problem.value(plan.routes); };

  if (gap() > round_off) choose_among(problem, relaxation.routes(), deadline, plan.routes);
  // Few routes first: a better plan narrows the gap, and with it the routes that need a look.
  double proven_within = round_off;
  for (const double share : {1.0 / 16, 1.0 / 4, 1.0}) {
    if (gap() <= proven_within) break;
    const double loss = gap() * share + round_off;
    std::optional<std::vector<Route>> routes = routes_within(problem, relaxation, loss);
    if (!routes || !choose_among(problem, std::move(*routes), deadline, plan.routes)) break;
    proven_within = loss;
  }
  plan.cut_short = gap() > proven_within;
  const bool all_free =
      std::ranges::none_of(problem.claims(), [](const Claim& claim) { return claim.kept.has_value(); });
  if (!plan.cut_short && all_free) plan.bound = std::min(plan.bound, problem.value(plan.routes) + round_off);
  return plan;
}

}  // namespace quesat::lightpaths
