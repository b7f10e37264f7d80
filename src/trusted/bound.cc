#include "trusted/bound.h"

#include <algorithm>
#include <map>
#include <numeric>

#include "lp/simplex/master_program.h"
#include "trusted/dues.h"
#include "trusted/interval_scheduling.h"

namespace quesat::trusted {
namespace {

using ByStation = ById<StationId, double>;

/// A pair that can be joined: all that it asks for, and the most that it could be given.
struct Claim {
  network::StationPair pair;
  double asked = 0;
  double most = 0;
};

/// At these prices, no schedule makes more worth.
struct PriceLimit {
  ByStation prices;
  double worth = 0;
};

ByStation users_of(const Mission& mission) {
  ByStation prices(mission.stations());
  for (const auto& [from, to] : mission.pairs()) prices[from] = prices[to] = 1;
  return prices;
}

/// Adds what the stations would get if each satellite took its best sequence.
void add_best_for_satellites(const Mission& mission, const Stretch& stretch, const ByStation& prices, ByStation& made) {
  std::map<int, std::vector<const Window*>> by_satellite;
  for (const Window& window : stretch.windows) {
    if (prices[window.station] > 0) by_satellite[window.satellite].push_back(&window);
  }
  IntervalScheduler intervals(mission.setup_s);
  for (const auto& [satellite, windows] : by_satellite) {
    for (const Part& part :
         intervals.best(windows, [&](int, const Part& one) { return prices[one.window->station] * one.most_key(); }))
      made[part.window->station] += part.most_key();
  }
}

double worth_of(const ByStation& prices, const ByStation& made) {
  return std::inner_product(prices.begin(), prices.end(), made.begin(), 0.0);
}

/// Columns for what the pairs get, on rows that the caller has begun with. Bits count in `unit`.
template <typename Rows>
std::vector<int> add_claims(lp::MasterProgram& program, std::span<const Claim> claims, bool is_fair, double unit,
                            Rows rows_of) {
  std::vector<int> columns;
  std::vector<lp::Term> level(is_fair ? program.rows() : 0);
  double all_asked = 0;
  double most_share = 1;
  for (const Claim& claim : claims) all_asked += claim.asked;
  for (const Claim& claim : claims) {
    std::vector<lp::Term> terms = rows_of(claim.pair);
    if (is_fair) {
      for (const lp::Term& term : terms)
        level[term.index] = {term.index, level[term.index].coefficient + term.coefficient * claim.asked / all_asked};
      most_share = std::min(most_share, claim.most / claim.asked);
      continue;
    }
    terms.push_back({program.add_row(claim.most / unit), 1});
    columns.push_back(program.add_column(1, terms));
  }
  if (!is_fair) return columns;
  std::erase_if(level, [](const lp::Term& term) { return term.coefficient == 0; });
  level.push_back({program.add_row(most_share * all_asked / unit), 1});
  return {program.add_column(1, level)};
}

double total_of(const lp::MasterProgram& program, std::span<const int> columns) {
  return std::accumulate(columns.begin(), columns.end(), 0.0,
                         [&](double sum, int column) { return sum + program.value(column); });
}

/// The most bits that the pairs could get within the limits; under `fair`, at one share.
double most_within(std::span<const PriceLimit> limits, std::span<const Claim> claims, bool is_fair, double unit) {
  lp::MasterProgram program;
  for (const PriceLimit& limit : limits) program.add_row(limit.worth / unit);
  const std::vector<int> columns = add_claims(program, claims, is_fair, unit, [&](network::StationPair pair) {
    std::vector<lp::Term> terms;
    for (int row = 0; row < std::ssize(limits); ++row) {
      if (const double price = limits[row].prices[pair.first] + limits[row].prices[pair.second]; price > 0)
        terms.push_back({row, price});
    }
    return terms;
  });
  program.solve();
  return unit * total_of(program, columns);
}

/// Column generation, where a column is what one schedule of the whole run gives each station.
void add_searched_limits(const Mission& mission, std::span<const std::shared_ptr<const Stretch>> stretches,
                         std::span<const Claim> claims, double unit, std::vector<PriceLimit>& limits) {
  constexpr int kMostSchedules = 40;
  constexpr double kNearEnough = 0.002;
  lp::MasterProgram program;
  for (int station = 0; station < mission.stations(); ++station) program.add_row(0);
  const int one_schedule = program.add_row(1);
  const std::vector<int> columns =
      add_claims(program, claims, mission.objective == Objective::fair, unit, [](network::StationPair pair) {
        return std::vector<lp::Term>{{pair.first, 1}, {pair.second, 1}};
      });
  ByStation prices = users_of(mission);
  for (int round = 0; round < kMostSchedules; ++round) {
    ByStation made(mission.stations());
    for (const auto& stretch : stretches) add_best_for_satellites(mission, *stretch, prices, made);
    limits.push_back({prices, worth_of(prices, made)});
    std::vector<lp::Term> terms{{one_schedule, 1}};
    for (StationId station{0}; station < mission.stations(); ++station) {
      if (made[station] > 0) terms.push_back({station, -made[station] / unit});
    }
    if (round > 0 &&
        limits.back().worth / unit - program.dual(one_schedule) <= kNearEnough * total_of(program, columns))
      return;
    program.add_column(0, terms);
    program.solve();
    for (StationId station{0}; station < mission.stations(); ++station)
      prices[station] = std::max(0.0, program.dual(station));
  }
}

}  // namespace

Bound::Most Bound::most_of(const Mission& mission, const Stretch& stretch) {
  Most most{ByStation(mission.stations())};
  const ByStation users = users_of(mission);
  ByStation made(mission.stations());
  add_best_for_satellites(mission, stretch, users, made);
  most.in_all = worth_of(users, made);
  ById<StationId, std::vector<const Window*>> by_station(mission.stations());
  for (const Window& window : stretch.windows) {
    if (users[window.station] > 0) by_station[window.station].push_back(&window);
  }
  IntervalScheduler intervals(mission.setup_s);
  for (StationId station{0}; station < mission.stations(); ++station) {
    for (const Part& part : intervals.best(by_station[station], [](int, const Part& one) { return one.most_key(); }))
      most.by_station[station] += mission.telescopes[station] * part.most_key();
  }
  return most;
}

Bound::Bound(const Mission& mission)
    : mission_(&mission),
      most_{ByStation(mission.stations())},
      possible_(mission),
      first_key_s_(mission.stations(), kInfinity) {}

void Bound::add(std::shared_ptr<const Stretch> stretch, const Most& most) {
  constexpr double kMostPartsKept = 4e6;
  most_.in_all += most.in_all;
  std::ranges::transform(most_.by_station, most.by_station, most_.by_station.begin(), std::plus());
  for (const Window& window : stretch->windows) {
    possible_.add(window, window.best_key());
    first_key_s_[window.station] = std::min(first_key_s_[window.station], window.start_s);
    // A window takes the memory of so many parts besides its own.
    parts_ += 50 + static_cast<double>(window.keys.size());
  }
  if (stretch->end_s == mission_->run_s()) count_demand();
  kept_.push_back(std::move(stretch));
  if (parts_ > kMostPartsKept) kept_.clear();
}

void Bound::count_demand() {
  asked_in_time_ = asked_ = std::vector<double>(mission_->pairs().size());
  for (Dues dues(*mission_);; dues.advance()) {
    for (std::size_t pair = 0; pair < asked_.size(); ++pair) {
      const auto [from, to] = mission_->pairs()[pair];
      asked_[pair] += dues.volumes()[pair];
      if (dues.end_s() > std::max(first_key_s_[from], first_key_s_[to]))
        asked_in_time_[pair] += whole_bits(dues.volumes()[pair]);
    }
    if (dues.is_last()) return;
  }
}

double Bound::value() const {
  const bool is_fair = mission_->objective == Objective::fair;
  std::vector<Claim> claims;
  for (std::size_t pair = 0; pair < asked_.size(); ++pair) {
    const auto [from, to] = mission_->pairs()[pair];
    const double most = std::min(
        {mission_->objective == Objective::throughput ? kInfinity : asked_in_time_[pair], most_at(from), most_at(to)});
    if (most > 0 && can_join({from, to})) claims.push_back({{from, to}, asked_[pair], most});
  }
  if (claims.empty()) return is_fair && std::ranges::max(asked_) == 0 ? 1 : 0;

  std::vector<PriceLimit> limits{{users_of(*mission_), most_.in_all}};
  for (StationId station{0}; station < mission_->stations(); ++station) {
    if (most_at(station) > 0)
      limits.emplace_back(PriceLimit{ByStation(mission_->stations()), most_at(station)}).prices[station] = 1;
  }
  const double unit = std::ranges::max(most_.by_station);
  if (!kept_.empty()) add_searched_limits(*mission_, kept_, claims, unit, limits);
  const double bits = most_within(limits, claims, is_fair, unit);
  return is_fair ? bits / std::accumulate(claims.begin(), claims.end(), 0.0,
                                          [](double sum, const Claim& claim) { return sum + claim.asked; })
                 : bits;
}

}  // namespace quesat::trusted
