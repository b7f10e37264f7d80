#pragma once

#include <functional>
#include <map>
#include <optional>
#include <set>
#include <vector>

#include "study/design/surrogate.h"

namespace quesat::study {

/// Looks for the cheapest point of a grid whose score is at least 0, in few measurements.
///
/// A design is open while it is cheaper than the best that passed, is unmeasured, and is not ruled out. One that
/// clearly fails rules out those that differ from it only by having less of what helps. Among the open ones, the next
/// is that with the greatest expected saving: its chance of passing, by a Surrogate, times the logarithm of what it
/// would save.
class Search {
 public:
  /// The logarithm of what a design gives over what is required.
  struct Score {
    double all = 0;
    /// Of those requirements that more hardware makes no harder. Only their failure rules other designs out.
    double capacity = 0;
  };
  /// The capacity scores of two designs on the draws that both have had.
  using Compare = std::function<std::pair<double, double>(std::size_t first, std::size_t second)>;

  /// Scores that differ by less could be in either order, by chance.
  static constexpr double kNoise = 0.03;

  /// Designs are numbered with the last axis changing fastest.
  Search(std::vector<Axis> axes, std::vector<double> costs, Compare compare);

  [[nodiscard]] Point point(std::size_t design) const;
  [[nodiscard]] double cost(std::size_t design) const { return costs_[design]; }

  /// Up to `count` designs to measure; none if the search is over.
  [[nodiscard]] std::vector<std::size_t> next(std::size_t count) const;
  /// Nothing if it could not be measured. A later score replaces an earlier.
  void record(std::size_t design, std::optional<Score> score);

  /// The cheapest that passed.
  [[nodiscard]] std::optional<std::size_t> best() const { return best_; }
  /// The one with the highest score.
  [[nodiscard]] std::optional<std::size_t> nearest() const;
  /// How many designs that are cheaper than the best have no score, and how many of those are open.
  [[nodiscard]] std::size_t unmeasured() const;
  [[nodiscard]] std::size_t open() const { return open_.size(); }
  /// The axes on which more was expected to help, and was seen to hurt.
  [[nodiscard]] const std::vector<std::size_t>& distrusted() const { return distrusted_; }

 private:
  [[nodiscard]] bool is_trusted(std::size_t axis) const;
  [[nodiscard]] bool is_cheaper(std::size_t design) const { return !best_ || costs_[design] < costs_[*best_]; }
  /// Whether `a` differs from `b` only by having less of what helps.
  [[nodiscard]] bool has_less(const Point& a, const Point& b) const;
  /// The design with one step more or less on an ordered axis, if there is one.
  [[nodiscard]] std::optional<std::size_t> step(std::size_t design, std::size_t axis, int by) const;
  bool find_contradictions(std::size_t design);
  void rule_out(std::size_t failed);
  [[nodiscard]] std::vector<std::size_t> candidates() const;
  [[nodiscard]] std::vector<std::size_t> probes() const;

  std::vector<Axis> axes_;
  std::vector<double> costs_;
  std::vector<std::size_t> strides_;
  /// By axis: its values from the least to the most, and each value's rank among them.
  std::vector<std::vector<std::size_t>> ascending_;
  std::vector<std::vector<std::size_t>> ranks_;
  std::map<std::size_t, std::optional<double>> scores_;
  std::set<std::size_t> too_weak_;
  Compare compare_;
  std::vector<std::size_t> distrusted_;
  std::optional<std::size_t> best_;
  /// In order.
  std::vector<std::size_t> open_;
};

}  // namespace quesat::study
