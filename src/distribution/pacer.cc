#include "distribution/pacer.h"

#include <nlopt.h>

#include <algorithm>
#include <cmath>
#include <functional>
#include <memory>

#include "core/range.h"
#include "distribution/tuner.h"
#include "optics/fidelity.h"

namespace quesat::distribution {
namespace {

/// Where only ebits are counted, a plan still gives up this share of them to make the rest e times as clean.
constexpr double kTasteForFidelity = 0.01;
/// If waiting costs no more than this share, the first guess stands.
constexpr double kSlightLoss = 0.01;
/// The search seldom does better than halve the cost of the first guess.
constexpr double kMostGain = 0.7;

/// The value at a point, with its gradient if that is not null.
using Function = std::function<double(const double*, double*)>;

/// By Kraft's SLSQP. Its outcome does not matter, since the caller notes the best point that it tries.
void minimise(Function loss, Function excess, std::vector<double> start, const std::vector<double>& low,
              const std::vector<double>& high) {
  constexpr int kMostTries = 80;
  const auto call = [](unsigned /*size*/, const double* point, double* gradient, void* function) {
    return (*static_cast<Function*>(function))(point, gradient);
  };
  const std::unique_ptr<nlopt_opt_s, void (*)(nlopt_opt)> solver(
      nlopt_create(NLOPT_LD_SLSQP, static_cast<unsigned>(start.size())), nlopt_destroy);
  nlopt_set_min_objective(solver.get(), call, &loss);
  nlopt_add_inequality_constraint(solver.get(), call, &excess, 1e-4);
  nlopt_set_lower_bounds(solver.get(), low.data());
  nlopt_set_upper_bounds(solver.get(), high.data());
  nlopt_set_ftol_abs(solver.get(), 1e-4);
  nlopt_set_maxeval(solver.get(), kMostTries);
  double least = 0;
  nlopt_optimize(solver.get(), start.data(), &least);
}

}  // namespace

Pacer::Pacer(const Rules& rules, std::span<const Link> links, SwapTree& tree)
    : grading_(rules.grading.get()), tree_(&tree), timed_(rules, links, tree), best_loss_(kInfinity) {}

double Pacer::cost() const {
  if (tariff_ == nullptr) return 1 / timed_.delivered().rate;
  double of_links = 0;
  for (const Step& step : tree_->steps) of_links += step.first < 0 ? step.share * tariff_->links[step.link] : 0;
  if (!tariff_->memories.empty())
    for_each_memory(*tree_, timed_.waiting(),
                    [&](int station, double share) { of_links += share * tariff_->memories[station]; });
  return of_links / timed_.delivered().rate + (tariff_->ebit > 0 ? tariff_->ebit * timed_.generated() : 0);
}

Pacer::Standing Pacer::judge() {
  constexpr double kHopeless = 1e3;
  // The search aims this share of the room inside the limit, so that its last steps are within it.
  constexpr double kSpare = 5e-4;
  const optics::Stream& delivered = timed_.delivered();
  if (!(delivered.rate > 0 && delivered.werner > 0)) return {kHopeless, 1};
  const FidelityRules& rules = grading_->rules();
  const double dirt = -std::log(delivered.werner);
  double over = std::log(grading_->least_of_worth()) + dirt;
  if (rules.floor)
    over = std::max(over, std::log(optics::werner_of(*rules.floor) / std::max(1e-300, delivered.worst_werner)));
  Standing standing{std::log(cost()), room_ > 0 ? over / room_ + kSpare : -1};
  if (rules.seeks_key) {
    // Near the end of the key its logarithm goes on in a straight line, which leads the search back.
    const double edge = grading_->least_of_worth() * std::exp(0.02 * room_);
    standing.loss += -std::log(grading_->worth(std::max(edge, delivered.werner))) +
                     std::max(0.0, std::log(edge) + dirt) * grading_->worth_slope(edge) / grading_->worth(edge);
  } else {
    standing.loss += kTasteForFidelity * dirt;
  }
  if (standing.loss < best_loss_ && timed_.worth() > 0) {
    best_loss_ = standing.loss;
    best_ = tree_->steps;
  }
  return standing;
}

/// Between equal streams of rate r, a wait of w loses 1 / (1 + 2rw) of the ebits and adds about fade × w / 2 of dirt.
void Pacer::guess_waits() {
  std::vector<Step>& steps = tree_->steps;
  const double werner = steps.back().werner;
  const double inputs = static_cast<double>(steps.size()) - 1;
  const double dirt_price =
      grading_->rules().seeks_key ? grading_->worth_slope(werner) / tree_->worth : kTasteForFidelity;
  // The room is found with every source at its cleanest.
  std::vector<double> werners;
  for (int index = 0; index < std::ssize(steps); ++index) {
    const Step& step = steps[index];
    const double factor = timed_.stage(index).factor;
    if (step.first < 0) werners.push_back(timed_.curve(step).cleanest().werner);
    if (step.purifies()) werners.push_back(factor * optics::purified(werners[step.first], werners[step.first]).werner);
    if (step.second >= 0) werners.push_back(factor * werners[step.first] * werners[step.second]);
  }
  room_ = std::log(werners.back() / grading_->least_of_worth());
  if (!(room_ > 1e-9)) room_ = 0;

  timed_.work_out(tariff_ == nullptr);
  for (int index = 0; index < std::ssize(steps); ++index) {
    Step& step = steps[index];
    const auto choose = [&](int input, double rate) {
      const double fade = timed_.stage(input).wait.fade;
      const double best = (std::sqrt(1 + 16 * rate / (dirt_price * fade)) - 1) / (4 * rate);
      steps[input].wait = fade > 0
                              ? std::min({best > 0 ? best : kInfinity, 2 / (dirt_price * fade), room_ / fade / inputs,
                                          optics::kLongestQueue / rate, timed_.longest_wait(input)})
                              : kInfinity;
      timed_.work_out_from(input);
    };
    if (step.purifies()) choose(step.first, timed_.stream(step.first).rate);
    if (step.second < 0) continue;
    const double rate = std::max(timed_.stream(step.first).rate, timed_.stream(step.second).rate);
    choose(step.first, rate);
    choose(step.second, rate);
  }
}

void Pacer::back_off(bool is_whole) {
  const std::vector<Step> start = tree_->steps;
  double last = kInfinity;
  for (const double factor : {1.0, 0.997, 0.99, 0.96, 0.85, 0.6, 0.3, 0.1, 1e-2, 1e-3, 1e-5, 1e-8}) {
    for (std::size_t index = 0; index < start.size(); ++index) {
      tree_->steps[index].wait = start[index].wait * factor;
      tree_->steps[index].link_rate = start[index].link_rate * factor;
    }
    timed_.work_out(is_whole);
    const double loss = judge().loss;
    if (timed_.worth() > 0 && (!grading_->rules().seeks_key || loss >= std::exchange(last, loss))) return;
  }
}

std::vector<Pacer::Knob> Pacer::list_knobs() const {
  // How far a knob may be turned down from the first guess, or a wait up.
  constexpr double kRange = 1e6;
  std::vector<Knob> knobs;
  const auto add = [&](int step, double Step::*member, double low, double high) {
    if (low > 0 && low < high) knobs.push_back({step, member, std::log(low), std::log(high)});
  };
  for (int index = 0; index + 1 < std::ssize(tree_->steps); ++index) {
    const Step& step = tree_->steps[index];
    const Stage& next = timed_.stage(timed_.stage(index).next);
    const double fade = timed_.stage(index).wait.fade;
    // A floor is held to the longer fading of a swap's two inputs, so one knob serves both.
    const bool is_tied = grading_->rules().floor && next.second >= 0;
    double longest = timed_.longest_wait(index);
    if (is_tied)
      longest = std::max(longest, timed_.longest_wait(next.second) * timed_.stage(next.second).wait.fade / fade);
    if (fade > 0 && (!is_tied || index == next.first))
      add(index, &Step::wait, step.wait / kRange, std::min(longest, step.wait * kRange));
    if (step.first >= 0) continue;
    const optics::PowerCurve& curve = timed_.curve(step);
    if (curve.is_adjustable() && room_ > 0)
      add(index, &Step::link_rate, std::max(curve.cleanest().rate, step.link_rate / kRange), curve.widest().rate);
    if (tariff_ != nullptr) add(index, &Step::share, std::max(step.share / kRange, 1 / timed_.modes(step)), 1);
  }
  if (tariff_ != nullptr && !timed_.waiting().sizes.empty())
    add(static_cast<int>(tree_->steps.size()) - 1, &Step::places, 1, most_places_);
  return knobs;
}

void Pacer::turn(const Knob& knob, double position) {
  Step& step = tree_->steps[knob.step];
  step.*knob.member = std::exp(position);
  const Stage& stage = timed_.stage(knob.step);
  if (const int other = knob.member == &Step::wait && grading_->rules().floor ? timed_.stage(stage.next).second : -1;
      other >= 0) {
    tree_->steps[other].wait = step.wait * stage.wait.fade / timed_.stage(other).wait.fade;
    timed_.work_out_from(other);
  }
  timed_.work_out_from(knob.step);
}

void Pacer::search() {
  constexpr double kNudge = 1e-6;
  const std::vector<Knob> knobs = list_knobs();
  if (knobs.empty()) return;
  std::vector<double> start;
  std::vector<double> low;
  std::vector<double> high;
  for (const Knob& knob : knobs) {
    start.push_back(std::clamp(std::log(tree_->steps[knob.step].*knob.member), knob.low, knob.high));
    low.push_back(knob.low);
    high.push_back(knob.high);
  }
  timed_.work_out(tariff_ == nullptr);
  // The solver asks for the excess straight after the loss, at the same point.
  Standing here;
  std::vector<double> excess_slopes(knobs.size());
  const auto loss = [&](const double* point, double* slopes) {
    for (std::size_t index = 0; index < knobs.size(); ++index) turn(knobs[index], point[index]);
    here = judge();
    for (std::size_t index = 0; index < knobs.size() && slopes != nullptr; ++index) {
      const double nudge = point[index] + kNudge < knobs[index].high ? kNudge : -kNudge;
      turn(knobs[index], point[index] + nudge);
      const Standing there = judge();
      slopes[index] = (there.loss - here.loss) / nudge;
      excess_slopes[index] = (there.excess - here.excess) / nudge;
      turn(knobs[index], point[index]);
    }
    work_ += 1000 + 10 * std::pow(knobs.size(), 3);
    return here.loss;
  };
  const auto excess = [&](const double* /*point*/, double* slopes) {
    if (slopes != nullptr) std::ranges::copy(excess_slopes, slopes);
    return here.excess;
  };
  minimise(loss, excess, start, low, high);
}

void Pacer::pace(double least_loss, double useful_loss, const SwapTree* before) {
  if (!grading_->rules().seeks_key) least_loss -= kTasteForFidelity * std::log(tree_->steps.back().werner);
  guess_waits();
  const auto trim_places = [&] {
    double& places = tree_->steps.back().places;
    places = std::min(std::ceil(places - 0.01), timed_.places_needed());
  };
  if (tariff_ != nullptr) trim_places();
  back_off(tariff_ == nullptr);
  if (before != nullptr) {
    tree_->steps = before->steps;
    timed_.work_out(false);
    judge();
  }
  if (best_.empty()) {
    tree_->worth = 0;
    return;
  }
  tree_->steps = best_;
  if (best_loss_ > least_loss + kSlightLoss && best_loss_ < useful_loss + kMostGain) search();
  tree_->steps = best_;
  if (tariff_ != nullptr) {
    // A tree takes its turn as fast as it can, and modes come whole.
    const double largest = std::ranges::max(best_, {}, &Step::share).share;
    for (Step& step : tree_->steps) {
      if (step.first >= 0) continue;
      const double modes = timed_.modes(step);
      step.share /= largest;
      if (modes < kInfinity) step.share = std::max(1.0, std::ceil(step.share * modes - 0.01)) / modes;
    }
  }
  if (!timed_.waiting().sizes.empty()) {
    timed_.work_out(false);
    trim_places();
  }
  timed_.work_out(true);
  if (timed_.worth() == 0) back_off(true);
  timed_.write_back();
}

double Pacer::cheapen(const Tariff& tariff, const SwapTree& before, double limit) {
  tariff_ = tree_->cost > 0 ? &tariff : nullptr;
  for_each_memory(*tree_, timed_.waiting(), [&](int station, double /*share*/) {
    most_places_ = std::max(most_places_, timed_.waiting().sizes[station]);
  });
  tree_->steps.back().places = std::max(1.0, most_places_);
  double longest = 0;
  for (const Step& step : tree_->steps) longest = std::max(longest, step.first < 0 ? step.link_time() : 0);
  for (Step& step : tree_->steps) {
    if (step.first >= 0) continue;
    // A link that costs next to nothing is run faster than it must be, so that it keeps no other waiting.
    constexpr double kSlightCost = 1e-3;
    const double for_nothing = kSlightCost * tree_->cost * tree_->worth / longest / tariff.links[step.link];
    const double needed = step.link_time() / longest;
    step.share = std::min(1.0, std::max({needed, tariff.ebit > 0 ? 0 : for_nothing, 1 / timed_.modes(step)}));
    if (tariff_ == nullptr) step.share = 1;
  }
  pace(std::log(tree_->cost), std::log(limit), before.pace > 0 && before.worth > 0 ? &before : nullptr);
  return tree_->cost = tree_->worth > 0 ? (tariff_ != nullptr ? cost() / tree_->worth : 0) : kInfinity;
}

double Pacer::fill(std::span<const double> times, double most, double to_beat) {
  for (Step& step : tree_->steps) step.share = step.first < 0 ? std::min(1.0, times[step.link]) : 0;
  pace(-std::log(most), -std::log(to_beat), nullptr);
  return tree_->worth * tree_->pace;
}

}  // namespace quesat::distribution
