#include "trusted/join_program.h"

#include <algorithm>
#include <cmath>

namespace quesat::trusted {
namespace {

/// The weight of the total beside the least share, and of the least share beside the total.
constexpr double kSecondAim = 1e-3;
/// On each bit that leaves a store, so that no flow goes the long way round.
constexpr double kSpendingCost = 1e-5;

}  // namespace

std::optional<std::vector<std::vector<JoinProgram::Flow>>> JoinProgram::list_flows(const Stores& stores, bool may_relay,
                                                                                   double most_flows) const {
  std::vector<std::vector<Flow>> by_pair(mission_->pairs().size());
  for (std::size_t pair = 0; pair < by_pair.size(); ++pair) {
    const auto [from, to] = mission_->pairs()[pair];
    const auto is_owed = [&](const Epoch& epoch) { return epoch.owed[pair] > 0; };
    if (std::ranges::none_of(epochs_, is_owed) || stores.find_route({from, to}, may_relay).empty()) continue;
    for (const StoreId store : stores_) {
      if (store.station == from || store.station == to) {
        by_pair[pair].push_back({store, store.station == from});
      } else if (may_relay && mission_->may_relay[store.station] != 0 && stores.holders(store.station).count() > 1) {
        by_pair[pair].insert(by_pair[pair].end(), {{store, true}, {store, false}});
      }
    }
    if ((most_flows -= static_cast<double>(by_pair[pair].size() * epochs_.size())) < 0) return std::nullopt;
  }
  return by_pair;
}

void JoinProgram::add_flows(std::vector<Flow> flows, network::StationPair pair, double owed, Spending& spent,
                            std::vector<lp::Term>& total) {
  const double gain = mission_->objective == Objective::fair ? (epochs_.size() > 1 ? kSecondAim : 0) : 1;
  // By station, and then by satellite: what comes in, less what goes on.
  std::map<int, std::vector<lp::Term>> balances;
  for (Flow& flow : flows) {
    const bool begins = flow.store.station == pair.first;
    flow.variable = program.add({.gain = (begins ? gain : 0) - kSpendingCost});
    spent[flow.store].push_back({flow.variable, 1});
    balances[flow.store.station].push_back({flow.variable, begins || !flow.is_up ? 1.0 : -1.0});
    balances[mission_->stations() + flow.store.satellite].push_back({flow.variable, flow.is_up ? 1.0 : -1.0});
    if (begins) total.push_back({flow.variable, -1});
  }
  for (auto& [node, terms] : balances) {
    if (node != pair.second) program.add({.terms = std::move(terms), .limit = node == pair.first ? owed / unit : 0});
  }
  flows_.push_back(std::move(flows));
}

/// Among the pairs that can be given more.
void JoinProgram::add_least_share(const Standing& standing, std::vector<std::vector<lp::Term>> totals) {
  double asked = 0;
  for (std::size_t pair = 0; pair < totals.size(); ++pair) asked += totals[pair].empty() ? 0 : standing.asked[pair];
  if (asked == 0) return;
  const int level = program.add({.gain = mission_->objective == Objective::fair ? 1 : kSecondAim});
  for (std::size_t pair = 0; pair < totals.size(); ++pair) {
    if (totals[pair].empty() || standing.asked[pair] == 0) continue;
    totals[pair].push_back({level, standing.asked[pair] / asked});
    program.add({.terms = std::move(totals[pair]), .limit = standing.received[pair] / unit});
  }
}

std::optional<JoinProgram> JoinProgram::make(const Mission& mission, const Stores& stores, const Standing& standing,
                                             std::vector<Epoch> epochs, double most_flows) {
  JoinProgram made;
  made.mission_ = &mission;
  made.epochs_ = std::move(epochs);
  for (StationId station{0}; station < mission.stations(); ++station) {
    const boost::dynamic_bitset<>& holders = stores.holders(station);
    for (auto at = holders.find_first(); at != boost::dynamic_bitset<>::npos; at = holders.find_next(at))
      made.unit = std::max(made.unit, stores.held(made.stores_.emplace_back(StoreId{SatelliteId(at), station})));
  }
  auto flows = made.list_flows(stores, true, most_flows);
  if (!flows) flows = made.list_flows(stores, false, most_flows);
  if (!flows) return std::nullopt;

  std::map<StoreId, int> carried;
  std::vector<std::vector<lp::Term>> totals(flows->size());
  for (const Epoch& epoch : made.epochs_) {
    Spending spent;
    for (std::size_t pair = 0; pair < flows->size(); ++pair) {
      const network::StationPair ends = mission.pairs()[pair];
      made.add_flows((*flows)[pair], ends, std::min(epoch.owed[pair], stores.held_at(ends.first)), spent, totals[pair]);
    }
    for (const StoreId store : made.stores_) {
      std::vector<lp::Term>& terms = spent[store];
      if (carried.contains(store)) terms.push_back({carried[store], -1});
      if (&epoch != &made.epochs_.back())
        terms.push_back({carried[store] = made.program.add(lp::LinearProgram::Variable{}), 1});
      made.rows_[store].push_back(made.program.add({.terms = std::move(terms)}));
    }
  }
  made.add_least_share(standing, std::move(totals));
  return made;
}

int JoinProgram::row_of(StoreId store, double time_s) const {
  return rows_.at(store)[std::ranges::lower_bound(epochs_, time_s, {}, &Epoch::due_s) - epochs_.begin()];
}

Join JoinProgram::take_route(int pair, std::span<const Flow> flows, std::vector<double>& values) const {
  Join join{.pair = pair};
  std::vector<int> variables;
  double amount = kInfinity;
  for (StoreId at{{}, mission_->pairs()[pair].first}; at.station != mission_->pairs()[pair].second;
       at = join.route.back()) {
    const bool goes_up = join.route.size() % 2 == 0;
    const auto carried = [&](const Flow& flow) {
      const bool leaves = goes_up ? flow.store.station == at.station : flow.store.satellite == at.satellite;
      return leaves && flow.is_up == goes_up && std::ranges::count(variables, flow.variable) == 0
                 ? values[flow.variable]
                 : 0;
    };
    const Flow next = std::ranges::max(flows, {}, carried);
    amount = std::min(amount, carried(next));
    if (amount * unit < 0.5) return {};
    variables.push_back(next.variable);
    join.route.push_back(next.store);
  }
  for (const int variable : variables) values[variable] -= amount;
  join.bits = std::round(amount * unit);
  return join;
}

Joins JoinProgram::joins_of(std::vector<double> values) const {
  const std::size_t pairs = mission_->pairs().size();
  Joins joins;
  for (std::size_t index = 0; index < flows_.size(); ++index) {
    while (!flows_[index].empty()) {
      Join join = take_route(static_cast<int>(index % pairs), flows_[index], values);
      if (join.route.empty()) break;
      joins.emplace_back(epochs_[index / pairs].due_s, std::move(join));
    }
  }
  return joins;
}

}  // namespace quesat::trusted
