#pragma once

#include <span>
#include <vector>

#include "core/pair_table.h"
#include "core/simplex/master_program.h"
#include "distribute/tree_finder.h"

namespace quesat::swapping {

/// The paper's Program (4) with a variable for each swap tree, solved by column generation. It has a row for each link
/// that a tree has used, and for each demand's cap and floor. Each solve starts from the one before.
class TreeProgram {
 public:
  enum class Goal { most_delivered, least_generated };

  TreeProgram(std::span<const double> swap_success, std::span<const PairRate> demands);

  /// Ebits a slot that the links between each two stations can make.
  void set_link_rates(const PairTable<double>& rates);
  /// A demand has no cap until one is set.
  void set_cap(int demand, double rate);
  /// The last solution must meet a positive floor.
  void set_floor(int demand, double rate);
  void set_goal(Goal goal);
  void solve();

  [[nodiscard]] double delivered(int demand) const { return delivered_[demand]; }
  /// What one more ebit for the demand would add to the objective, before it pays for links.
  [[nodiscard]] double margin(int demand) const;
  /// What one more ebit a slot on the link would add to the objective.
  [[nodiscard]] double link_price(int from, int to) const;
  /// The sum over links of price times rate.
  [[nodiscard]] double worth_of_links() const;
  /// The deliveries, generation and swaps of the last solution, all multiplied by `scale`.
  [[nodiscard]] DistributionPlan plan(double scale) const;

 private:
  struct Column {
    SwapTree tree;
    /// Ebits delivered for each unit of the master's variable, which keeps the column's largest entry at 1.
    double unit = 1;
  };
  struct DemandRows {
    int from = 0;
    int to = 0;
    int cap = -1;
    int floor = -1;
  };

  void solve_master();
  [[nodiscard]] bool needs_finer_search(int demand, double grain) const;
  bool add_profitable_trees(double grain, double coarser_grain);
  void add_tree(SwapTree tree);
  void drop_idle_trees();
  int add_demand_row(int demand, double sign, double limit);
  [[nodiscard]] double gain(const Column& column) const;

  simplex::MasterProgram master_;
  TreeFinder finder_;
  Goal goal_ = Goal::most_delivered;
  std::vector<Column> columns_;
  std::vector<DemandRows> demands_;
  std::vector<double> delivered_;
  /// The links with a positive rate.
  std::vector<PairRate> links_;
  PairTable<double> link_rates_;
  PairTable<int> link_rows_;
  PairTable<double> link_prices_;
};

}  // namespace quesat::swapping
