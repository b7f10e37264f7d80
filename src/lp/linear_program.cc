#include "lp/linear_program.h"

#include <fmt/core.h>

#include <CbcEventHandler.hpp>
#include <CbcModel.hpp>
#include <CbcStrategy.hpp>
#include <ClpEventHandler.hpp>
#include <ClpSimplex.hpp>
#include <CoinPackedMatrix.hpp>
#include <OsiClpSolverInterface.hpp>
#include <algorithm>
#include <cmath>
#include <mutex>
#include <numeric>

#include "core/stop.h"
#include "quesat/error.h"

namespace quesat::lp {
namespace {

// COIN-OR keeps some state in statics, so only one thread at a time may be in it.
std::mutex coin_mutex;

class ClpStopper : public ClpEventHandler {
 public:
  int event(Event which) override { return which == endOfIteration && stop_is_requested() ? 0 : -1; }
  [[nodiscard]] ClpEventHandler* clone() const override { return new ClpStopper(*this); }
};

class CbcStopper : public CbcEventHandler {
 public:
  using CbcEventHandler::event;
  CbcAction event(CbcEvent which) override { return which == node && stop_is_requested() ? stop : noAction; }
  [[nodiscard]] CbcEventHandler* clone() const override { return new CbcStopper(*this); }
};

/// COIN-OR's tolerances are absolute, so it sees gains in this unit, the largest being 1,000.
double gain_unit(const LinearProgram& program) {
  double largest = 0;
  for (const auto& variable : program.variables) largest = std::max(largest, std::abs(variable.gain));
  return largest > 0 ? largest / 1000 : 1;
}

double objective_of(const LinearProgram& program, std::span<const double> values) {
  double total = 0;
  for (std::size_t i = 0; i < values.size(); ++i) total += program.variables[i].gain * values[i];
  return total;
}

/// Loads the program as the minimisation of its negated gains.
void load(const LinearProgram& program, double unit, ClpSimplex& model) {
  std::vector<int> rows;
  std::vector<int> columns;
  std::vector<double> elements;
  std::vector<double> row_lower;
  std::vector<double> row_upper;
  for (const auto& constraint : program.constraints) {
    for (const Term& term : constraint.terms) {
      rows.push_back(static_cast<int>(row_upper.size()));
      columns.push_back(term.index);
      elements.push_back(term.coefficient);
    }
    row_lower.push_back(constraint.sense == LinearProgram::Sense::equal ? constraint.limit : -COIN_DBL_MAX);
    row_upper.push_back(constraint.limit);
  }
  std::vector<double> upper;
  std::vector<double> costs;
  for (const auto& variable : program.variables) {
    upper.push_back(std::min(variable.upper, COIN_DBL_MAX));
    costs.push_back(-variable.gain / unit);
  }
  CoinPackedMatrix matrix(true, rows.data(), columns.data(), elements.data(), static_cast<int>(elements.size()));
  matrix.setDimensions(static_cast<int>(row_upper.size()), static_cast<int>(upper.size()));
  model.setLogLevel(0);
  model.loadProblem(matrix, nullptr, upper.data(), costs.data(), row_lower.data(), row_upper.data());
}

/// Weak duality from the solver's prices, which holds whatever its tolerances. The variables with no upper bound add
/// up to no more than `most_in_all`; 0 trusts them to be priced out.
double dual_bound(const LinearProgram& program, const double* duals, double unit, double most_in_all) {
  std::vector<double> unpaid;
  unpaid.reserve(program.variables.size());
  for (const auto& variable : program.variables) unpaid.push_back(variable.gain);
  double bound = 0;
  for (std::size_t row = 0; row < program.constraints.size(); ++row) {
    const auto& constraint = program.constraints[row];
    double price = -duals[row] * unit;
    if (constraint.sense == LinearProgram::Sense::at_most) price = std::max(price, 0.0);
    bound += price * constraint.limit;
    for (const Term& term : constraint.terms) unpaid[term.index] -= price * term.coefficient;
  }
  double most_unpaid = 0;
  for (std::size_t i = 0; i < unpaid.size(); ++i) {
    if (!std::isfinite(program.variables[i].upper)) most_unpaid = std::max(most_unpaid, unpaid[i]);
    if (unpaid[i] > 0 && std::isfinite(program.variables[i].upper)) bound += unpaid[i] * program.variables[i].upper;
  }
  return bound + most_unpaid * most_in_all;
}

void require_optimum(const ClpSimplex& model) {
  check_for_stop();
  if (!model.isProvenOptimal())
    throw SolverError(fmt::format("Clp found no optimum of a linear program (status {})", model.status()));
}

ProgramSolution solution_of(const LinearProgram& program, std::vector<double> values, const ClpSimplex& solved,
                            double unit, double most_in_all) {
  const double objective = objective_of(program, values);
  return {std::move(values), objective, dual_bound(program, solved.dualRowSolution(), unit, most_in_all), true};
}

}  // namespace

ProgramSolution solve_relaxed(const LinearProgram& program) {
  if (program.variables.empty()) return {.optimal = true};
  const std::scoped_lock lock(coin_mutex);
  const double unit = gain_unit(program);
  ClpSimplex model;
  load(program, unit, model);
  ClpSolve method;
  method.setSpecialOption(2, 1);  // leave the program's Ctrl-C handling alone
  const ClpStopper stopper;
  model.passInEventHandler(&stopper);
  model.initialSolve(method);
  require_optimum(model);
  return solution_of(program, {model.primalColumnSolution(), model.primalColumnSolution() + program.variables.size()},
                     model, unit, 0);
}

// Clp's own sifting prints to standard output, whatever its log level.
ProgramSolution solve_by_sifting(const LinearProgram& program, std::span<const double> promise, double most_in_all) {
  constexpr double kLeastGain = 1e-6;
  constexpr int kMostRounds = 1000;
  const std::scoped_lock lock(coin_mutex);
  const double unit = gain_unit(program);
  ClpSimplex whole;
  load(program, unit, whole);
  const ClpStopper stopper;
  whole.passInEventHandler(&stopper);
  whole.createStatus();
  std::vector<int> rows(program.constraints.size());
  std::iota(rows.begin(), rows.end(), 0);
  std::vector<int> columns(program.variables.size());
  std::iota(columns.begin(), columns.end(), 0);
  std::vector<double> losses(whole.objective(), whole.objective() + columns.size());
  for (int round = 0; round < kMostRounds; ++round) {
    std::vector<std::pair<double, int>> ranked;
    std::ptrdiff_t staying = 0;
    for (int column = 0; column < std::ssize(columns); ++column) {
      const bool stays =
          whole.getColumnStatus(column) == ClpSimplex::basic || std::isfinite(program.variables[column].upper);
      staying += stays ? 1 : 0;
      ranked.emplace_back(stays ? -kInfinity : losses[column] * (losses[column] < 0 ? promise[column] : 1), column);
    }
    const auto chosen = std::min<std::ptrdiff_t>(std::ssize(columns), staying + std::ssize(rows));
    std::ranges::nth_element(ranked, ranked.begin() + chosen);
    std::ranges::transform(ranked, columns.begin(), &std::pair<double, int>::second);
    ClpSimplex part(&whole, static_cast<int>(rows.size()), rows.data(), static_cast<int>(chosen), columns.data());
    part.primal();
    require_optimum(part);
    std::fill_n(whole.primalColumnSolution(), columns.size(), 0.0);
    for (int index = 0; index < part.numberColumns(); ++index) {
      whole.setColumnStatus(columns[index], part.getColumnStatus(index));
      whole.primalColumnSolution()[columns[index]] = part.primalColumnSolution()[index];
    }
    for (const int row : rows) whole.setRowStatus(row, part.getRowStatus(row));
    losses.assign(whole.objective(), whole.objective() + columns.size());
    whole.clpMatrix()->transposeTimes(-1, part.dualRowSolution(), losses.data());
    if (std::all_of(columns.begin() + chosen, columns.end(), [&](int column) { return losses[column] > -kLeastGain; }))
      return solution_of(program, {whole.primalColumnSolution(), whole.primalColumnSolution() + columns.size()}, part,
                         unit, most_in_all);
  }
  throw SolverError("the sifting of a linear program did not settle");
}

ProgramSolution solve_integer(const LinearProgram& program, std::span<const double> start, SearchLimit limit) {
  if (program.variables.empty()) return {.optimal = true};
  const std::scoped_lock lock(coin_mutex);
  const double unit = gain_unit(program);
  const int count = static_cast<int>(program.variables.size());
  OsiClpSolverInterface solver;
  load(program, unit, *solver.getModelPtr());
  for (int i = 0; i < count; ++i) {
    if (program.variables[i].integer) solver.setInteger(i);
  }
  solver.messageHandler()->setLogLevel(0);
  // Clp and Cbc each keep a clock, and when Clp's runs out Cbc drops nodes and still says that it finished. So both
  // stop a little after the deadline, and only a search that ends before it is a proof.
  const double seconds = std::clamp(seconds_until(limit.deadline), 0.0, 1e9) + 0.005;
  solver.getModelPtr()->setMaximumWallSeconds(seconds);

  CbcModel model(solver);
  model.setLogLevel(0);
  model.setUseElapsedTime(true);
  model.setMaximumSeconds(seconds);
  model.setMaximumNodes(limit.nodes);
  model.setCutoffIncrement(1e-6);
  CbcStrategyDefault strategy;
  model.setStrategy(strategy);
  model.setBestSolution(start.data(), count, -objective_of(program, start) / unit);
  const CbcStopper stopper;
  model.passInEventHandler(&stopper);
  model.initialSolve();
  const bool root_solved = model.isInitialSolveProvenOptimal() || model.isInitialSolveProvenPrimalInfeasible();
  if (root_solved) model.branchAndBound();
  check_for_stop();

  ProgramSolution solution{.values = {start.begin(), start.end()}};
  if (const double* best = model.bestSolution()) solution.values.assign(best, best + count);
  for (int i = 0; i < count; ++i) {
    if (program.variables[i].integer) solution.values[i] = std::round(solution.values[i]);
  }
  solution.objective = objective_of(program, solution.values);
  solution.optimal = root_solved && model.status() == 0 && seconds_until(limit.deadline) > 0;
  // A search cut short in the middle of a linear solve can drop a node, so its own bound is not proof.
  solution.bound = solution.optimal ? solution.objective : kInfinity;
  return solution;
}

}  // namespace quesat::lp
