#pragma once

#include <exception>
#include <span>
#include <vector>

#include "core/range.h"
#include "distribution/tree_pricer.h"
#include "lp/simplex/master_program.h"

namespace quesat::distribution {

/// Thrown by a solve that may give up, when so many links are full that trees would take long to settle.
class TooCrowded : public std::exception {};

/// A limit on the lightpaths that end at each station: the sum over its links of `charge` times the load.
struct StationLimits {
  std::vector<double> most;
  PairTable<double> charges{0};
};

/// A proof that the objective is at most `constant` plus each link's weight times its rate, whatever the rates are.
struct Cut {
  double constant = kInfinity;
  PairTable<double> weights{0};
};

/// How a plan of swaps uses the links. A load is time, as in a Leaf.
struct Usage {
  /// Between each two stations: the load, and how much of the objective rests on it.
  PairTable<double> loads{0};
  PairTable<double> carried{0};
  // By pair: the worth that it gets in a slot, and what one more unit would add to the objective.
  std::vector<double> delivered;
  std::vector<double> margins;
  /// By pool, if links are not perfect.
  std::vector<double> pool_loads;
  /// The share of the worth delivered that takes swaps.
  double swapped_share = 0;
};

/// When a solve may stop.
struct Tolerance {
  /// The value is within this share of what the pricer thinks is the most.
  double gap = 1e-3;
  /// That most is no more than this.
  double enough = -kInfinity;
  double most_work = kInfinity;
  /// If not, it also stops once the value has stopped rising, which is long before the bound has fallen to meet it.
  bool seeks_proof = false;
};

/// Values are worth delivered in a slot or, where a common share is sought, that share of every demand.
struct Solution {
  /// Of a plan that exists, over the pairs for which it has a tree.
  double value = 0;
  /// Proven: no plan for those pairs is better, at any powers.
  double bound = 0;
  /// The same, if no tree is cheaper than those that the pricer found. For perfect links none is.
  double likely_bound = 0;
  /// Where a common share is sought: the pairs that ask and have no tree, and whether one is proven to have none.
  int cut_off = 0;
  bool is_hopeless = false;
};

/// The paper's Program (4) with a variable for each swap tree, solved by column generation. It has a row for each pool
/// of links that a tree has used, and for each demand's cap and floor. Each solve starts from the one before.
///
/// Stage two, the joint search and its bound all solve this program.
class TreeProgram {
 public:
  TreeProgram(Rules rules, std::span<const PairRate> pairs);

  /// Links that are not perfect start from `start`, or else from the last solution.
  void set_supply(const Supply& supply, const Start* start = nullptr);
  [[nodiscard]] Start start() const;
  /// See TreePricer::find_routes.
  std::vector<bool> find_routes() { return pricer_.find_routes(rates_, pairs_); }

  /// Seeks what `objective` first seeks for these demands. Each ebit generated takes `ebit_cost` off the value.
  void pose(Objective objective, std::span<const PairRate> demands, StationLimits limits = {}, double ebit_cost = 0);

  // Or the goal is set part by part. At first it is the most delivered, with no caps.
  void set_cap(int demand, double rate);
  /// From now on each demand gets at least this share of what the last solution of `other` gave it, up to its cap
  /// there. That program has the same demands and links, and may be this one.
  void hold_deliveries(const TreeProgram& other, double share);
  void release_deliveries();
  /// What a unit delivered adds to the value, and what an ebit generated takes off. No common share is sought then.
  void set_goal(double delivery_gain, double ebit_cost);

  /// To the optimum, with each pair resolved however small it is. Only for perfect links.
  void solve_exactly(Resolution resolution);
  void may_give_up(bool may) { may_give_up_ = may; }
  Solution solve_within(const Tolerance& tolerance);
  /// Goes on to serve the pairs that get under this share of the total. Only for links that are not perfect.
  void serve_small_pairs(double gap, Resolution resolution);

  [[nodiscard]] double delivered(int demand) const { return delivered_[demand]; }
  /// How far it is under its cap, which must be set.
  [[nodiscard]] double shortfall(int demand) const { return master_.slack(demands_[demand].cap_row); }
  /// What one more unit for the demand would add to the objective, before it pays for links.
  [[nodiscard]] double margin(int demand) const;
  [[nodiscard]] const std::vector<Leaf>& pools() const { return pricer_.pools(); }
  /// What one more ebit a slot from the pool would add to the objective.
  [[nodiscard]] double price(const Leaf& pool) const;
  /// The most that the value can be, whatever the links.
  [[nodiscard]] double ceiling() const;
  /// With what each delivers multiplied by `scale`.
  [[nodiscard]] TreesInUse trees_in_use(double scale = 1) const;

  // Of the last `solve_within`.
  [[nodiscard]] Usage usage() const;
  /// Only perfect links give one.
  [[nodiscard]] Cut cut() const;
  /// What one more ebit a slot between two stations would add. With perfect links they need not have a link.
  PairTable<double> ebit_values();

  /// About one for a nanosecond.
  [[nodiscard]] double work() const { return work_ + pricer_.work(); }

 private:
  /// That of the common share has a demand of -1.
  struct Column {
    SwapTree tree;
    /// Worth delivered for each unit of the master's variable, which keeps the column's largest entry at 1.
    double unit = 1;
    /// It is one of the trees that can meet the floors, and so is never dropped. Round-off can leave a floor of 1e-30
    /// unmet for a while, and pricing could not find the tree again, as it needs a feasible solution.
    bool is_held = false;
  };
  struct Demand {
    double cap = kInfinity;
    double floor = 0;
    /// What a common share is a share of.
    double weight = 0;
    bool has_tree = true;
    int cap_row = -1;
    int floor_row = -1;
  };
  /// Weak duality at some prices: a bound, the factor on the prices that makes the most of it, and its part that does
  /// not come from them.
  struct Proof {
    double bound = kInfinity;
    double scale = 1;
    double unpaid = 0;
  };

  // Rows and columns.
  /// Empties the master. Its trees in use wait in `seeds_` until it is built again.
  void take_down();
  void build();
  void add_tree(SwapTree tree);
  void drop_idle_trees(int room, int newest);
  /// Those that are not in the basis.
  void drop_trees_before(int spared);
  void set_floor(int demand, double rate);
  int add_demand_row(int demand, double sign, double limit);
  [[nodiscard]] double gain(const Column& column) const;
  [[nodiscard]] int row_of(const Leaf& leaf) const { return pool_rows_[pricer_.number_of(leaf)]; }
  [[nodiscard]] double spare_rate(const Leaf& pool) const;
  void count_deliveries();
  std::vector<SwapTree> cheap_trees(int demand, double limit, int most, double* least_cost = nullptr);

  // The exact solve.
  void fill_greedily(double widest_rate);
  /// Returns whether the solution changed.
  bool search(double grain, double coarser_grain);
  [[nodiscard]] double finest_grain(int demand) const;
  [[nodiscard]] bool needs_finer_search(int demand, double grain) const;
  bool add_profitable_trees(double grain, double coarser_grain);

  // The solve to a tolerance. Its prices are those of the pools, and then those of the stations' limits.
  void close_gap(const Tolerance& tolerance);
  void optimise();
  void note_routes();
  bool add_widest_trees();
  bool add_shape(SwapTree tree);
  [[nodiscard]] bool is_wanted(int demand) const;
  [[nodiscard]] std::vector<double> dual_prices(double gap) const;
  void settle(std::span<const double> prices, double ceiling);
  [[nodiscard]] double worth_at(std::span<const double> prices, bool of_all_pools) const;
  [[nodiscard]] Proof prove(double worth, std::span<const double> costs) const;
  [[nodiscard]] bool is_settled(double bound, double gap, double enough) const;
  bool add_perfect_trees(const Tolerance& tolerance);
  bool add_graded_trees(const Tolerance& tolerance, double deadline);
  std::vector<double> settle_powers(const Tolerance& tolerance, double deadline);

  std::shared_ptr<const Rules> rules_;
  std::vector<PairRate> pairs_;
  std::vector<Demand> demands_;
  double delivery_gain_ = 1;
  double ebit_cost_ = 0;
  /// 0 unless a common share is sought.
  double highest_share_ = 0;
  StationLimits limits_;

  TreePricer pricer_;
  PairTable<double> rates_;
  lp::MasterProgram master_;
  bool is_built_ = true;
  std::vector<SwapTree> seeds_;
  std::vector<Column> columns_;
  /// By the number of a pool; and the pools that have one.
  std::vector<int> pool_rows_;
  std::vector<Leaf> pools_with_rows_;
  int first_station_row_ = 0;
  /// A station's row counts ebits of its widest link, so that its entries are of a size with the others.
  std::vector<double> station_units_;
  int share_row_ = -1;

  std::vector<double> delivered_;
  double total_ = 0;
  Resolution resolution_ = Resolution::each_pair;
  bool may_give_up_ = false;

  Solution solution_;
  /// The prices that have given the best bound, and for perfect links the rest of that proof.
  std::vector<double> best_prices_;
  double proof_constant_ = kInfinity;
  double price_of_other_links_ = 0;
  /// The trees whose powers are tuned again as the prices move.
  std::vector<SwapTree> shapes_;
  double work_ = 0;
};

}  // namespace quesat::distribution
