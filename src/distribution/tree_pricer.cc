#include "distribution/tree_pricer.h"

#include <cmath>
#include <tuple>

#include "core/range.h"
#include "distribution/timed_tree.h"

namespace quesat::distribution {

TreePricer::TreePricer(std::shared_ptr<const Rules> rules)
    : rules_(std::move(rules)), pair_prices_(rules_->stations(), kInfinity), finder_(rules_->swap_success) {}

void TreePricer::take(const Supply& supply) {
  pools_.clear();
  if (rules_->has_perfect_links()) {
    const PairTable<double>& rates = supply.rates();
    pair_prices_.fill(kInfinity);
    for (int from = 0; from < rates.stations(); ++from) {
      for (int to = from + 1; to < rates.stations(); ++to) {
        if (rates(from, to) > 0) pools_.push_back({from, to, rates(from, to)});
      }
    }
    work_ += 2000 + 6.0 * rates.stations() * rates.stations();
    return;
  }
  work_ = work();
  const std::vector<Link>& links = graded_.emplace(*rules_, supply.links()).links();
  pool_of_.clear();
  std::vector<double> copies;
  for (const Link& link : links) {
    if (link.copies > 0) {
      pools_.push_back(
          {std::min(link.from, link.to), std::max(link.from, link.to), 0, static_cast<int>(copies.size())});
      copies.push_back(link.copies);
    }
    pools_.back().rate = std::max(pools_.back().rate, link.rate());
    pool_of_.push_back(pools_.back().pool);
  }
  units_.clear();
  for (const int pool : pool_of_) units_.push_back(pools_[pool].rate);
  for (Leaf& pool : pools_) pool.rate *= copies[pool.pool];
  if (rules_->waiting) add_memory_pools();
}

/// Each is counted in ebits of its station's widest link, so that its entries are of a size with the others.
void TreePricer::add_memory_pools() {
  const std::vector<double>& sizes = rules_->waiting->sizes;
  memory_pools_.assign(sizes.size(), -1);
  memory_prices_.assign(sizes.size(), 0);
  std::vector<double> widest(rules_->stations());
  for (const Leaf& pool : pools_) {
    for (const int station : {pool.from, pool.to}) widest[station] = std::max(widest[station], pool.rate);
  }
  for (int station = 0; station < std::ssize(sizes); ++station) {
    if (std::isinf(sizes[station]) || widest[station] == 0) continue;
    memory_pools_[station] = static_cast<int>(pools_.size());
    pools_.push_back({station, station, widest[station], memory_pools_[station]});
  }
}

std::vector<bool> TreePricer::find_routes(const PairTable<double>& rates, std::span<const PairRate> pairs) {
  if (!graded_) return find_reachable(*rules_, rates, pairs);
  std::vector<bool> routes;
  // A corridor flatters purification and memory, and a pair that counts towards a common share without a tree would
  // make that 0.
  const bool needs_tree =
      seeks_common_share(rules_->objective) && (rules_->grading->rules().most_rounds > 0 || rules_->waiting);
  if (needs_tree) settle_by_width();
  for (const auto [from, to, rate] : pairs)
    routes.push_back(graded_->may_join(from, to) && (!needs_tree || !quote(from, to, kInfinity, 1).trees.empty()));
  return routes;
}

void TreePricer::settle_by_width() {
  std::vector<double> prices;
  for (const Leaf& pool : pools_) prices.push_back(1 / pool.rate);
  settle(prices, 0, kInfinity);
}

void TreePricer::settle(std::span<const double> prices, double ebit_cost, double ceiling) {
  if (graded_) {
    ebit_cost_ = ebit_cost;
    link_prices_.resize(pool_of_.size());
    for (std::size_t link = 0; link < pool_of_.size(); ++link)
      link_prices_[link] = prices[pool_of_[link]] * units_[link];
    for (std::size_t station = 0; station < memory_pools_.size(); ++station) {
      if (const int pool = memory_pools_[station]; pool >= 0)
        memory_prices_[station] = prices[pool] * pools_[pool].rate;
    }
    work_ += 3.0 * static_cast<double>(pool_of_.size());
    return;
  }
  for (std::size_t pool = 0; pool < pools_.size(); ++pool)
    pair_prices_.set(pools_[pool].from, pools_[pool].to, ebit_cost + prices[pool]);
  finder_.settle(pair_prices_, ceiling);
  short_finder_.reset();
  ceiling_ = ceiling;
  const double stations = rules_->stations();
  work_ += stations * stations * (0.4 * stations + 15);
}

Quote TreePricer::quote(int from, int to, double limit, int most) {
  if (graded_) {
    Quote quote = graded_->quote(from, to, tariff(), limit, most);
    for (SwapTree& tree : quote.trees) add_leaves(tree);
    return quote;
  }
  const double best_worth = rules_->worth_of_chain(1);
  std::vector<SwapTree> trees = finder_.trees(pair_prices_, from, to, limit * best_worth, most);
  const auto is_too_long = [&](const SwapTree& tree) {
    const double worth = rules_->worth_of_chain(static_cast<int>(tree.leaves.size()));
    double cost = 0;
    for (const Leaf& leaf : tree.leaves) cost += worth < best_worth ? leaf.rate * pair_prices_(leaf.from, leaf.to) : 0;
    return worth < best_worth && !(cost < limit * worth);
  };
  if (std::erase_if(trees, is_too_long) > 0 && trees.empty() && !short_finder_)
    short_finder_.emplace(rules_->swap_success, pair_prices_, std::min(rules_->most_links, rules_->stations() - 1),
                          ceiling_);
  std::pair<double, int> least{short_finder_ ? kInfinity : finder_.cost(from, to) / best_worth, 0};
  for (int links = 1; short_finder_ && links <= short_finder_->most_links(); ++links)
    least = std::min(least, {short_finder_->cost(from, to, links) / rules_->worth_of_chain(links), links});
  if (trees.empty() && least.second > 0 && least.first < limit)
    trees.push_back(short_finder_->tree(from, to, least.second));
  for (SwapTree& tree : trees) {
    tree.worth = rules_->worth_of_chain(static_cast<int>(tree.leaves.size()));
    for (Leaf& leaf : tree.leaves) leaf.rate /= tree.worth;
    for (Swap& swap : tree.swaps) swap.rate /= tree.worth;
  }
  return {std::move(trees), std::min(ceiling_, least.first)};
}

void TreePricer::add_leaves(SwapTree& tree) const {
  tree.leaves.clear();
  for (const Step& step : tree.steps) {
    if (step.first < 0)
      tree.leaves.push_back({step.from, step.to,
                             step.rate * step.slowness / tree.worth * (units_[step.link] / step.link_rate),
                             pool_of_[step.link]});
  }
  if (memory_pools_.empty()) return;
  for_each_memory(tree, *rules_->waiting, [&](int station, double share) {
    const Leaf& pool = pools_[memory_pools_[station]];
    tree.leaves.push_back({station, station, share * pool.rate / (tree.pace * tree.worth), pool.pool});
  });
}

double TreePricer::cheapen(SwapTree& tree) {
  work_ += 500 + 400.0 * static_cast<double>(tree.steps.size());
  Tuner tuner = graded_->tuner();
  const double cost = tuner.cheapen(tree, tariff());
  work_ += tuner.work;
  add_leaves(tree);
  return cost;
}

double TreePricer::fill(SwapTree& tree) {
  work_ += 1000 + 600.0 * static_cast<double>(tree.steps.size());
  thread_local std::vector<double> times;
  times.resize(pool_of_.size());
  for (const Step& step : tree.steps) {
    if (step.first < 0) times[step.link] = pools_[pool_of_[step.link]].rate / units_[step.link];
  }
  tree.steps.back().places = kInfinity;
  Tuner tuner = graded_->tuner();
  const double worth = tuner.fill(tree, times);
  work_ += tuner.work;
  add_leaves(tree);
  return worth;
}

Start TreePricer::start_at(std::span<const double> prices) const {
  Start start;
  if (!graded_ || prices.empty()) return start;
  start.links = graded_->links();
  for (std::size_t link = 0; link < pool_of_.size(); ++link)
    start.prices.push_back(prices[pool_of_[link]] * units_[link]);
  return start;
}

std::pair<std::vector<SwapTree>, std::vector<double>> TreePricer::carry_over(const Start& start) {
  const std::vector<Link>& links = graded_->links();
  const auto ends_of = [](const Link& link) {
    return link.from < link.to ? std::tuple(link.from, link.to, link.from_stop, link.to_stop)
                               : std::tuple(link.to, link.from, link.to_stop, link.from_stop);
  };
  std::vector<double> prices(pools_.size());
  std::vector<int> now_at(start.links.size(), -1);
  const auto find = [&](int earlier) {
    const Link& was = start.links[earlier];
    if (now_at[earlier] >= 0) return true;
    double least = kInfinity;
    for (int link = 0; link < std::ssize(links); ++link) {
      if (links[link].from + links[link].to != was.from + was.to || ends_of(links[link]) != ends_of(was)) continue;
      const double unlikeness = std::max(links[link].rate() / was.rate(), was.rate() / links[link].rate());
      if (unlikeness < least) std::tie(least, now_at[earlier]) = std::pair(unlikeness, link);
    }
    work_ += 2.0 * static_cast<double>(links.size());
    if (now_at[earlier] >= 0) prices[pool_of_[now_at[earlier]]] = start.prices[earlier] / units_[now_at[earlier]];
    return now_at[earlier] >= 0;
  };
  std::vector<SwapTree> trees;
  for (const SwapTree& tree : start.trees) {
    if (!std::ranges::all_of(tree.steps, [&](const Step& step) { return step.first >= 0 || find(step.link); }))
      continue;
    graded_->tuner().carry_over(trees.emplace_back(tree), start.links, now_at);
    add_leaves(trees.back());
  }
  return {std::move(trees), std::move(prices)};
}

}  // namespace quesat::distribution
