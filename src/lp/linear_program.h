#pragma once

#include <chrono>
#include <limits>
#include <span>
#include <string>
#include <vector>

#include "core/range.h"

namespace quesat::lp {

/// One entry of a sparse row or column.
struct Term {
  int index = 0;
  double coefficient = 0;
};

/// A whole program, to be solved by Clp or Cbc or written to a file. Variables are at least 0; the sum of their gains
/// is maximised.
struct LinearProgram {
  enum class Sense { at_most, equal };

  struct Variable {
    std::string name;
    double gain = 0;
    double upper = kInfinity;
    bool integer = false;
  };
  struct Constraint {
    std::string name;
    std::vector<Term> terms;
    Sense sense = Sense::at_most;
    double limit = 0;
  };

  std::vector<Variable> variables;
  std::vector<Constraint> constraints;

  int add(Variable variable) {
    variables.push_back(std::move(variable));
    return static_cast<int>(variables.size()) - 1;
  }
  int add(Constraint constraint) {
    constraints.push_back(std::move(constraint));
    return static_cast<int>(constraints.size()) - 1;
  }
};

struct ProgramSolution {
  std::vector<double> values;
  double objective = 0;
  /// No solution is better than this.
  double bound = 0;
  bool optimal = false;
};

/// The optimal vertex, integrality ignored. Throws a SolverError if there is none.
ProgramSolution solve_relaxed(const LinearProgram& program);

/// The same for a program with far more variables than rows, in which all zeros is a solution. Variables with no upper
/// bound join as they prove profitable, by their reduced costs times their `promise`. In no solution do they add up to
/// more than `most_in_all`, by which the bound counts them too.
ProgramSolution solve_by_sifting(const LinearProgram& program, std::span<const double> promise, double most_in_all);

using Deadline = std::chrono::steady_clock::time_point;

inline double seconds_until(Deadline deadline) {
  return std::chrono::duration<double>(deadline - std::chrono::steady_clock::now()).count();
}

struct SearchLimit {
  Deadline deadline = Deadline::max();
  int nodes = std::numeric_limits<int>::max();
};

/// The best integer solution found within the limit, and never one worse than `start`, which must be feasible.
ProgramSolution solve_integer(const LinearProgram& program, std::span<const double> start, SearchLimit limit);

}  // namespace quesat::lp
