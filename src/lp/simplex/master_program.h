#pragma once

#include <cstdint>
#include <functional>
#include <span>
#include <vector>

#include "core/random.h"
#include "lp/linear_program.h"
#include "lp/simplex/basis.h"

namespace quesat::lp {

/// The restricted master of a column generation: maximise `c · x` such that `A x <= b` and `x >= 0`, by the revised
/// simplex method, warm-started from the last basis after each change.
///
/// A solve has two phases. The dual simplex method first restores primal feasibility, which a new row or a new
/// right-hand side can break. The primal method then restores optimality, which a new column or objective can break.
/// Both price by Devex. The dual ratio test is Harris's; the primal one takes the largest pivot among ties. As this is
/// a maximisation, a variable enters when its reduced cost is positive, and the dual of a row is at least 0.
///
/// It departs from the textbook in its tolerances, which are relative: each number is judged against the terms that
/// formed it (see Sum). So `b` and `c` may span any number of orders of magnitude, provided that the largest entry of
/// each column is near 1. The residuals of both solutions are checked at the end, and if they are too large it
/// factorises the basis afresh, and then starts again from the slack basis, at last with pivots of any size.
class MasterProgram {
 public:
  [[nodiscard]] int rows() const { return basis_.rows(); }
  [[nodiscard]] int columns() const { return basis_.columns(); }
  [[nodiscard]] int tight_rows() const { return basis_.tight_rows(); }

  int add_row(double rhs, std::span<const Term> columns = {});
  int add_column(double objective, std::span<const Term> rows);
  void set_rhs(int row, double rhs);
  void set_objective(int column, double objective);
  /// Drops the columns outside the basis for which `is_unwanted` holds. Returns the former index of each one left.
  std::vector<int> drop_columns(const std::function<bool(int column)>& is_unwanted);

  /// Throws a SolverError if there is no optimum, or round-off hides it.
  void solve();

  /// From a feasible basis, takes at most this many primal iterations. Duals may be negative afterwards. Returns
  /// whether it reached the optimum.
  bool advance(int steps);

  /// Takes as much of a column as fits, if all its rows have slack. That is the cheapest kind of pivot.
  bool enter_if_free(int column);

  /// How many pivots all solves have taken.
  [[nodiscard]] std::int64_t pivots() const { return pivots_; }

  // The results of the last solve.
  [[nodiscard]] double value(int column) const { return values_[column_variable(column)]; }
  [[nodiscard]] double reduced_cost(int column) const { return reduced_costs_[column_variable(column)]; }
  [[nodiscard]] double dual(int row) const { return -reduced_costs_[slack_variable(row)]; }
  [[nodiscard]] double slack(int row) const { return values_[slack_variable(row)]; }
  [[nodiscard]] double rhs(int row) const { return rhs_[row]; }

 private:
  enum class Step { done, again, stuck };

  bool optimise();
  /// `again` if the steps ran out.
  Step run(Step (MasterProgram::*step)(), int steps);
  /// Pricing, and then a pivot that keeps feasibility and raises the objective.
  Step primal_iteration();
  Step primal_pivot(int entering);
  /// Chooses an infeasible basic variable to leave, and pivots so as to lose the least of the objective.
  Step dual_iteration();
  Term primal_ratio_test(std::span<const Term> pivot_column);
  void perturb_costs();
  Term dual_ratio_test(std::span<const Term> pivot_row);
  void pivot(int entering, int leaving, double element, std::span<const Term> pivot_column,
             std::span<const Term> pivot_row);
  void refresh_factors();
  void recompute();
  [[nodiscard]] bool is_accurate(double dual_residual) const;
  void make_room();

  Basis basis_;
  std::vector<double> rhs_;
  std::vector<double> objective_;
  std::vector<double> values_;
  std::vector<double> reduced_costs_;
  /// Devex estimates of the squared length of each variable's step.
  std::vector<double> devex_weights_;
  double largest_objective_ = 0;
  bool stale_ = false;
  /// In an ill-conditioned basis, true reduced costs look like round-off. After a few rounds of that, smaller ones are
  /// acted on and duals may be less exact; primal feasibility stays strict.
  bool is_ill_conditioned_ = false;
  /// The last resort, which then stays.
  bool takes_any_pivot_ = false;
  /// The reduced costs are not the true ones; only ever so in the dual phase.
  bool perturbed_ = false;
  std::int64_t pivots_ = 0;
  int pivots_since_check_ = 0;
  int degenerate_pivots_ = 0;
  RandomStream tie_breaker_{0, "simplex ties"};
};

}  // namespace quesat::lp
