#include "trusted/program.h"

#include <algorithm>
#include <cmath>
#include <map>

#include "lp/linear_program.h"

namespace quesat::trusted {
namespace {

/// The weight of the total beside the least share, and of the least share beside the total.
constexpr double kSecondAim = 1e-3;
/// On each bit that leaves a store, so that no flow goes the long way round.
constexpr double kSpendingCost = 1e-5;

/// A pair's key on its way from a station up to a satellite, or down.
struct Flow {
  StoreId store;
  bool is_up = false;
  int variable = 0;
};

class ProgramBuilder {
 public:
  explicit ProgramBuilder(const KeyProgram& task) : task_(task), mission_(*task.mission), possible_(*task.stores) {
    for (const Part& part : task.offered) possible_.add(*part.window, part.key());
    for (StationId station{0}; station < mission_.stations(); ++station) {
      const boost::dynamic_bitset<>& holders = possible_.holders(station);
      for (auto at = holders.find_first(); at != boost::dynamic_bitset<>::npos; at = holders.find_next(at)) {
        stores_.push_back({SatelliteId(at), station});
        unit_ = std::max(unit_, task.stores->held(stores_.back()));
      }
    }
    for (const Part& part : task.offered) unit_ = std::max(unit_, part.key());
  }

  /// False if there would be too many.
  bool choose_flows() {
    for (const bool may_relay : {true, false}) {
      usable_.assign(mission_.pairs().size(), {});
      double count = 0;
      for (std::size_t pair = 0; pair < usable_.size() && count <= task_.most_flows; ++pair) {
        const auto is_owed = [&](const Epoch& epoch) { return epoch.owed[pair] > 0; };
        if (std::ranges::any_of(task_.epochs, is_owed) &&
            !possible_.find_route(mission_.pairs()[pair], may_relay).empty())
          usable_[pair] = flows_of(mission_.pairs()[pair], may_relay);
        count += static_cast<double>(usable_[pair].size() * task_.epochs.size());
      }
      if (count <= task_.most_flows) return true;
    }
    return false;
  }

  void build() {
    while (contacts_.size() < task_.offered.size()) contacts_.push_back(program_.add({.upper = 1, .integer = true}));
    add_conflicts();
    std::map<StoreId, int> carried;
    std::vector<std::vector<lp::Term>> totals(usable_.size());
    for (std::size_t epoch = 0; epoch < task_.epochs.size(); ++epoch) {
      std::map<StoreId, std::vector<lp::Term>> spent;
      for (std::size_t pair = 0; pair < usable_.size(); ++pair) add_flows(epoch, pair, spent, totals[pair]);
      for (std::size_t index = 0; index < task_.offered.size(); ++index) {
        const Part& part = task_.offered[index];
        if (part.end_s() <= task_.epochs[epoch].due_s && (epoch == 0 || part.end_s() > task_.epochs[epoch - 1].due_s))
          spent[*part.window].push_back({contacts_[index], -part.key() / unit_});
      }
      for (const StoreId store : stores_) {
        std::vector<lp::Term>& terms = spent[store];
        if (epoch > 0) terms.push_back({carried[store], -1});
        if (epoch + 1 < task_.epochs.size())
          terms.push_back({carried[store] = program_.add(lp::LinearProgram::Variable{}), 1});
        program_.add({.terms = std::move(terms), .limit = epoch == 0 ? task_.stores->held(store) / unit_ : 0});
      }
    }
    add_least_share(totals);
  }

  KeyPlan solve() {
    constexpr double kNodes = 200;
    if (contacts_.empty()) return read(lp::solve_relaxed(program_).values);
    lp::LinearProgram fixed = program_;
    for (std::size_t index = 0; index < contacts_.size(); ++index)
      fixed.variables[contacts_[index]].upper = std::ranges::count(task_.start, task_.offered[index]) > 0 ? 1 : 0;
    std::vector<double> start = lp::solve_relaxed(fixed).values;
    for (const int contact : contacts_) start[contact] = fixed.variables[contact].upper;
    return read(lp::solve_integer(program_, start, {.nodes = static_cast<int>(kNodes * mission_.effort)}).values);
  }

 private:
  [[nodiscard]] std::vector<Flow> flows_of(network::StationPair pair, bool may_relay) const {
    std::vector<Flow> flows;
    for (const StoreId store : stores_) {
      const bool is_end = store.station == pair.first || store.station == pair.second;
      if (is_end) {
        flows.push_back({store, store.station == pair.first});
      } else if (may_relay && mission_.may_relay[store.station] != 0 && possible_.holders(store.station).count() > 1) {
        flows.insert(flows.end(), {{store, true}, {store, false}});
      }
    }
    return flows;
  }

  /// A row for each largest set of contacts that would hold a satellite, or a station, at one time.
  void add_conflicts() {
    std::map<int, std::vector<std::tuple<double, bool, int>>> events;
    for (std::size_t index = 0; index < contacts_.size(); ++index) {
      const Part& part = task_.offered[index];
      for (const int holder : {int{part.window->station}, mission_.stations() + part.window->satellite}) {
        events[holder].emplace_back(part.start_s() - mission_.setup_s, true, contacts_[index]);
        events[holder].emplace_back(part.end_s(), false, contacts_[index]);
      }
    }
    for (auto& [holder, times] : events) {
      std::ranges::sort(times);
      const double room = holder < mission_.stations() ? mission_.telescopes[StationId(holder)] : 1;
      std::vector<lp::Term> held;
      bool has_grown = false;
      for (const auto& [time_s, is_start, variable] : times) {
        if (!is_start && has_grown && static_cast<double>(held.size()) > room)
          program_.add({.terms = held, .limit = room});
        has_grown = is_start;
        if (is_start) {
          held.push_back({variable, 1});
        } else {
          held.erase(std::ranges::find(held, variable, &lp::Term::index));
        }
      }
    }
  }

  void add_flows(std::size_t epoch, std::size_t pair, std::map<StoreId, std::vector<lp::Term>>& spent,
                 std::vector<lp::Term>& total) {
    const bool is_fair = mission_.objective == Objective::fair;
    const double gain = is_fair ? (contacts_.empty() ? 0 : kSecondAim) : 1;
    std::vector<Flow>& flows = flows_.emplace_back(usable_[pair]);
    // By station, and then by satellite.
    std::map<int, std::vector<lp::Term>> balances;
    for (Flow& flow : flows) {
      const bool begins = flow.store.station == mission_.pairs()[pair].first;
      flow.variable = program_.add({.gain = (begins ? gain : 0) - kSpendingCost});
      spent[flow.store].push_back({flow.variable, 1});
      balances[flow.store.station].push_back({flow.variable, flow.is_up ? 1.0 : -1.0});
      balances[mission_.stations() + flow.store.satellite].push_back({flow.variable, flow.is_up ? -1.0 : 1.0});
      if (begins) total.push_back({flow.variable, -1});
    }
    for (auto& [node, terms] : balances) {
      if (node == mission_.pairs()[pair].first) {
        const double owed = std::min(task_.epochs[epoch].owed[pair], possible_.held_at(StationId(node)));
        program_.add({.terms = std::move(terms), .limit = owed / unit_});
      } else if (node != mission_.pairs()[pair].second) {
        program_.add({.terms = std::move(terms), .sense = lp::LinearProgram::Sense::equal});
      }
    }
  }

  /// Among the pairs that can be given more.
  void add_least_share(std::vector<std::vector<lp::Term>>& totals) {
    const Standing& standing = task_.standing;
    double asked = 0;
    for (std::size_t pair = 0; pair < totals.size(); ++pair) asked += totals[pair].empty() ? 0 : standing.asked[pair];
    if (asked == 0) return;
    const int level = program_.add({.gain = mission_.objective == Objective::fair ? 1 : kSecondAim});
    for (std::size_t pair = 0; pair < totals.size(); ++pair) {
      if (totals[pair].empty() || standing.asked[pair] == 0) continue;
      totals[pair].push_back({level, standing.asked[pair] / asked});
      program_.add({.terms = std::move(totals[pair]), .limit = standing.received[pair] / unit_});
    }
  }

  /// The heaviest way through what is left of a pair's flows, which is then taken off them.
  Join take_route(int pair, std::span<const Flow> flows, std::vector<double>& values) const {
    Join join{.pair = pair};
    std::vector<int> variables;
    double amount = kInfinity;
    for (StoreId at{{}, mission_.pairs()[pair].first}; at.station != mission_.pairs()[pair].second;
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
      if (amount * unit_ < 0.5) return {};
      variables.push_back(next.variable);
      join.route.push_back(next.store);
    }
    for (const int variable : variables) values[variable] -= amount;
    join.bits = std::round(amount * unit_);
    return join;
  }

  [[nodiscard]] KeyPlan read(std::vector<double> values) const {
    KeyPlan plan;
    for (std::size_t index = 0; index < contacts_.size(); ++index) {
      if (values[contacts_[index]] > 0.5) plan.contacts.push_back(task_.offered[index]);
    }
    for (std::size_t index = 0; index < flows_.size(); ++index) {
      while (!flows_[index].empty()) {
        Join join = take_route(static_cast<int>(index % usable_.size()), flows_[index], values);
        if (join.route.empty()) break;
        plan.joins.emplace_back(task_.epochs[index / usable_.size()].due_s, std::move(join));
      }
    }
    return plan;
  }

  const KeyProgram& task_;
  const Mission& mission_;
  /// As if every contact were made.
  Stores possible_;
  std::vector<StoreId> stores_;
  /// The bits that count as 1.
  double unit_ = 1;
  /// By pair.
  std::vector<std::vector<Flow>> usable_;
  /// By epoch, and then by pair.
  std::vector<std::vector<Flow>> flows_;
  std::vector<int> contacts_;
  lp::LinearProgram program_;
};

}  // namespace

std::optional<KeyPlan> KeyProgram::solve() const {
  ProgramBuilder builder(*this);
  if (!builder.choose_flows()) return std::nullopt;
  builder.build();
  return builder.solve();
}

}  // namespace quesat::trusted
