#include <algorithm>
#include <cmath>
#include <utility>

#include "distribution/tree_program.h"

namespace quesat::distribution {
namespace {

/// A tree must be this much cheaper than its demand's margin to join the program.
constexpr double kLeastGain = 1e-8;
/// A link whose rate is under this share of what a pair already gets is not searched for that pair.
constexpr double kFinestGrain = 1e-8;
/// Stands for both of those at a coarse resolution.
constexpr double kCoarseGrain = 5e-3;
/// A coarse search ends when this many rounds have added less than that share.
constexpr int kRoundsOfTailing = 2;
constexpr double kGrainStep = 1e-3;
/// A full link counts as having this share of its rate to spare.
constexpr double kFullLinkRoom = 0.03;
constexpr int kTreesPerSearch = 3;
constexpr int kFirstSteps = 20;
constexpr int kLargeBasis = 100;
/// Rounds times the square of the tight rows: about half a second of work.
constexpr double kWorkBeforeGivingUp = 4e8;
/// For a pair that gets nothing, the grain falls this far under the thinnest link, as poor swaps magnify it.
constexpr double kLastGrain = 1e-60;

}  // namespace

/// Each link is priced above its dual price by the grain over its room, so that wide and idle links are tried before
/// thin ones, which are free until used. The grain then falls until it is negligible for every pair.
void TreeProgram::solve_exactly(Resolution resolution) {
  const bool starts_cold = master_.columns() == 0;
  resolution_ = resolution;
  // After a large change, or in a large basis, the dual method wanders among idle trees, most of which no longer suit.
  if (resolution == Resolution::coarse || master_.tight_rows() > kLargeBasis) drop_trees_before(master_.columns());

  master_.solve();
  count_deliveries();
  if (pools().empty()) return;
  const auto [thinnest, widest] = std::ranges::minmax(pools(), {}, &Leaf::rate);
  if (starts_cold) fill_greedily(widest.rate);
  double coarser_grain = kInfinity;
  double step = kGrainStep;
  for (double grain = widest.rate * kGrainStep; coarser_grain > kLastGrain * thinnest.rate;) {
    step = search(grain, coarser_grain) ? kGrainStep : std::max(step * kGrainStep, 1e-20);
    double finest = kInfinity;
    for (int demand = 0; demand < std::ssize(demands_); ++demand) {
      if (needs_finer_search(demand, grain)) finest = std::min(finest, finest_grain(demand));
    }
    if (finest == kInfinity) return;
    coarser_grain = std::exchange(grain, std::max(grain * step, finest / 2));
  }
}

/// Serves demands from spare capacity alone. Where that is plentiful, this is the answer, without the dense steps that
/// weighing one tree against another would take.
void TreeProgram::fill_greedily(double widest_rate) {
  constexpr double kThinnest = 1e-3;
  /// A link costs as much as one with a tenth of the widest rate to spare, which keeps trees short.
  constexpr double kHop = 10;
  for (bool filled = true; filled;) {
    filled = false;
    std::vector<double> prices;
    for (const Leaf& pool : pools()) {
      const double spare = spare_rate(pool) / widest_rate;
      prices.push_back(spare > kThinnest ? kHop + 1 / spare : kInfinity);
    }
    pricer_.settle(prices, 0, kInfinity);
    for (int demand = 0; demand < std::ssize(demands_); ++demand) {
      if (demands_[demand].cap_row < 0 || shortfall(demand) <= 0) continue;
      for (SwapTree& tree : cheap_trees(demand, kInfinity, 1)) {
        add_tree(std::move(tree));
        filled = master_.enter_if_free(master_.columns() - 1) || filled;
      }
    }
  }
}

/// The master takes only a few steps between searches for trees, as better trees spare it many.
bool TreeProgram::search(double grain, double coarser_grain) {
  const std::int64_t pivots_at_first = master_.pivots();
  bool settled = master_.advance(1);
  double earlier_total = 0;
  for (int round = 0;; ++round) {
    count_deliveries();
    if (resolution_ == Resolution::coarse && delivery_gain_ > 0 && round % kRoundsOfTailing == 0) {
      if (round > 0 && total_ < earlier_total * (1 + kCoarseGrain)) {
        master_.solve();
        count_deliveries();
        break;
      }
      earlier_total = total_;
    }
    if (!add_profitable_trees(grain, coarser_grain) && settled) break;
    if (may_give_up_ && round * std::pow(master_.tight_rows(), 2) > kWorkBeforeGivingUp) throw TooCrowded();
    const std::int64_t pivots = master_.pivots();
    settled = master_.advance(kFirstSteps + round / 2 + master_.tight_rows() / 10);
    if (settled && master_.pivots() == pivots) break;
    const int room = 50 + master_.tight_rows() + static_cast<int>(demands_.size());
    drop_idle_trees(2 * room, room / 2);
  }
  return master_.pivots() > pivots_at_first;
}

double TreeProgram::finest_grain(int demand) const {
  if (resolution_ == Resolution::coarse) return std::max(kFinestGrain * total_, kCoarseGrain * delivered_[demand]);
  return kFinestGrain * (resolution_ == Resolution::each_pair ? std::min(10 * delivered_[demand], total_) : total_);
}

bool TreeProgram::needs_finer_search(int demand, double grain) const {
  return margin(demand) > 0 && grain > finest_grain(demand) && demands_[demand].cap > 0;
}

bool TreeProgram::add_profitable_trees(double grain, double coarser_grain) {
  double ceiling = 0;
  for (int demand = 0; demand < std::ssize(demands_); ++demand) {
    if (needs_finer_search(demand, coarser_grain)) ceiling = std::max(ceiling, margin(demand));
  }
  if (ceiling == 0) return false;
  std::vector<double> prices;
  prices.reserve(pools().size());
  for (const Leaf& pool : pools())
    prices.push_back(price(pool) + grain * kFullLinkRoom / (kFullLinkRoom * pool.rate + spare_rate(pool)));
  pricer_.settle(prices, ebit_cost_, ceiling);

  const int columns_before = master_.columns();
  for (int demand = 0; demand < std::ssize(demands_); ++demand) {
    if (!needs_finer_search(demand, coarser_grain)) continue;
    for (SwapTree& tree :
         cheap_trees(demand, margin(demand) * (1 - (resolution_ == Resolution::coarse ? kCoarseGrain : kLeastGain)),
                     kTreesPerSearch))
      add_tree(std::move(tree));
  }
  return master_.columns() > columns_before;
}

}  // namespace quesat::distribution
