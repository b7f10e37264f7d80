#include "study/design/search.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <set>

#include "core/random.h"
#include "core/range.h"

namespace quesat::study {
namespace {

/// More has hurt if it lowers the score by this much.
constexpr double kClearLoss = 0.2;
/// Even a design that saves nothing is worth this much to try, as it may rule others out.
constexpr double kLeastSaving = 0.05;
constexpr std::size_t kMostCandidates = 1500;

}  // namespace

Search::Search(std::vector<Axis> axes, std::vector<double> costs, Compare compare)
    : axes_(std::move(axes)),
      costs_(std::move(costs)),
      strides_(axes_.size(), 1),
      compare_(std::move(compare)),
      open_(costs_.size()) {
  for (std::size_t axis = axes_.size(); axis-- > 1;) strides_[axis - 1] = strides_[axis] * axes_[axis].size;
  for (const Axis& axis : axes_) {
    std::vector<std::size_t>& order = ascending_.emplace_back(axis.size);
    std::iota(order.begin(), order.end(), 0);
    if (!axis.places.empty()) std::ranges::sort(order, {}, [&](std::size_t value) { return axis.places[value]; });
    std::vector<std::size_t>& ranks = ranks_.emplace_back(axis.size);
    for (std::size_t rank = 0; rank < axis.size; ++rank) ranks[order[rank]] = rank;
  }
  std::iota(open_.begin(), open_.end(), 0);
}

Point Search::point(std::size_t design) const {
  Point point(axes_.size());
  for (std::size_t axis = 0; axis < axes_.size(); ++axis) point[axis] = design / strides_[axis] % axes_[axis].size;
  return point;
}

bool Search::is_trusted(std::size_t axis) const {
  return axes_[axis].helps && std::ranges::count(distrusted_, axis) == 0;
}

bool Search::has_less(const Point& a, const Point& b) const {
  for (std::size_t axis = 0; axis < axes_.size(); ++axis) {
    if (a[axis] != b[axis] && (!is_trusted(axis) || ranks_[axis][a[axis]] > ranks_[axis][b[axis]])) return false;
  }
  return true;
}

std::optional<std::size_t> Search::step(std::size_t design, std::size_t axis, int by) const {
  const std::size_t value = design / strides_[axis] % axes_[axis].size;
  const std::size_t rank = ranks_[axis][value] + by;
  if (rank >= axes_[axis].size) return std::nullopt;
  return design - value * strides_[axis] + ascending_[axis][rank] * strides_[axis];
}

bool Search::find_contradictions(std::size_t design) {
  const std::size_t known = distrusted_.size();
  for (const auto& [other, other_score] : scores_) {
    const auto [lesser, greater] =
        has_less(point(design), point(other)) ? std::pair(design, other) : std::pair(other, design);
    if (!other_score || !has_less(point(lesser), point(greater))) continue;
    const auto [high, low] = compare_(lesser, greater);
    // Among designs that give next to nothing, the order is chance.
    if (!(high >= 0 && low < -kNoise) && !(high - low > kClearLoss && high > -3)) continue;
    for (std::size_t axis = 0; axis < axes_.size(); ++axis) {
      if (point(lesser)[axis] != point(greater)[axis]) distrusted_.push_back(axis);
    }
  }
  return distrusted_.size() > known;
}

void Search::rule_out(std::size_t failed) {
  const Point top = point(failed);
  std::erase_if(open_, [&](std::size_t design) {
    for (std::size_t axis = 0; axis < axes_.size(); ++axis) {
      const std::size_t value = design / strides_[axis] % axes_[axis].size;
      if (value != top[axis] && (!is_trusted(axis) || ranks_[axis][value] > ranks_[axis][top[axis]])) return false;
    }
    return true;
  });
}

void Search::record(std::size_t design, std::optional<Score> score) {
  const bool is_revised = scores_.erase(design) > 0;
  const bool starts_again = (score && find_contradictions(design)) || is_revised;
  scores_[design] = score ? std::optional(score->all) : std::nullopt;
  too_weak_.erase(design);
  if (score && score->capacity < -kNoise) too_weak_.insert(design);
  best_.reset();
  for (const auto& [measured, its_score] : scores_) {
    if (its_score >= 0.0 && is_cheaper(measured)) best_ = measured;
  }
  if (starts_again) {
    open_.resize(costs_.size());
    std::iota(open_.begin(), open_.end(), 0);
  }
  std::erase_if(open_, [&](std::size_t other) {
    return !is_cheaper(other) || other == design || (starts_again && scores_.contains(other));
  });
  for (const std::size_t failed : too_weak_) {
    if (starts_again || failed == design) rule_out(failed);
  }
}

std::optional<std::size_t> Search::nearest() const {
  const auto found = std::ranges::max_element(
      scores_, {}, [&](const auto& entry) { return std::pair(entry.second, -costs_[entry.first]); });
  return found != scores_.end() && found->second ? std::optional(found->first) : std::nullopt;
}

std::size_t Search::unmeasured() const {
  const auto is_measured = [&](const auto& entry) { return entry.second && is_cheaper(entry.first); };
  return std::ranges::count_if(costs_, [&](double cost) { return !best_ || cost < costs_[*best_]; }) -
         std::ranges::count_if(scores_, is_measured);
}

/// All that are open; or, if those are many, a random few, and those near the designs that did best for their cost.
std::vector<std::size_t> Search::candidates() const {
  if (open_.size() <= kMostCandidates) return open_;
  RandomStream random(scores_.size(), "designs");
  const auto below = [&](std::size_t count) {
    return static_cast<std::size_t>(random.uniform() * static_cast<double>(count));
  };
  const auto is_open = [&](std::optional<std::size_t> design) {
    return design && std::ranges::binary_search(open_, *design);
  };
  std::vector<std::pair<double, std::size_t>> leaders;
  for (const auto& [design, score] : scores_) {
    if (score) leaders.emplace_back(best_ && *score >= 0 ? costs_[design] / costs_[*best_] - 1 : -*score, design);
  }
  std::ranges::sort(leaders);
  std::set<std::size_t> chosen;
  for (std::size_t draw = 0; draw < 10 * kMostCandidates && chosen.size() < kMostCandidates; ++draw) {
    std::size_t design = open_[below(open_.size())];
    if (!leaders.empty() && draw % 4 != 0) {
      design = leaders[below(std::min<std::size_t>(leaders.size(), 12))].second;
      for (std::size_t steps = 1 + below(6); steps > 0; --steps)
        design = step(design, below(axes_.size()), random.uniform() < 0.5 ? -1 : 1).value_or(design);
    }
    if (!is_open(design)) continue;
    // As much as can be had of what helps is the likeliest to pass, and rules out the most if it fails.
    for (std::size_t tries = draw % 8 < 4 ? 0 : 8 * axes_.size(); tries > 0; --tries) {
      const std::size_t axis = below(axes_.size());
      if (const auto more = step(design, axis, 1); is_trusted(axis) && is_open(more)) design = *more;
    }
    chosen.insert(design);
  }
  return {chosen.begin(), chosen.end()};
}

/// With nothing open, the assumption is tried where it matters most: one step under the best, or the nearest.
std::vector<std::size_t> Search::probes() const {
  std::vector<std::size_t> found;
  const std::optional<std::size_t> leader = best_ ? best_ : nearest();
  for (std::size_t axis = 0; leader && axis < axes_.size(); ++axis) {
    const std::optional<std::size_t> less = is_trusted(axis) ? step(*leader, axis, -1) : std::nullopt;
    if (less && !scores_.contains(*less) && is_cheaper(*less)) found.push_back(*less);
  }
  return found;
}

std::vector<std::size_t> Search::next(std::size_t count) const {
  std::vector<std::size_t> chosen = open_.empty() ? probes() : candidates();
  std::vector<Point> points;
  std::vector<double> scores;
  double least = -1;
  for (const auto& [design, score] : scores_) least = std::min(least, score > -kInfinity ? *score : 0);
  for (const auto& [design, score] : scores_) {
    if (!score) continue;
    points.push_back(point(design));
    // Rates can fall by hundreds of decibels, and it is the region near the requirement that matters.
    scores.push_back(std::asinh(std::max(*score, 2 * least - 3)));
  }
  std::vector<std::pair<double, std::size_t>> ranked;
  if (points.empty()) {
    std::ranges::stable_sort(chosen, {}, [&](std::size_t design) { return costs_[design]; });
    for (std::size_t place = 0; place < chosen.size(); ++place)
      ranked.emplace_back(std::abs(static_cast<double>(place) - 0.6 * static_cast<double>(chosen.size())),
                          chosen[place]);
  } else {
    const Surrogate surrogate(axes_, points, scores);
    const double dearest = best_ ? costs_[*best_] : 3 * std::ranges::max(costs_);
    for (const std::size_t design : chosen) {
      const auto [mean, deviation] = surrogate.guess(point(design));
      // A logistic chance, whose long tail allows for a surrogate that is wrong.
      const double log_chance = -std::log1p(std::exp(std::min(700.0, -1.7 * mean / deviation)));
      const double saving = kLeastSaving + (costs_[design] > 0 ? std::log(dearest / costs_[design]) : 10);
      ranked.emplace_back(-log_chance - std::log(saving), design);
    }
  }
  std::ranges::sort(ranked);
  chosen.clear();
  for (const auto& [rank, design] : ranked) {
    // Of two that differ only in what helps, either answer may settle the other.
    const auto is_rival = [&, at = point(design)](std::size_t other) {
      return has_less(at, point(other)) || has_less(point(other), at);
    };
    if (chosen.size() < count && std::ranges::none_of(chosen, is_rival)) chosen.push_back(design);
    if (chosen.size() == count) break;
  }
  return chosen;
}

}  // namespace quesat::study
