#include "distribution/full_program.h"

#include "core/fail.h"
#include "core/pair_table.h"
#include "distribution/instance.h"
#include "quesat/error.h"

namespace quesat::distribution {
namespace {

using Variable = lp::LinearProgram::Variable;
using Constraint = lp::LinearProgram::Constraint;

/// The program, with a row for each two stations in which what is made equals what is spent.
class Balances {
 public:
  explicit Balances(int stations) : rows_(stations) {
    for (int from = 0; from < stations; ++from) {
      for (int to = from + 1; to < stations; ++to) {
        rows_.set(from, to,
                  program_.add(Constraint{.name = fmt::format("balance_{}_{}", from, to),
                                          .sense = lp::LinearProgram::Sense::equal}));
      }
    }
  }

  void add(int from, int to, lp::Term term) { program_.constraints[rows_(from, to)].terms.push_back(term); }
  lp::LinearProgram& program() { return program_; }
  DistributionPlan& steps() { return steps_; }

 private:
  lp::LinearProgram program_;
  DistributionPlan steps_;
  PairTable<int> rows_;
};

void add_generation(const DistributionInstance& instance, Objective objective, Balances& balances) {
  lp::LinearProgram& program = balances.program();
  const PairTable<double> rates = link_rates(instance);
  const int peak = objective == Objective::least_load ? program.add(Variable{"peak_load", -1, 1}) : -1;
  for (int from = 0; from < rates.stations(); ++from) {
    for (int to = from + 1; to < rates.stations(); ++to) {
      if (rates(from, to) == 0) continue;
      const std::string name = fmt::format("generate_{}_{}", from, to);
      const int made = program.add(Variable{name, objective == Objective::least_cost ? -1.0 : 0.0, rates(from, to)});
      balances.steps().generation.push_back({from, to});
      balances.add(from, to, {made, 1});
      if (peak >= 0) program.add(Constraint{.name = "load_" + name, .terms = {{made, 1}, {peak, -rates(from, to)}}});
    }
  }
}

void add_swaps(const DistributionInstance& instance, Balances& balances) {
  const int count = static_cast<int>(instance.stations.size());
  for (int at = 0; at < count; ++at) {
    if (instance.stations[at].swap_success <= 0) continue;
    for (int from = 0; from < count; ++from) {
      for (int to = from + 1; to < count; ++to) {
        if (at == from || at == to) continue;
        const int swap = balances.program().add(Variable{fmt::format("swap_{}_{}_at_{}", from, to, at)});
        balances.steps().swaps.push_back({at, from, to});
        balances.add(from, at, {swap, -1});
        balances.add(at, to, {swap, -1});
        balances.add(from, to, {swap, instance.stations[at].swap_success});
      }
    }
  }
}

void add_deliveries(const DistributionInstance& instance, Objective objective, Balances& balances) {
  lp::LinearProgram& program = balances.program();
  const std::vector<bool> reachable = find_reachable(rules_of(instance), link_rates(instance), instance.demands);
  const bool counts_total = !seeks_common_share(objective);
  const int share = objective == Objective::fair ? program.add(Variable{"least_share", 1, 1}) : -1;
  for (std::size_t i = 0; i < instance.demands.size(); ++i) {
    const auto [from, to, rate] = instance.demands[i];
    const int delivered = program.add(Variable{fmt::format("deliver_{}", i), counts_total ? 1.0 : 0.0,
                                               objective == Objective::throughput ? kInfinity : rate});
    balances.steps().deliveries.push_back({from, to});
    balances.add(from, to, {delivered, -1});
    if (counts_total || !reachable[i]) continue;
    Constraint floor{.name = fmt::format("serve_{}", i), .terms = {{delivered, -1}}, .limit = share < 0 ? -rate : 0};
    if (share >= 0) floor.terms.push_back({share, rate});
    program.add(std::move(floor));
  }
}

}  // namespace

FullProgram full_program(const DistributionInstance& instance, Objective objective) {
  if (objective == Objective::key) throw InputError("Program (4) has no form for the objective \"key\"");
  validate(instance);
  if (instance.stations.size() > kMostStationsInFull) {
    reject("stations", "the full program has a variable for every three stations, and {} are more than the limit of {}",
           instance.stations.size(), kMostStationsInFull);
  }
  Balances balances(static_cast<int>(instance.stations.size()));
  add_generation(instance, objective, balances);
  add_swaps(instance, balances);
  add_deliveries(instance, objective, balances);
  std::erase_if(balances.program().constraints, [](const Constraint& row) { return row.terms.empty(); });
  return {std::move(balances.program()), std::move(balances.steps())};
}

}  // namespace quesat::distribution
