#include "planning/joint/branch_and_bound.h"

#include <algorithm>
#include <map>

namespace quesat::planning::joint {
namespace {

/// A node that cannot beat the best by this share is dropped.
constexpr double kCloseEnough = 0.004;
constexpr std::size_t kMostCuts = 24;
/// Powers take many steps to settle, and the proof is no finer than this for a long chain.
constexpr double kGradedGap = 0.02;

/// A link that takes x ebits a slot from lightpaths needs at least x / (its best rate) of them. Where a fibre gives
/// much of x that says little, and the link is left out.
distribution::StationLimits limits_of(const Hardware& hardware, const PairTable<double>& single_rates,
                                      const PairTable<double>& rates) {
  distribution::StationLimits limits{.charges = PairTable<double>(hardware.stations())};
  bool can_bind = false;
  for (StationId station{0}; station < hardware.stations(); ++station) {
    double most =
        std::min<double>(hardware.receivers, static_cast<double>(hardware.lens_sets) * hardware.telescopes[station]);
    double wanted = 0;
    for (StationId other{0}; other < hardware.stations(); ++other) {
      const double single = single_rates(station, other);
      if (single < 1e-100 || hardware.fibre_rate(station, other) > 0.2 * single) continue;
      limits.charges.set(station, other, 1 / single);
      most += hardware.fibre_rate(station, other) / single;
      wanted += rates(station, other) / single;
    }
    limits.most.push_back(most);
    can_bind = can_bind || wanted > most * (1 + 1e-9);
  }
  return can_bind ? limits : distribution::StationLimits();
}

}  // namespace

std::vector<PairRate> routable_demands(const Scene& scene, std::vector<PairRate> demands) {
  for (std::size_t pair = 0; pair < demands.size(); ++pair) {
    if (!scene.routable[pair]) demands[pair].rate = 0;
  }
  return demands;
}

BranchAndBound::BranchAndBound(const Hardware& hardware, const Scene& scene, const Reach& reach,
                               distribution::TreeProgram& swaps, distribution::Start& start, Work most_work)
    : hardware_(&hardware),
      reach_(&reach),
      swaps_(&swaps),
      start_(&start),
      most_work_(most_work),
      work_before_(swaps.work()),
      choices_(hardware.architecture->choices(hardware, scene, reach)),
      root_(choices_->at_root()),
      root_supply_(0) {
  choices_->keeps_to_stops =
      100.0 * reach.size() * reach.size() * static_cast<double>(scene.demands.size()) < most_work;
  root_supply_ = choices_->best_links(root_);
  limits_ = limits_of(hardware, choices_->best_single_rates(), root_supply_.rates());
  swaps.set_supply(root_supply_, &start);
}

std::vector<bool> BranchAndBound::find_routes(const Scene& scene, Objective objective) {
  const distribution::Waiting* waiting = hardware_->swap_rules.waiting.get();
  // The bound's own program sees no memory that is too small for a chain.
  const bool may_lack_room = waiting != nullptr && (!waiting->sizes.empty() || waiting->messages);
  if (objective == hardware_->swap_rules.objective && !(may_lack_room && distribution::seeks_common_share(objective)))
    return swaps_->find_routes();
  distribution::Rules rules = hardware_->swap_rules;
  rules.objective = objective;
  distribution::TreeProgram program(rules, scene.demands);
  program.set_supply(root_supply_);
  return program.find_routes();
}

double BranchAndBound::enough() const {
  return best_.value * (1 + (hardware_->is_perfect() ? kCloseEnough : kGradedGap));
}

std::pair<double, double> BranchAndBound::search(double root_bound, double likely_bound) {
  std::multimap<double, std::pair<double, Decisions>, std::greater<>> open{{likely_bound, {root_bound, root_}}};
  std::pair<double, double> left{0, 0};
  const auto leave = [&](double bound, double likely) {
    left = {std::max(left.first, bound), std::max(left.second, likely)};
  };
  while (!open.empty() && open.begin()->first > enough() && work() < most_work_) {
    auto node = open.extract(open.begin());
    double likely = node.key();
    auto& [bound, decisions] = node.mapped();
    int choice = visit(decisions, bound, likely);
    for (; choice >= 0; choice = visit(decisions, bound, likely)) {
      open.emplace(likely, node.mapped())->second.second[choice] = Decision::refused;
      choices_->take(choice, decisions);
      if (work() > 2 * most_work_) break;
    }
    leave(bound, likely);
  }
  for (const auto& [likely, node] : open) leave(node.first, likely);
  // For the options that cuts have refused.
  leave(cuts_.empty() ? 0 : enough(), best_.value);
  return left;
}

int BranchAndBound::visit(Decisions& decisions, double& bound, double& likely_bound) {
  Supply supply(0);
  for (std::optional<Decisions> before; before != decisions;) {
    before = decisions;
    supply = choices_->best_links(decisions);
    for (auto cut = cuts_.begin(); cut != cuts_.end() && before == decisions; ++cut) {
      likely_bound = bound = std::min(bound, choices_->narrow(*cut, enough(), decisions));
      if (bound > enough()) continue;
      std::rotate(cuts_.begin(), cut, cut + 1);
      return -1;
    }
  }
  swaps_->set_supply(supply);
  const distribution::Solution result =
      swaps_->solve_within({hardware_->is_perfect() ? 1e-3 : kGradedGap / 2, enough(), most_work_ / 4, true});
  bound = result.is_hopeless ? 0 : std::min(bound, result.bound);
  likely_bound = result.cut_off > 0 ? 0 : std::min(likely_bound, result.likely_bound);
  if (Cut cut = swaps_->cut(); cut.constant < kInfinity && result.cut_off == 0) {
    cuts_.push_front(std::move(cut));
    if (cuts_.size() > kMostCuts) cuts_.pop_back();
  }
  if (likely_bound <= enough()) return -1;
  const Usage usage = swaps_->usage();
  const int choice = choices_->choose(decisions, usage);
  if (choice < 0 && result.value > best_.value) {
    best_ = {0, 0, choices_->lightpaths(decisions, usage), result.value};
    carried_ = usage.carried;
  }
  return choice;
}

Relaxed BranchAndBound::run(Objective objective, std::span<const PairRate> demands) {
  // One dive takes about a solve for each station. With no time for that the bound is loose anyway.
  const double stations = hardware_->stations();
  const bool has_time =
      (choices_->work + 100 * stations * stations + 10 * stations * stations * stations) * stations / 2 < most_work_;
  swaps_->pose(objective, demands, limits_);
  const distribution::Solution at_root =
      swaps_->solve_within({.gap = hardware_->is_perfect() ? (has_time ? 1e-3 : 1e-2) : kGradedGap,
                            .most_work = most_work_ / 4,
                            .seeks_proof = true});
  *start_ = swaps_->start();

  // Every ebit delivered comes from at least one that a link made.
  double all_links = 0;
  for (int station = 0; station < hardware_->stations(); ++station) {
    for (const double rate : root_supply_.rates().row(station)) all_links += rate / 2;
  }
  double asked = 0;
  for (const PairRate& pair : demands) asked += pair.rate;
  if (distribution::seeks_common_share(objective)) all_links = asked > 0 ? all_links / asked : kInfinity;
  std::pair<double, double> bounds{at_root.is_hopeless ? 0 : std::min(at_root.bound, all_links), 0};
  bounds.second = std::min(bounds.first, at_root.likely_bound);
  if (has_time) bounds = std::min(bounds, search(bounds.first, bounds.second));
  best_.bound = std::min(bounds.first * (1 + kLossRoundOff), swaps_->ceiling());
  best_.likely_bound = std::min(best_.bound, bounds.second);
  std::ranges::stable_sort(best_.lightpaths, std::greater(), [&](std::pair<int, int> options) {
    return carried_((*reach_)[options.first].station, (*reach_)[options.second].station);
  });
  return best_;
}

std::vector<double> BranchAndBound::bound_each(std::span<const PairRate> demands, double most) {
  const Work deadline = work() + most_work_;
  distribution::TreeProgram alone(hardware_->swap_rules.with_free_waiting(), demands);
  std::vector<double> bounds(demands.size(), most);
  for (std::size_t pair = 0; pair < demands.size() && work() + alone.work() < deadline; ++pair) {
    if (demands[pair].rate == 0) continue;
    std::vector<PairRate> own(demands.size());
    own[pair] = demands[pair];
    alone.set_supply(root_supply_);
    alone.pose(Objective::demand, own, limits_);
    const double bound =
        alone.solve_within({.gap = kGradedGap, .most_work = most_work_ / 4, .seeks_proof = true}).bound;
    bounds[pair] = std::min(most, bound * (1 + kLossRoundOff));
  }
  return bounds;
}

}  // namespace quesat::planning::joint
