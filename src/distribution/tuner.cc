#include "distribution/tuner.h"

#include <boost/math/tools/minima.hpp>
#include <boost/math/tools/toms748_solve.hpp>
#include <cmath>

#include "core/range.h"
#include "optics/fidelity.h"

namespace quesat::distribution {
namespace {

using optics::PowerCurve;

bool purifies(const Step& step) { return step.first >= 0 && step.second < 0; }

/// Of an ebit delivered.
double cost_of(const SwapTree& tree, const Tariff& tariff) {
  double cost = 0;
  for (const Step& step : tree.steps)
    cost += step.first < 0 ? step.rate * (tariff.links[step.link] / step.link_rate + tariff.ebit) : 0;
  return cost;
}

/// What a unit of dirt costs at each step, if it costs `at_last` in the ebit delivered. Under a purification it is
/// partly cleaned away, but makes the round fail more often.
void spread_dirt_price(const SwapTree& tree, const Tariff& tariff, double at_last, std::vector<double>& prices) {
  const std::vector<Step>& steps = tree.steps;
  for (std::size_t index = 0; index < steps.size(); ++index) {
    const Step& step = steps[index];
    prices[index] = step.first < 0 ? step.rate * (tariff.links[step.link] / step.link_rate + tariff.ebit)
                                   : prices[step.first] + (step.second < 0 ? 0 : prices[step.second]);
  }
  // Each entry is the cost of its subtree until its price takes its place.
  prices.back() = at_last;
  for (std::size_t index = steps.size(); index-- > 0;) {
    const Step& step = steps[index];
    if (step.second >= 0) prices[step.first] = prices[step.second] = prices[index];
    if (!purifies(step)) continue;
    const double werner = steps[step.first].werner;
    const double failing = 2 * werner * werner / (1 + werner * werner);
    prices[step.first] = prices[index] * ((1 + 4 * werner) / (1 + 2 * werner) - failing) + prices[step.first] * failing;
  }
}

}  // namespace

const PowerCurve& Tuner::curve(const SwapTree& tree, const Step& leaf) const {
  const Link& link = links_[leaf.link];
  return tree.steps.size() == 1 && link.measured.widest().rate > 0 ? link.measured : link.stored;
}

template <typename Choose>
void Tuner::run_at(SwapTree& tree, Choose output) const {
  const Grading& grading = *rules_->grading;
  std::vector<Step>& steps = tree.steps;
  for (Step& step : steps) {
    if (step.first < 0) {
      const optics::Output given = output(step, curve(tree, step));
      step.link_rate = given.rate;
      step.werner = given.rate > 0 ? given.werner : 0;
    } else if (const Step& first = steps[step.first]; purifies(step)) {
      const auto [success, werner] = optics::purified(first.werner, first.werner);
      step.fading = grading.message_fading(step.from, step.to);
      step.success = success;
      step.werner = werner * step.fading;
    } else {
      step.success = rules_->swap_success[repeater_of(step, first)];
      step.werner = first.werner * steps[step.second].werner * grading.rules().swap_werner;
    }
  }
  steps.back().rate = 1;
  for (auto step = steps.rbegin(); step != steps.rend(); ++step) {
    if (step->first >= 0) steps[step->first].rate = (purifies(*step) ? 2 : 1) * step->rate / step->success;
    if (step->second >= 0) steps[step->second].rate = step->rate / step->success;
  }
  tree.worth = steps.back().werner > 0 ? grading.worth(steps.back().werner) : 0;
}

void Tuner::carry_over(SwapTree& tree, std::span<const Link> earlier, std::span<const int> now_at) const {
  for (Step& step : tree.steps) {
    if (step.first >= 0) continue;
    step.link_rate *= links_[now_at[step.link]].rate() / earlier[step.link].rate();
    step.link = now_at[step.link];
  }
  run_at(tree, [](const Step& leaf, const PowerCurve& link) { return link.giving(leaf.link_rate); });
}

double Tuner::cheapen(SwapTree& tree, const Tariff& tariff) const {
  const Grading& grading = *rules_->grading;
  const auto finish = [&] { return tree.cost = tree.worth > 0 ? cost_of(tree, tariff) / tree.worth : kInfinity; };
  const auto is_adjustable = [&](const Step& step) { return step.first < 0 && curve(tree, step).is_adjustable(); };
  if (!grading.is_choosy() || std::ranges::none_of(tree.steps, is_adjustable)) {
    run_at(tree, [](const Step& /*leaf*/, const PowerCurve& link) { return link.widest(); });
    return finish();
  }
  const auto cleanest = [](const Step& /*leaf*/, const PowerCurve& link) { return link.cleanest(); };
  if (tree.steps.back().werner == 0 || tree.worth == 0) run_at(tree, cleanest);
  if (finish() == kInfinity || tree.cost == 0) return tree.cost;

  thread_local std::vector<double> dirt_prices;
  thread_local std::vector<Step> best_steps;
  dirt_prices.resize(tree.steps.size());
  best_steps = tree.steps;
  double best_cost = tree.cost;
  double best_worth = tree.worth;
  const double guess = std::log(tree.cost * tree.worth * tree.tension);
  const int passes = std::ranges::any_of(tree.steps, purifies) ? 2 : 1;
  // Rises with the price of dirt, and is 0 where the ebit just meets the floor, or where key falls as fast as cost.
  const auto excess = [&](double log_price) {
    const double price = std::exp(log_price);
    for (int pass = 0; pass < passes; ++pass) {
      spread_dirt_price(tree, tariff, price, dirt_prices);
      run_at(tree, [&](const Step& leaf, const PowerCurve& link) {
        return link.balanced(leaf.rate * tariff.links[leaf.link] / dirt_prices[&leaf - tree.steps.data()]);
      });
    }
    const double werner = tree.steps.back().werner;
    const double cost = cost_of(tree, tariff);
    if (cost < best_cost * tree.worth) {
      best_steps = tree.steps;
      best_cost = cost / (best_worth = tree.worth);
      tree.tension = price / cost;
    }
    const double room = werner - grading.least_of_worth();
    return grading.rules().seeks_key ? std::min(room, tree.worth - grading.worth_slope(werner) * cost / price) : room;
  };

  constexpr double kFarthest = 60;
  std::pair near{guess, excess(guess)};
  std::pair far = near;
  for (double stride = near.second > 0 ? -0.2 : 0.2; near.second * far.second > 0 && std::abs(stride) < kFarthest;
       stride *= 3)
    near = std::exchange(far, {far.first + stride, excess(far.first + stride)});
  if (near.second * far.second < 0) {
    if (far.first < near.first) std::swap(near, far);
    // A key's optimum is flat, and a floor's is not.
    const double width = grading.rules().floor ? 2e-4 : 2e-2;
    std::uintmax_t most_steps = 30;
    boost::math::tools::toms748_solve(
        excess, near.first, far.first, near.second, far.second,
        [&](double low, double high) { return high - low < width; }, most_steps);
  }
  tree.steps = best_steps;
  tree.worth = best_worth;
  tree.tension = std::clamp(tree.tension, 1e-3, 1e9);
  return tree.cost = best_cost;
}

double Tuner::fill(SwapTree& tree, std::span<const double> times) const {
  const auto delivered = [&] {
    double ebits = kInfinity;
    for (const Step& step : tree.steps)
      ebits = std::min(ebits, step.first < 0 ? times[step.link] * step.link_rate / step.rate : kInfinity);
    return ebits;
  };
  run_at(tree, [](const Step& /*leaf*/, const PowerCurve& link) { return link.widest(); });
  const double most = delivered();
  if (!rules_->grading->is_choosy() || most <= 0) return most * tree.worth;
  run_at(tree, [](const Step& /*leaf*/, const PowerCurve& link) { return link.cleanest(); });
  const double least = delivered();
  SwapTree best = tree;
  double best_value = least * tree.worth;
  const auto shortfall = [&](double log_rate) {
    const double rate = std::exp(log_rate) * most;
    run_at(tree, [&](const Step& leaf, const PowerCurve& link) {
      return link.giving(rate * leaf.rate / times[leaf.link]);
    });
    if (const double value = delivered() * tree.worth; value > best_value) {
      best = tree;
      best_value = value;
    }
    return tree.worth > 0 ? -delivered() * tree.worth / most : rate / most;
  };
  if (tree.worth > 0 && least < most) {
    constexpr int kBits = 15;
    shortfall(0);
    boost::math::tools::brent_find_minima(shortfall, std::log(least / most), 0.0, kBits);
  }
  tree = std::move(best);
  return best_value;
}

}  // namespace quesat::distribution
