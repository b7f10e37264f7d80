#include "distribution/tree_program.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <tuple>
#include <utility>

#include "core/best_first.h"

namespace quesat::distribution {

TreeProgram::TreeProgram(Rules rules, std::span<const PairRate> pairs)
    : rules_(std::make_shared<Rules>(std::move(rules))),
      pairs_(pairs.begin(), pairs.end()),
      demands_(pairs.size()),
      pricer_(rules_),
      rates_(rules_->stations()),
      pool_rows_(!rules_->has_perfect_links() ? 0 : static_cast<std::size_t>(rules_->stations()) * rules_->stations(),
                 -1),
      delivered_(pairs.size()) {}

Start TreeProgram::start() const {
  Start start = pricer_.start_at(best_prices_);
  if (start.links.empty()) return start;
  start.trees = seeds_;
  for (const auto& [tree, rate] : trees_in_use()) start.trees.push_back(*tree);
  return start;
}

void TreeProgram::set_supply(const Supply& supply, const Start* start) {
  rates_ = supply.rates();
  if (rules_->has_perfect_links()) {
    pricer_.take(supply);
    for (const Leaf& pool : pools_with_rows_) master_.set_rhs(row_of(pool), rates_(pool.from, pool.to));
    return;
  }
  const Start last = start == nullptr ? this->start() : Start();
  take_down();
  pricer_.take(supply);
  pool_rows_.assign(pools().size(), -1);
  std::tie(seeds_, best_prices_) = pricer_.carry_over(start == nullptr ? last : *start);
}

void TreeProgram::pose(Objective objective, std::span<const PairRate> demands, StationLimits limits, double ebit_cost) {
  /// Stands for no limit on a common share.
  constexpr double kAnyShare = 1e30;
  const bool seeks_share = seeks_common_share(objective);
  const bool asks = std::ranges::any_of(demands, [](const PairRate& pair) { return pair.rate > 0; });
  const double highest_share = !seeks_share ? 0 : (objective == Objective::least_load && asks ? kAnyShare : 1);
  std::vector<Demand> posed;
  for (const PairRate& pair : demands)
    posed.push_back({objective == Objective::demand ? pair.rate : kInfinity, 0, seeks_share ? pair.rate : 0});
  // Rows pile up as links come and go.
  const auto is_gone = [&](const Leaf& pool) {
    return pool.from != pool.to && rates_(pool.from, pool.to) <= 1e-30 * solution_.value;
  };
  const auto terms = [](const Demand& demand) { return std::tuple(demand.cap, demand.floor, demand.weight); };
  if (std::ranges::equal(posed, demands_, {}, terms, terms) && highest_share == highest_share_ &&
      ebit_cost == ebit_cost_ && limits.most.empty() && limits_.most.empty() &&
      3 * std::ranges::count_if(pools_with_rows_, is_gone) <= std::ssize(pools_with_rows_))
    return;
  take_down();
  demands_ = std::move(posed);
  delivery_gain_ = seeks_share ? 0 : 1;
  ebit_cost_ = ebit_cost;
  highest_share_ = highest_share;
  limits_ = std::move(limits);
}

void TreeProgram::take_down() {
  for (const auto& [tree, rate] : trees_in_use()) seeds_.push_back(*tree);
  master_ = {};
  columns_.clear();
  shapes_.clear();
  for (const Leaf& pool : std::exchange(pools_with_rows_, {})) pool_rows_[pricer_.number_of(pool)] = -1;
  for (Demand& demand : demands_) demand.cap_row = demand.floor_row = -1;
  share_row_ = -1;
  is_built_ = false;
}

void TreeProgram::build() {
  is_built_ = true;
  double heaviest = 0;
  for (const Demand& demand : demands_) heaviest = std::max(heaviest, demand.weight);
  std::vector<lp::Term> share;
  for (Demand& demand : demands_) {
    if (demand.cap < kInfinity) demand.cap_row = master_.add_row(demand.cap);
    if (demand.weight > 0 || demand.floor > 0) demand.floor_row = master_.add_row(-demand.floor);
    if (demand.weight > 0) share.push_back({demand.floor_row, demand.weight / heaviest});
  }
  first_station_row_ = master_.rows();
  station_units_.assign(limits_.most.size(), 0);
  for (int station = 0; station < std::ssize(limits_.most); ++station) {
    for (const double charge : limits_.charges.row(station))
      station_units_[station] = std::max(station_units_[station], charge > 0 ? 1 / charge : 0);
    master_.add_row(limits_.most[station] * station_units_[station]);
  }
  if (heaviest > 0) {
    share.push_back({share_row_ = master_.add_row(highest_share_ * heaviest), 1});
    columns_.push_back({{.demand = -1}, 1 / heaviest, true});
    master_.add_column(gain(columns_.back()), share);
  }
  for (SwapTree& tree : std::exchange(seeds_, {})) {
    if (!is_wanted(tree.demand)) continue;
    if (!rules_->has_perfect_links()) add_shape(tree);
    if (tree.worth > 0) add_tree(std::move(tree));
  }
}

void TreeProgram::release_deliveries() {
  for (Column& column : columns_) column.is_held = column.tree.demand < 0;
  for (int demand = 0; demand < std::ssize(demands_); ++demand) set_floor(demand, 0);
}

void TreeProgram::hold_deliveries(const TreeProgram& other, double share) {
  release_deliveries();
  std::vector<std::vector<int>> by_demand(demands_.size());
  for (int column = 0; column < master_.columns(); ++column) {
    if (columns_[column].tree.demand >= 0) by_demand[columns_[column].tree.demand].push_back(column);
  }
  const auto leaf_of = [](const Leaf& leaf) { return std::tuple(leaf.from, leaf.to, leaf.rate, leaf.pool); };
  for (const auto& in_use : other.trees_in_use()) {
    const SwapTree& tree = *in_use.first;
    const auto is_same = [&](int column) {
      return std::ranges::equal(columns_[column].tree.leaves, tree.leaves, {}, leaf_of, leaf_of);
    };
    const auto found = std::ranges::find_if(by_demand[tree.demand], is_same);
    if (found == by_demand[tree.demand].end()) add_tree(tree);
    (found == by_demand[tree.demand].end() ? columns_.back() : columns_[*found]).is_held = true;
  }
  for (int demand = 0; demand < std::ssize(demands_); ++demand)
    set_floor(demand, std::min(other.delivered(demand), other.demands_[demand].cap) * share);
}

int TreeProgram::add_demand_row(int demand, double sign, double limit) {
  std::vector<lp::Term> terms;
  for (int column = 0; column < master_.columns(); ++column) {
    if (columns_[column].tree.demand == demand) terms.push_back({column, sign * columns_[column].unit});
  }
  return master_.add_row(limit, terms);
}

void TreeProgram::set_cap(int demand, double rate) {
  int& row = demands_[demand].cap_row;
  if (row < 0) row = add_demand_row(demand, 1, rate);
  master_.set_rhs(row, demands_[demand].cap = rate);
}

void TreeProgram::set_floor(int demand, double rate) {
  int& row = demands_[demand].floor_row;
  demands_[demand].floor = rate;
  if (row < 0 && rate > 0) row = add_demand_row(demand, -1, -rate);
  // A floor of 0 would be met exactly, and so could take a price; one below 0 cannot.
  if (row >= 0) master_.set_rhs(row, rate > 0 ? -rate : std::abs(master_.rhs(row)));
}

double TreeProgram::gain(const Column& column) const {
  if (column.tree.demand < 0) return highest_share_ > 0 ? column.unit : 0;
  return (delivery_gain_ - (ebit_cost_ > 0 ? ebit_cost_ * column.tree.generated() : 0)) * column.unit;
}

void TreeProgram::set_goal(double delivery_gain, double ebit_cost) {
  if (std::tuple(delivery_gain_, ebit_cost_, highest_share_) == std::tuple(delivery_gain, ebit_cost, 0.0)) return;
  std::tie(delivery_gain_, ebit_cost_, highest_share_) = std::tuple(delivery_gain, ebit_cost, 0.0);
  for (Demand& demand : demands_) demand.weight = 0;
  if (share_row_ >= 0) master_.set_rhs(share_row_, 0);
  for (int column = 0; column < master_.columns(); ++column) master_.set_objective(column, gain(columns_[column]));
}

double TreeProgram::ceiling() const {
  double most = highest_share_;
  for (const Demand& demand : demands_) most += delivery_gain_ > 0 ? delivery_gain_ * demand.cap : 0;
  return most;
}

double TreeProgram::margin(int demand) const {
  const Demand& rows = demands_[demand];
  const double gain = delivery_gain_ + (rows.floor_row < 0 ? 0 : master_.dual(rows.floor_row));
  return lp::difference(gain, rows.cap_row < 0 ? 0 : master_.dual(rows.cap_row));
}

double TreeProgram::price(const Leaf& pool) const {
  return row_of(pool) < 0 ? 0 : std::max(0.0, master_.dual(row_of(pool)));
}

double TreeProgram::spare_rate(const Leaf& pool) const {
  return row_of(pool) < 0 ? pool.rate : std::max(0.0, master_.slack(row_of(pool)));
}

void TreeProgram::count_deliveries() {
  std::ranges::fill(delivered_, 0);
  for (int column = 0; column < master_.columns(); ++column) {
    const int demand = columns_[column].tree.demand;
    if (demand >= 0) delivered_[demand] += master_.value(column) * columns_[column].unit;
  }
  total_ = std::accumulate(delivered_.begin(), delivered_.end(), 0.0);
}

std::vector<SwapTree> TreeProgram::cheap_trees(int demand, double limit, int most, double* least_cost) {
  Quote quote = pricer_.quote(pairs_[demand].from, pairs_[demand].to, limit, most);
  for (SwapTree& tree : quote.trees) tree.demand = demand;
  if (least_cost != nullptr) *least_cost = quote.least_cost;
  return std::move(quote.trees);
}

void TreeProgram::add_tree(SwapTree tree) {
  merge_rates(tree.leaves, [&](const Leaf& leaf) { return pricer_.number_of(leaf); });
  std::vector<lp::Term> terms;
  for (const Leaf& leaf : tree.leaves) {
    if (row_of(leaf) < 0) {
      pool_rows_[pricer_.number_of(leaf)] =
          master_.add_row(leaf.pool < 0 ? rates_(leaf.from, leaf.to) : pools()[leaf.pool].rate);
      pools_with_rows_.push_back(leaf);
    }
    terms.push_back({row_of(leaf), leaf.rate});
    if (limits_.most.empty() || limits_.charges(leaf.from, leaf.to) == 0) continue;
    for (const int station : {leaf.from, leaf.to}) {
      const int row = first_station_row_ + station;
      const auto found = std::ranges::find(terms, row, &lp::Term::index);
      (found == terms.end() ? terms.emplace_back(lp::Term{row}) : *found).coefficient +=
          leaf.rate * limits_.charges(leaf.from, leaf.to) * station_units_[station];
    }
  }
  const double unit = 1 / std::ranges::max(terms, {}, &lp::Term::coefficient).coefficient;
  for (lp::Term& term : terms) term.coefficient *= unit;
  const Demand& rows = demands_[tree.demand];
  if (rows.cap_row >= 0) terms.push_back({rows.cap_row, unit});
  if (rows.floor_row >= 0) terms.push_back({rows.floor_row, -unit});
  columns_.push_back({std::move(tree), unit});
  master_.add_column(gain(columns_.back()), terms);
  work_ += 1000;
}

/// The newest are spared, so that a tree is not dropped only to be found again at once.
void TreeProgram::drop_idle_trees(int room, int newest) {
  if (master_.columns() >= room) drop_trees_before(master_.columns() - newest);
}

void TreeProgram::drop_trees_before(int spared) {
  const std::vector<int> kept =
      master_.drop_columns([&](int column) { return column < spared && !columns_[column].is_held; });
  for (int column = 0; column < std::ssize(kept); ++column) {
    if (kept[column] != column) columns_[column] = std::move(columns_[kept[column]]);
  }
  columns_.resize(kept.size());
}

TreesInUse TreeProgram::trees_in_use(double scale) const {
  TreesInUse trees;
  for (int column = 0; column < master_.columns(); ++column) {
    const double rate = scale * master_.value(column) * columns_[column].unit;
    if (rate > 0 && columns_[column].tree.demand >= 0) trees.emplace_back(&columns_[column].tree, rate);
  }
  return trees;
}

Usage TreeProgram::usage() const {
  const int stations = rules_->stations();
  Usage usage{PairTable<double>(stations),
              PairTable<double>(stations),
              delivered_,
              {},
              std::vector<double>(!rules_->has_perfect_links() ? pools().size() : 0)};
  for (const auto& [tree, worth] : trees_in_use()) {
    if (tree->leaves.size() > 1) usage.swapped_share += worth / total_;
    for (const auto [from, to, rate, pool] : tree->leaves) {
      if (from == to) continue;
      usage.loads.add(from, to, worth * rate);
      if (pool >= 0) usage.pool_loads[pool] += worth * rate;
      usage.carried.add(from, to, highest_share_ > 0 ? worth / demands_[tree->demand].weight : worth);
      usage.carried.set(from, to, std::min(usage.carried(from, to), solution_.value));
    }
  }
  for (int demand = 0; demand < std::ssize(demands_); ++demand)
    usage.margins.push_back(is_wanted(demand) && demands_[demand].has_tree ? std::max(0.0, margin(demand)) : 0);
  return usage;
}

Cut TreeProgram::cut() const {
  if (proof_constant_ == kInfinity) return {};
  Cut cut{proof_constant_, PairTable<double>(rules_->stations(), price_of_other_links_)};
  for (std::size_t pool = 0; pool < pools().size(); ++pool)
    cut.weights.set(pools()[pool].from, pools()[pool].to, best_prices_[pool]);
  return cut;
}

/// Back from the pairs: an mk-ebit is worth what a swap at k makes of it, less the cost of the kn-ebit that it needs.
PairTable<double> TreeProgram::ebit_values() {
  const int stations = rules_->stations();
  PairTable<double> values(stations);
  if (!rules_->has_perfect_links()) {
    for (const auto [from, to, rate, pool] : pools()) {
      if (from != to) values.add(from, to, best_prices_[pool] * rate / rates_(from, to));
    }
    return values;
  }
  const auto index = [&](int a, int b) { return std::min(a, b) * stations + std::max(a, b); };
  std::vector<double> best(static_cast<std::size_t>(stations) * stations);
  for (int demand = 0; demand < std::ssize(demands_); ++demand) {
    double& known = best[index(pairs_[demand].from, pairs_[demand].to)];
    if (is_wanted(demand) && demands_[demand].has_tree)
      known = std::max(known, margin(demand) * rules_->worth_of_chain(1));
  }
  search_best_first<int>(best, 0, [&](int ebit, const auto& offer) {
    const int from = ebit / stations;
    const int to = ebit % stations;
    const double spare = spare_rate({from, to, rates_(from, to)});
    const bool has_room = spare > 1e-6 * rates_(from, to) && spare < (1 - 1e-12) * rates_(from, to);
    values.set(from, to, has_room ? 0 : std::max(0.0, best[ebit] - ebit_cost_));
    work_ += 100 + 6 * stations;
    for (int at = 0; at < stations; ++at) {
      const double made = best[ebit] * rules_->swap_success[at];
      if (at == from || at == to) continue;
      if (const double left = made - pricer_.least_cost(to, at); left > best[index(from, at)])
        offer(index(from, at), left);
      if (const double left = made - pricer_.least_cost(from, at); left > best[index(to, at)])
        offer(index(to, at), left);
    }
  });
  return values;
}

}  // namespace quesat::distribution
