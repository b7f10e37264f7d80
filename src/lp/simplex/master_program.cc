#include "lp/simplex/master_program.h"

#include <algorithm>
#include <cmath>
#include <tuple>
#include <utility>

#include "core/stop.h"
#include "quesat/error.h"

namespace quesat::lp {

namespace {

/// A reduced cost or an infeasibility this small beside its terms is not acted on.
constexpr double kTolerance = 1e-9;
constexpr double kLeastTolerance = 1e-13;
/// Smaller pivots are taken only when there is no other.
constexpr double kSafePivot = 1e-7;
constexpr double kSmallestPivot = 1e-14;
/// After this many degenerate pivots, ties are broken at random, which ends any cycle.
constexpr int kMostDegeneratePivots = 100;
/// After this many degenerate dual pivots, reduced costs are perturbed by about this share of the largest.
constexpr int kDegenerateDualPivots = 3;
constexpr double kPerturbation = 1e-4;
constexpr int kPivotsBetweenChecks = 250;
/// How far values and duals may miss their equations, beside their terms.
constexpr double kResidual = 1e-8;
constexpr double kLastDualResidual = 5e-7;

double coefficient_at(std::span<const Term> terms, int index) {
  const auto found = std::ranges::find(terms, index, &Term::index);
  return found == terms.end() ? 0 : found->coefficient;
}

}  // namespace

void MasterProgram::make_room() {
  values_.resize(basis_.variables());
  reduced_costs_.resize(basis_.variables());
}

int MasterProgram::add_row(double rhs, std::span<const Term> columns) {
  basis_.add_row(columns);
  rhs_.push_back(rhs);
  make_room();
  Sum slack;
  slack.add(rhs);
  for (const Term& term : columns) slack.add(-term.coefficient * value(term.index));
  values_[slack_variable(rows() - 1)] = slack.value();
  return rows() - 1;
}

int MasterProgram::add_column(double objective, std::span<const Term> rows) {
  basis_.add_column(rows);
  objective_.push_back(objective);
  largest_objective_ = std::max(largest_objective_, std::abs(objective));
  make_room();
  Sum reduced;
  reduced.add(objective);
  for (const Term& term : rows) reduced.add(-term.coefficient * dual(term.index));
  reduced_costs_[column_variable(columns() - 1)] = reduced.value();
  return columns() - 1;
}

void MasterProgram::set_rhs(int row, double rhs) {
  stale_ = stale_ || rhs_[row] != rhs;
  rhs_[row] = rhs;
}

void MasterProgram::set_objective(int column, double objective) {
  stale_ = stale_ || objective_[column] != objective;
  objective_[column] = objective;
  largest_objective_ = std::max(largest_objective_, std::abs(objective));
}

std::vector<int> MasterProgram::drop_columns(const std::function<bool(int)>& is_unwanted) {
  std::vector<int> kept;
  for (int column = 0; column < columns(); ++column) {
    if (basis_.is_basic(column_variable(column)) || !is_unwanted(column)) kept.push_back(column);
  }
  for (int column = 0; column < columns(); ++column) {
    const bool remains = column < std::ssize(kept);
    objective_[column] = remains ? objective_[kept[column]] : 0;
    values_[column_variable(column)] = remains ? value(kept[column]) : 0;
    reduced_costs_[column_variable(column)] = remains ? reduced_cost(kept[column]) : 0;
  }
  objective_.resize(kept.size());
  basis_.keep_columns(kept);
  make_room();
  return kept;
}

void MasterProgram::solve() {
  if (stale_) recompute();
  if (optimise()) return;
  basis_.factorise();
  recompute();
  if (optimise()) return;
  basis_.reset();
  recompute();
  if (optimise()) return;
  // Entries too small to pivot on safely may be all that holds a row, as where one pair needs 1e9 ebits for each bit.
  basis_.reset();
  recompute();
  takes_any_pivot_ = true;
  if (!optimise()) throw SolverError("the simplex method found no optimum of a master program");
}

bool MasterProgram::advance(int steps) {
  is_ill_conditioned_ = false;
  if (run(&MasterProgram::primal_iteration, steps) == Step::again) return false;
  solve();
  return true;
}

bool MasterProgram::enter_if_free(int column) {
  const auto has_slack = [&](const Term& term) { return slack(term.index) > 0; };
  if (!std::ranges::all_of(basis_.column(column), has_slack)) return false;
  devex_weights_.resize(basis_.variables(), 1);
  refresh_factors();
  return primal_pivot(column_variable(column)) == Step::again;
}

bool MasterProgram::optimise() {
  constexpr int kRounds = 20;
  for (int round = 0; round < kRounds; ++round) {
    is_ill_conditioned_ = round >= 2;
    const int steps = 2000 + 20 * basis_.variables();
    const Step dual_phase = run(&MasterProgram::dual_iteration, steps);
    if (std::exchange(perturbed_, false)) basis_.solve_reduced_costs(objective_, reduced_costs_);
    if (dual_phase != Step::done || run(&MasterProgram::primal_iteration, steps) != Step::done) return false;
    if (std::ranges::any_of(values_, [](double value) { return value < 0; })) continue;
    if (is_accurate(is_ill_conditioned_ ? kLastDualResidual : kResidual)) return true;
    recompute();
    if (!is_accurate(kResidual)) {
      basis_.factorise();
      recompute();
    }
  }
  return false;
}

MasterProgram::Step MasterProgram::run(Step (MasterProgram::*step)(), int steps) {
  devex_weights_.assign(basis_.variables(), 1);
  degenerate_pivots_ = 0;
  for (; steps > 0; --steps) {
    refresh_factors();
    const Step outcome = (this->*step)();
    if (outcome != Step::again) return outcome;
    if (pivots_since_check_ < kPivotsBetweenChecks) continue;
    pivots_since_check_ = 0;
    check_for_stop();
    if (!is_accurate(kResidual)) {
      basis_.factorise();
      recompute();
    }
  }
  return Step::again;
}

MasterProgram::Step MasterProgram::primal_iteration() {
  int entering = -1;
  double best = 0;
  for (int variable = 0; variable < std::ssize(reduced_costs_); ++variable) {
    if (reduced_costs_[variable] <= 0) continue;
    const double cost = reduced_costs_[variable] / largest_objective_;
    const double score = cost * cost / devex_weights_[variable];
    if (entering < 0 || score > best) std::tie(entering, best) = std::pair(variable, score);
  }
  return entering < 0 ? Step::done : primal_pivot(entering);
}

MasterProgram::Step MasterProgram::primal_pivot(int entering) {
  const std::vector<Term>& pivot_column = basis_.ftran(entering);
  Sum reduced;
  if (!is_slack(entering)) reduced.add(objective_[row_or_column(entering)]);
  for (const auto& [variable, rate] : pivot_column) {
    if (!is_slack(variable)) reduced.add(-rate * objective_[row_or_column(variable)]);
  }
  if (reduced.value(is_ill_conditioned_ ? kLeastTolerance : kTolerance) <= 0) {
    reduced_costs_[entering] = std::min(reduced.total, 0.0);
    return Step::again;
  }
  reduced_costs_[entering] = reduced.total;

  const auto [leaving, element] = primal_ratio_test(pivot_column);
  if (leaving < 0) return Step::stuck;
  values_[leaving] = std::max(values_[leaving], 0.0);
  degenerate_pivots_ = values_[leaving] > 0 ? 0 : degenerate_pivots_ + 1;
  basis_.btran(leaving);
  const std::vector<Term>& pivot_row = basis_.pivot_row();
  const double weight = devex_weights_[entering] / (element * element);
  for (const auto& [variable, rate] : pivot_row) {
    devex_weights_[variable] = std::max(devex_weights_[variable], rate * rate * weight);
  }
  devex_weights_[leaving] = std::max(weight, 1.0);
  pivot(entering, leaving, element, pivot_column, pivot_row);
  return Step::again;
}

Term MasterProgram::primal_ratio_test(std::span<const Term> pivot_column) {
  for (const double smallest : {takes_any_pivot_ ? 0 : kSafePivot, kSmallestPivot}) {
    double step = kInfinity;
    for (const auto& [variable, rate] : pivot_column) {
      if (rate > smallest) step = std::min(step, std::max(values_[variable], 0.0) / rate);
    }
    Term leaving{-1, 0};
    double best = 0;
    for (const auto& [variable, rate] : pivot_column) {
      if (rate <= smallest || values_[variable] > rate * step * (1 + kCancellation / 2)) continue;
      const double score = degenerate_pivots_ > kMostDegeneratePivots ? rate * (1e-3 + tie_breaker_.uniform()) : rate;
      if (score > best) std::tie(leaving, best) = std::pair(Term{variable, rate}, score);
    }
    if (leaving.index >= 0) return leaving;
  }
  return {-1, 0};
}

MasterProgram::Step MasterProgram::dual_iteration() {
  int leaving = -1;
  double worst = 0;
  for (int variable = 0; variable < std::ssize(values_); ++variable) {
    if (values_[variable] >= 0) continue;
    const double score = values_[variable] * values_[variable] / devex_weights_[variable];
    if (leaving < 0 || score > worst) std::tie(leaving, worst) = std::pair(variable, score);
  }
  if (leaving < 0) return Step::done;

  Sum value;
  for (const auto& [row, weight] : basis_.btran(leaving)) value.add(weight * rhs_[row]);
  if (value.value() >= 0) {
    values_[leaving] = value.value();
    return Step::again;
  }
  values_[leaving] = value.total;

  if (!perturbed_ && degenerate_pivots_ >= kDegenerateDualPivots) perturb_costs();
  const std::vector<Term>& pivot_row = basis_.pivot_row();
  const int entering = dual_ratio_test(pivot_row).index;
  if (entering < 0) {
    values_[leaving] = 0;
    return value.value(kTolerance) == 0 ? Step::again : Step::stuck;
  }
  const std::vector<Term>& pivot_column = basis_.ftran(entering);
  const double element = coefficient_at(pivot_column, leaving);
  if (element >= 0) return Step::stuck;
  reduced_costs_[entering] = std::min(reduced_costs_[entering], 0.0);
  degenerate_pivots_ = reduced_costs_[entering] < 0 ? 0 : degenerate_pivots_ + 1;
  const double weight = devex_weights_[leaving] / (element * element);
  for (const auto& [variable, rate] : pivot_column) {
    devex_weights_[variable] = std::max(devex_weights_[variable], rate * rate * weight);
  }
  devex_weights_[entering] = std::max(weight, 1.0);
  pivot(entering, leaving, element, pivot_column, pivot_row);
  return Step::again;
}

/// Where capacity is to spare nearly every reduced cost is 0, and dual pivots wander among the ties. Small costs lead
/// them, and keep the basis sparse by favouring short columns.
void MasterProgram::perturb_costs() {
  const auto lower = [&](int variable, std::size_t entries) {
    if (basis_.is_basic(variable)) return;
    const double cost = kPerturbation * static_cast<double>(entries * entries) * (1 + tie_breaker_.uniform());
    reduced_costs_[variable] = std::min(reduced_costs_[variable], 0.0) - cost * largest_objective_;
  };
  for (int column = 0; column < columns(); ++column) lower(column_variable(column), basis_.column(column).size());
  for (int row = 0; row < rows(); ++row) lower(slack_variable(row), 1);
  perturbed_ = true;
}

Term MasterProgram::dual_ratio_test(std::span<const Term> pivot_row) {
  // Harris's test: a little optimality is lent for a larger pivot, and the primal method wins it back.
  const double allowance = kCancellation * largest_objective_;
  for (const double smallest : {takes_any_pivot_ ? 0 : kSafePivot, kSmallestPivot}) {
    double step = kInfinity;
    for (const auto& [variable, rate] : pivot_row) {
      if (rate < -smallest) step = std::min(step, (std::min(reduced_costs_[variable], 0.0) - allowance) / rate);
    }
    Term chosen{-1, 0};
    double best = 0;
    for (const auto& [variable, rate] : pivot_row) {
      if (rate >= -smallest || std::min(reduced_costs_[variable], 0.0) / rate > step) continue;
      const double score = degenerate_pivots_ > kMostDegeneratePivots ? -rate * (1e-3 + tie_breaker_.uniform()) : -rate;
      if (score > best) std::tie(chosen, best) = std::pair(Term{variable, rate}, score);
    }
    if (chosen.index >= 0) return chosen;
  }
  return {-1, 0};
}

void MasterProgram::pivot(int entering, int leaving, double element, std::span<const Term> pivot_column,
                          std::span<const Term> pivot_row) {
  const double step = values_[leaving] / element;
  if (step != 0) {
    for (const auto& [variable, rate] : pivot_column) values_[variable] = difference(values_[variable], step * rate);
  }
  values_[leaving] = 0;
  values_[entering] = step;

  const double dual_step = reduced_costs_[entering] / element;
  if (dual_step != 0) {
    for (const auto& [variable, rate] : pivot_row) {
      reduced_costs_[variable] = difference(reduced_costs_[variable], dual_step * rate);
    }
  }
  reduced_costs_[entering] = 0;
  reduced_costs_[leaving] = -dual_step;

  basis_.exchange(entering, leaving, element);
  ++pivots_;
  ++pivots_since_check_;
}

void MasterProgram::refresh_factors() {
  if (basis_.is_worn() && !basis_.factorise()) recompute();
}

void MasterProgram::recompute() {
  basis_.solve_primal(rhs_, values_);
  basis_.solve_reduced_costs(objective_, reduced_costs_);
  stale_ = perturbed_ = false;
}

bool MasterProgram::is_accurate(double dual_residual) const {
  std::vector<Sum> unused(rows());
  for (int column = 0; column < columns(); ++column) {
    const double amount = value(column);
    Sum residual;
    residual.add(objective_[column]);
    residual.add(-reduced_cost(column));
    for (const Term& term : basis_.column(column)) {
      residual.add(-term.coefficient * dual(term.index));
      if (amount != 0) unused[term.index].add(-term.coefficient * amount);
    }
    if (!perturbed_ && residual.value(dual_residual) != 0) return false;
  }
  for (int row = 0; row < rows(); ++row) {
    unused[row].add(rhs_[row]);
    unused[row].add(-values_[slack_variable(row)]);
    if (unused[row].value(kResidual) != 0) return false;
  }
  return true;
}

}  // namespace quesat::lp
