#include <algorithm>
#include <cmath>
#include <tuple>
#include <utility>

#include "distribution/tree_program.h"
#include "quesat/error.h"

namespace quesat::distribution {
namespace {

/// Tells when a value has risen by less than a share of itself over some steps.
class Stall {
 public:
  explicit Stall(int steps) : steps_(steps) {}

  bool is_reached_at(double value, double share) {
    if (value > mark_ + share * std::abs(value)) std::tie(mark_, steps_since_) = std::pair(value, -1);
    return ++steps_since_ >= steps_;
  }

 private:
  int steps_;
  double mark_ = -kInfinity;
  int steps_since_ = 0;
};

}  // namespace

Solution TreeProgram::solve_within(const Tolerance& tolerance) {
  try {
    close_gap(tolerance);
  } catch (const SolverError&) {
    // Round-off has beaten the simplex method. It gets one more try, from no trees but those that meet the floors.
    std::vector<SwapTree> held;
    for (const Column& column : columns_) {
      if (column.is_held && column.tree.demand >= 0) held.push_back(column.tree);
    }
    take_down();
    seeds_ = std::move(held);
    close_gap(tolerance);
  }
  // That is the price of a link that nothing uses: the pricer has shown that there is no tree.
  if (total_ == 0 && solution_.bound < kLeastLinkRate && ebit_cost_ == 0) solution_.bound = solution_.likely_bound = 0;
  return solution_;
}

void TreeProgram::close_gap(const Tolerance& tolerance) {
  constexpr int kMostTries = 300;
  constexpr double kFarLess = 0.2;
  const double deadline = work() + tolerance.most_work;
  const double last_value = solution_.value;
  if (!is_built_) build();
  solution_ = {0, ceiling(), ceiling()};
  proof_constant_ = kInfinity;
  best_prices_.resize(pools().size() + limits_.most.size());
  const auto wanted = [&] {
    int count = 0;
    for (int demand = 0; demand < std::ssize(demands_); ++demand) count += is_wanted(demand) ? 1 : 0;
    return count;
  }();
  if (!rules_->has_perfect_links() && (shapes_.empty() || highest_share_ > 0)) add_widest_trees();
  if (highest_share_ > 0) note_routes();
  optimise();
  if (rules_->has_perfect_links() && solution_.value <= kFarLess * std::max(0.0, last_value) && add_widest_trees())
    optimise();
  if (wanted == 0) {
    solution_.value = ceiling();
    return;
  }
  if (total_ == 0 || solution_.cut_off == wanted) {
    // With no tree there is nothing to price against.
    const std::vector<bool> routes = find_routes();
    bool has_route = false;
    for (int demand = 0; demand < std::ssize(demands_); ++demand)
      has_route = has_route || (routes[demand] && is_wanted(demand));
    solution_.value = 0;
    if (!has_route) solution_.bound = solution_.likely_bound = 0;
    if (!has_route || solution_.cut_off == wanted) return;
  }
  Stall stall(3);
  for (int round = 0; round < kMostTries; ++round) {
    // Demand that can be met is met in full, and not only to the tolerance.
    Tolerance now = tolerance;
    if (ebit_cost_ == 0) now.gap = std::clamp((ceiling() / solution_.value - 1) / 4, std::min(1e-7, now.gap), now.gap);
    if (!(rules_->has_perfect_links() ? add_perfect_trees(tolerance) : add_graded_trees(now, deadline))) break;
    optimise();
    if (solution_.likely_bound <= tolerance.enough || work() > deadline) break;
    if (!rules_->has_perfect_links() && !tolerance.seeks_proof && stall.is_reached_at(solution_.value, now.gap / 2))
      break;
  }
}

bool TreeProgram::is_wanted(int demand) const {
  const Demand& asked = demands_[demand];
  return highest_share_ > 0 ? asked.weight > 0 : asked.cap > 0;
}

void TreeProgram::optimise() {
  const int room = 10 + master_.tight_rows() / 2 + static_cast<int>(demands_.size() + shapes_.size());
  const std::int64_t pivots = master_.pivots();
  master_.solve();
  drop_idle_trees(master_.tight_rows() + 2 * room, room);
  const double tight = master_.tight_rows();
  work_ += static_cast<double>(master_.pivots() - pivots + 3) *
           (400 + 0.1 * tight * tight + 8.0 * (master_.rows() + master_.columns()));
  count_deliveries();
  solution_.value = 0;
  for (int column = 0; column < master_.columns(); ++column) {
    if (master_.value(column) > 0) solution_.value += master_.value(column) * gain(columns_[column]);
  }
}

/// A pair with no tree gets its share for nothing, so that the others' can be seen.
void TreeProgram::note_routes() {
  const bool has_all_shapes = std::ranges::all_of(pairs_, [&](const PairRate& pair) {
    const auto demand = static_cast<int>(&pair - pairs_.data());
    return !is_wanted(demand) || std::ranges::count(shapes_, demand, &SwapTree::demand) > 0;
  });
  const std::vector<bool> routes = has_all_shapes ? std::vector<bool>(pairs_.size(), true) : find_routes();
  for (int index = 0; index < std::ssize(demands_); ++index) {
    Demand& demand = demands_[index];
    demand.has_tree =
        !rules_->has_perfect_links() ? std::ranges::count(shapes_, index, &SwapTree::demand) > 0 : routes[index];
    if (demand.weight == 0) continue;
    master_.set_rhs(demand.floor_row, demand.has_tree ? 0 : 2 * highest_share_ * demand.weight);
    solution_.cut_off += demand.has_tree ? 0 : 1;
    solution_.is_hopeless = solution_.is_hopeless || !routes[index];
  }
}

/// Returns whether it was new. It joins the master at the powers that make the most of its links.
bool TreeProgram::add_shape(SwapTree tree) {
  if (std::ranges::any_of(shapes_, [&](const SwapTree& shape) { return shape.has_shape_of(tree); })) return false;
  const double worth = pricer_.fill(tree);
  if (!(worth > 0)) return false;
  // A first guess at the price of a link that has none: an equal part of what the tree would bring.
  const double gain = highest_share_ > 0 ? worth / demands_[tree.demand].weight : worth;
  for (const Leaf& leaf : tree.leaves) {
    if (best_prices_[leaf.pool] == 0)
      best_prices_[leaf.pool] = gain / static_cast<double>(tree.leaves.size()) / pools()[leaf.pool].rate;
  }
  shapes_.push_back(tree);
  add_tree(std::move(tree));
  return true;
}

bool TreeProgram::add_widest_trees() {
  const int columns = master_.columns();
  bool has_prices = false;
  for (int demand = 0; demand < std::ssize(demands_); ++demand) {
    if (!is_wanted(demand) || std::ranges::count(shapes_, demand, &SwapTree::demand) > 0) continue;
    if (!std::exchange(has_prices, true)) pricer_.settle_by_width();
    for (SwapTree& tree : cheap_trees(demand, kInfinity, 1)) {
      if (!rules_->has_perfect_links())
        add_shape(std::move(tree));
      else
        add_tree(std::move(tree));
    }
  }
  return master_.columns() > columns;
}

/// As in the exact solve, the grain falls step by step, and so lets thinner links in.
void TreeProgram::serve_small_pairs(double gap, Resolution resolution) {
  const int steps = resolution == Resolution::each_pair ? 20 : 2;
  const std::vector<bool> routes = find_routes();
  for (int step = 0; step < steps; ++step) {
    const auto is_small = [&](int demand) {
      return routes[demand] && is_wanted(demand) && margin(demand) > 0 && delivered_[demand] < 10 * gap * total_;
    };
    bool has_small = false;
    for (int demand = 0; demand < std::ssize(demands_); ++demand) {
      if (!is_small(demand)) continue;
      if (!std::exchange(has_small, true)) settle(dual_prices(gap * 1e-3), kInfinity);
      for (SwapTree& tree : cheap_trees(demand, margin(demand), 1)) {
        add_shape(tree);
        add_tree(std::move(tree));
      }
    }
    if (!has_small || gap < 1e-150) return;
    optimise();
    // Far down, pairs are few and far between.
    gap *= gap > 1e-9 ? 1e-3 : gap;
  }
}

/// A link is priced above its dual by a grain over its room. That keeps thin links out, which would be free until used,
/// at a cost to the bound of at most the grain for each.
std::vector<double> TreeProgram::dual_prices(double gap) const {
  constexpr double kFullLinkRoom = 0.1;
  const double grain = gap * std::abs(solution_.value) / (2 * rules_->stations());
  std::vector<double> prices;
  prices.reserve(best_prices_.size());
  for (const Leaf& pool : pools())
    prices.push_back(price(pool) +
                     std::max(1e-300, grain * kFullLinkRoom / (kFullLinkRoom * pool.rate + spare_rate(pool))));
  for (int station = 0; station < std::ssize(limits_.most); ++station)
    prices.push_back(std::max(0.0, master_.dual(first_station_row_ + station)) * station_units_[station]);
  return prices;
}

void TreeProgram::settle(std::span<const double> prices, double ceiling) {
  if (limits_.most.empty()) return pricer_.settle(prices, ebit_cost_, ceiling);
  const std::span<const double> of_stations = prices.subspan(pools().size());
  std::vector<double> sums;
  for (const auto [from, to, rate, pool] : pools())
    sums.push_back(prices[sums.size()] + limits_.charges(from, to) * (of_stations[from] + of_stations[to]));
  pricer_.settle(sums, ebit_cost_, ceiling);
}

/// Of the stations' limits, and of all pools or those that some tree has used.
double TreeProgram::worth_at(std::span<const double> prices, bool of_all_pools) const {
  double worth = 0;
  for (std::size_t pool = 0; pool < pools().size(); ++pool)
    worth += of_all_pools || row_of(pools()[pool]) >= 0 ? prices[pool] * pools()[pool].rate : 0;
  for (std::size_t station = 0; station < limits_.most.size(); ++station)
    worth += prices[pools().size() + station] * limits_.most[station];
  return worth;
}

/// At any prices, what is delivered costs no more than all the links are worth. No tree is under its pair's cost.
TreeProgram::Proof TreeProgram::prove(double worth, std::span<const double> costs) const {
  double cost_of_floors = 0;
  double cost_of_demands = 0;
  double unpaid = 0;
  std::vector<std::pair<double, double>> costs_and_room;
  for (int index = 0; index < std::ssize(demands_); ++index) {
    const Demand& demand = demands_[index];
    if (!is_wanted(index) || !demand.has_tree || costs[index] == kInfinity) continue;
    cost_of_floors += demand.floor * costs[index];
    cost_of_demands += demand.weight * costs[index];
    unpaid += delivery_gain_ * demand.floor;
    costs_and_room.emplace_back(costs[index], demand.cap - demand.floor);
  }
  if (ebit_cost_ > 0) return {worth - cost_of_floors + highest_share_ * std::max(0.0, 1 - cost_of_demands)};
  if (highest_share_ > 0) return {worth / cost_of_demands, 1 / cost_of_demands};
  // The links' worth buys the cheapest pairs their demand, and runs out at some pair: its cost sets the scale.
  std::ranges::sort(costs_and_room);
  double left = worth - cost_of_floors;
  for (const auto& [cost, room] : costs_and_room) {
    if (!(left > cost * room)) return {unpaid + left / cost, 1 / cost, unpaid - (worth - left) / cost};
    left -= cost * room;
    unpaid += room;
  }
  return {unpaid, 0, unpaid};
}

bool TreeProgram::is_settled(double bound, double gap, double enough) const {
  return bound <= std::max(enough, solution_.value + gap * std::abs(solution_.value));
}

/// Returns whether there is more to gain.
bool TreeProgram::add_perfect_trees(const Tolerance& tolerance) {
  std::vector<double> prices = dual_prices(tolerance.gap);
  std::vector<double> costs(demands_.size());
  double highest_margin = 0;
  for (int demand = 0; demand < std::ssize(demands_); ++demand) {
    if (is_wanted(demand) && demands_[demand].has_tree) highest_margin = std::max(highest_margin, margin(demand));
  }
  settle(prices, highest_margin);
  std::vector<SwapTree> found;
  for (int demand = 0; demand < std::ssize(demands_); ++demand) {
    if (is_wanted(demand) && demands_[demand].has_tree)
      std::ranges::move(cheap_trees(demand, margin(demand) * (1 - tolerance.gap / 10), 2, &costs[demand]),
                        std::back_inserter(found));
  }
  // No cost is counted past the highest margin, so no link need be.
  for (double& price : std::span(prices).first(pools().size())) price = std::min(price, highest_margin);
  if (const Proof proof = prove(worth_at(prices, true), costs); proof.bound < solution_.bound) {
    solution_.bound = solution_.likely_bound = proof.bound;
    for (std::size_t index = 0; index < prices.size(); ++index) best_prices_[index] = proof.scale * prices[index];
    std::fill_n(prices.begin(), pools().size(), 0);
    proof_constant_ = proof.scale * worth_at(prices, true) + proof.unpaid;
    price_of_other_links_ = proof.scale * highest_margin;
  }
  if (is_settled(solution_.bound, tolerance.gap, -kInfinity)) return false;
  for (SwapTree& tree : found) add_tree(std::move(tree));
  return !found.empty();
}

/// Tunes the known shapes until the master is within `gap` of the most that they could give. A vertex has extreme
/// duals, at which some sources would be all but off, so it prices between those and the best so far (Wentges'
/// smoothing). Returns each pair's least cost at the best prices.
std::vector<double> TreeProgram::settle_powers(const Tolerance& tolerance, double deadline) {
  const double gap = tolerance.gap;
  Stall stall(5);
  constexpr int kMostTries = 80;
  constexpr double kSmoothing = 0.6;
  constexpr double kFarDearer = 1.3;
  std::vector<double> best_costs;
  std::vector<double> costs_of_shapes;
  double best = kInfinity;
  // Falls each time that the smoothed prices find nothing.
  double smoothing = kSmoothing;
  for (int round = 0; round < kMostTries; ++round) {
    const std::vector<double> duals = dual_prices(gap);
    std::vector<double> prices = best_prices_;
    for (std::size_t index = 0; index < prices.size(); ++index) {
      const double share = round > 0 ? smoothing : (prices[index] > 0 ? 1 : 0);
      prices[index] = share * prices[index] + (1 - share) * duals[index];
    }
    settle(prices, kInfinity);
    std::vector<double> costs(demands_.size(), kInfinity);
    const int columns = master_.columns();
    for (SwapTree& shape : shapes_) {
      costs[shape.demand] = std::min(costs[shape.demand], pricer_.cheapen(shape));
      if (shape.worth == 0) continue;
      double at_duals = ebit_cost_ * shape.generated();
      for (const auto [from, to, rate, pool] : shape.leaves) {
        at_duals += rate * price(pools()[pool]);
        if (!limits_.most.empty())
          at_duals += rate * limits_.charges(from, to) * (duals[pools().size() + from] + duals[pools().size() + to]);
      }
      if (at_duals < margin(shape.demand) * (1 - gap / 20)) add_tree(shape);
    }
    if (const Proof proof = prove(worth_at(prices, false), costs); proof.bound <= best * (1 + 1e-12) || round == 0) {
      best = proof.bound;
      const double scale = proof.scale > 0 && proof.scale < kInfinity ? proof.scale : 1;
      for (std::size_t index = 0; index < prices.size(); ++index) best_prices_[index] = scale * prices[index];
      costs_of_shapes.clear();
      for (const SwapTree& shape : shapes_) costs_of_shapes.push_back(shape.cost / costs[shape.demand]);
      best_costs = std::move(costs);
      for (double& cost : best_costs) cost *= scale;
    }
    const bool has_added = master_.columns() > columns;
    if (has_added) optimise();
    if (!has_added && smoothing == 0) break;
    if (round > 0) smoothing = has_added ? kSmoothing : std::max(0.0, 2 * smoothing - 1);
    if (is_settled(best, gap, tolerance.enough) || work() > deadline) break;
    if (!tolerance.seeks_proof && stall.is_reached_at(solution_.value, gap / 4)) break;
  }
  const TreesInUse in_use = trees_in_use();
  std::vector<SwapTree> kept;
  for (std::size_t index = 0; index < shapes_.size(); ++index) {
    const auto is_of_it = [&](const auto& tree) { return tree.first->has_shape_of(shapes_[index]); };
    if (costs_of_shapes[index] < kFarDearer || std::ranges::any_of(in_use, is_of_it)) kept.push_back(shapes_[index]);
  }
  shapes_ = std::move(kept);
  return best_costs;
}

/// Returns whether there is more to gain.
bool TreeProgram::add_graded_trees(const Tolerance& tolerance, double deadline) {
  constexpr int kTreesPerPair = 3;
  constexpr double kWidestGap = 0.03;
  const double size = std::abs(solution_.value);
  if (is_settled(ceiling(), 1e-9, -kInfinity) && ebit_cost_ == 0) return false;
  // Powers are worth settling only as finely as the shapes are known.
  const double gap = std::clamp((solution_.likely_bound - solution_.value) / size / 4, tolerance.gap / 2,
                                std::max(kWidestGap, tolerance.gap / 2));
  std::vector<double> costs = settle_powers({gap, tolerance.enough, 0, tolerance.seeks_proof}, deadline);
  std::vector<double> least_costs(costs.size());
  const std::vector<double> prices = best_prices_;
  settle(prices, kInfinity);
  bool has_added = false;
  for (int index = 0; index < std::ssize(demands_); ++index) {
    const Demand& demand = demands_[index];
    const double amount = highest_share_ > 0 ? demand.weight * size : demand.cap;
    const bool is_negligible = amount * costs[index] * 4 * static_cast<double>(costs.size()) < tolerance.gap * size;
    if (!is_wanted(index) || !demand.has_tree || is_negligible) continue;
    const bool must_be_served = highest_share_ > 0 || demand.floor > 0;
    const double limit = must_be_served ? costs[index] : std::min(delivery_gain_, costs[index]);
    for (SwapTree& tree : cheap_trees(index, limit, kTreesPerPair, &least_costs[index])) {
      costs[index] = std::min(costs[index], tree.cost);
      if (tree.cost > limit * (1 - tolerance.gap / 4) || !add_shape(tree)) continue;
      add_tree(std::move(tree));
      has_added = true;
    }
  }
  solution_.bound = std::min(solution_.bound, prove(worth_at(prices, true), least_costs).bound);
  solution_.likely_bound = std::min(solution_.bound, prove(worth_at(prices, false), costs).bound);
  if (has_added) optimise();
  return !is_settled(solution_.likely_bound, tolerance.gap, -kInfinity) && (has_added || gap > tolerance.gap / 2);
}

}  // namespace quesat::distribution
