#include "distribution/tuner.h"

#include <boost/math/tools/minima.hpp>
#include <boost/math/tools/toms748_solve.hpp>
#include <cmath>

#include "distribution/pacer.h"
#include "optics/fidelity.h"

namespace quesat::distribution {
namespace {

using optics::PowerCurve;

/// Of an ebit delivered.
double cost_of(const SwapTree& tree, const Tariff& tariff) {
  double cost = 0;
  for (const Step& step : tree.steps)
    cost += step.first < 0 ? step.rate * (tariff.links[step.link] / step.link_rate + tariff.ebit) : 0;
  return cost;
}

/// For each leaf, the price of the time that it takes over that of its dirt, if dirt in the ebit delivered has a price
/// of 1. Under a purification dirt is partly cleaned away, but makes the round fail more often.
void weigh_leaves(const SwapTree& tree, const Tariff& tariff, std::vector<double>& weights) {
  const std::vector<Step>& steps = tree.steps;
  weights.clear();
  for (const Step& step : steps) {
    weights.push_back(step.first < 0 ? step.rate * (tariff.links[step.link] / step.link_rate + tariff.ebit)
                                     : weights[step.first] + (step.second < 0 ? 0 : weights[step.second]));
  }
  // Each entry is the cost of its subtree, until the price of its dirt takes that one's place.
  const double usual_price = tree.tension * std::exchange(weights.back(), 1);
  for (std::size_t index = steps.size(); index-- > 0;) {
    const Step& step = steps[index];
    if (step.first < 0) weights[index] = step.rate * tariff.links[step.link] / weights[index];
    if (step.second >= 0) weights[step.first] = weights[step.second] = weights[index];
    if (!step.purifies()) continue;
    const double werner = steps[step.first].werner;
    const double failing = 2 * werner * werner / (1 + werner * werner);
    weights[step.first] =
        weights[index] * ((1 + 4 * werner) / (1 + 2 * werner) - failing) + weights[step.first] / usual_price * failing;
  }
}

}  // namespace

const PowerCurve& Tuner::curve(const SwapTree& tree, const Step& leaf) const {
  const Link& link = links_[leaf.link];
  return tree.steps.size() == 1 && link.measured.widest().rate > 0 ? link.measured : link.for_chain(leaf.measured_at);
}

template <typename Choose>
void Tuner::run_at(SwapTree& tree, Choose output) const {
  const Grading& grading = *rules_->grading;
  std::vector<Step>& steps = tree.steps;
  for (Step& step : steps) {
    if (step.first < 0) {
      const optics::Output given = output(step, curve(tree, step));
      step.link_rate = given.rate;
      step.slowness = 1;
      step.werner = given.rate > 0 ? given.werner : 0;
    } else if (const Step& first = steps[step.first]; step.purifies()) {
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
    if (step->first >= 0) steps[step->first].rate = (step->purifies() ? 2 : 1) * step->rate / step->success;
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
  if (!waits(tree)) return;
  TimedTree timed(*rules_, links_, tree);
  timed.work_out(true);
  timed.write_back();
}

double Tuner::cheapen(SwapTree& tree, const Tariff& tariff, double limit) {
  if (!waits(tree)) return cheapen_powers(tree, tariff);
  const SwapTree before = tree;
  tree.worth = 0;
  if (!(cheapen_powers(tree, tariff) < limit)) {
    tree.worth = 0;
    return tree.cost = kInfinity;
  }
  Pacer pacer(*rules_, links_, tree);
  pacer.cheapen(tariff, before, limit);
  work += pacer.work();
  return tree.cost;
}

double Tuner::fill(SwapTree& tree, std::span<const double> times, double to_beat) {
  const double most = fill_powers(tree, times);
  if (!waits(tree)) return most;
  if (!(most > to_beat)) return 0;
  Pacer pacer(*rules_, links_, tree);
  const double worth = pacer.fill(times, most, to_beat);
  work += pacer.work();
  return worth;
}

double Tuner::cheapen_powers(SwapTree& tree, const Tariff& tariff) const {
  const Grading& grading = *rules_->grading;
  const auto finish = [&] { return tree.cost = tree.worth > 0 ? cost_of(tree, tariff) / tree.worth : kInfinity; };
  const auto is_adjustable = [&](const Step& step) { return step.first < 0 && curve(tree, step).is_adjustable(); };
  if (!grading.is_choosy() || std::ranges::none_of(tree.steps, is_adjustable)) {
    run_at(tree, [](const Step& /*leaf*/, const PowerCurve& link) { return link.widest(); });
    return finish();
  }
  const bool starts_cold = tree.steps.back().werner == 0 || tree.worth == 0;
  if (starts_cold) run_at(tree, [](const Step& /*leaf*/, const PowerCurve& link) { return link.cleanest(); });
  if (finish() == kInfinity || tree.cost == 0) return tree.cost;
  // Purification makes the leaves' weights depend on the powers.
  if (starts_cold && std::ranges::any_of(tree.steps, &Step::purifies)) find_dirt_price(tree, tariff);
  find_dirt_price(tree, tariff);
  return tree.cost;
}

void Tuner::find_dirt_price(SwapTree& tree, const Tariff& tariff) const {
  const Grading& grading = *rules_->grading;
  thread_local std::vector<double> weights;
  thread_local std::vector<Step> best_steps;
  weigh_leaves(tree, tariff, weights);
  best_steps = tree.steps;
  double best_cost = tree.cost;
  double best_worth = tree.worth;
  const double guess = std::log(tree.cost * tree.worth * tree.tension);
  const bool seeks_key = grading.rules().seeks_key;
  // Aims a little over the floor, at a cost of at most this share.
  constexpr double kSpare = kTuningTolerance / 8;
  // About how far the logarithm of the price is from the best.
  double miss = 0;
  // Rises with the price of dirt. It is 0 where the ebit just meets the floor, or where key falls as fast as cost.
  const auto excess = [&](double log_price) {
    const double price = std::exp(log_price);
    bool can_rise = false;
    bool can_fall = false;
    run_at(tree, [&](const Step& leaf, const PowerCurve& link) {
      const optics::Output given = link.balanced(weights[&leaf - tree.steps.data()] / price);
      can_rise = can_rise || given.werner > link.widest().werner;
      can_fall = can_fall || given.werner < link.cleanest().werner;
      return given;
    });
    const double werner = tree.steps.back().werner;
    const double cost = cost_of(tree, tariff);
    if (cost < best_cost * tree.worth) {
      best_steps = tree.steps;
      best_cost = cost / (best_worth = tree.worth);
      tree.tension = price / cost;
    }
    const double room = werner - grading.least_of_worth() - kSpare * cost / price;
    const double key_left = seeks_key ? tree.worth - grading.worth_slope(werner) * cost / price : kInfinity;
    const bool is_by_key = tree.worth > 0 && key_left < room;
    miss = is_by_key ? key_left / tree.worth / 2 : 2 * room * price / cost;
    const bool is_near = std::abs(miss) < (is_by_key ? std::sqrt(kSpare) / 2 : 2 * kSpare);
    return is_near || !(miss > 0 ? can_rise : can_fall) ? 0 : (is_by_key ? key_left : room);
  };

  constexpr double kFarthest = 100;
  std::pair near{guess, excess(guess)};
  std::pair far = near;
  for (double haste = 1; near.second * far.second > 0 && std::abs(far.first - guess) < kFarthest; haste *= 2) {
    const double next = far.first - haste * std::clamp(miss, -1.5, 1.5);
    near = std::exchange(far, {next, excess(next)});
  }
  if (near.second * far.second < 0) {
    if (far.first < near.first) std::swap(near, far);
    std::uintmax_t most_steps = 30;
    boost::math::tools::toms748_solve(
        excess, near.first, far.first, near.second, far.second,
        [&](double low, double high) { return high - low < kSpare; }, most_steps);
  }
  tree.steps = best_steps;
  tree.worth = best_worth;
  tree.tension = std::clamp(tree.tension, 1e-3, 1e9);
  tree.cost = best_cost;
}

double Tuner::fill_powers(SwapTree& tree, std::span<const double> times) const {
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
    run_at(tree,
           [&](const Step& leaf, const PowerCurve& link) { return link.giving(rate * leaf.rate / times[leaf.link]); });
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
