#pragma once

#include <functional>
#include <optional>
#include <span>
#include <vector>

#include "study/design/race.h"
#include "study/design/search.h"
#include "study/design/trial.h"

namespace quesat::study {

/// Decides which draws a design must be run on, and what their results say. A step that lacks some runs asks for them
/// and returns false, and is then called again.
class Judge {
 public:
  /// The outcomes of these draws; or nothing until they have all been run.
  using Run = std::function<std::optional<Outcomes>(const Trial&, std::span<const Draw>)>;

  /// The study and the brief must outlive it.
  Judge(const Study& study, const Brief& brief, Run run);

  /// Gives it its metrics and its score. Where a chance is required, a pass stands only until the design is promoted;
  /// it must then win its race and be confirmed on fresh draws.
  bool try_out(Trial& trial);
  /// Whether a design that leads should be promoted.
  [[nodiscard]] bool needs_more_draws(const Trial& trial) const;
  [[nodiscard]] std::optional<Search::Score> score_of(const Trial& trial) const;
  [[nodiscard]] std::pair<double, double> compare(const Trial& first, const Trial& second) const;

  /// On other seeds; and with `is_shifted`, at other start times too.
  [[nodiscard]] std::optional<Check> check(const Trial& trial, bool is_shifted) const {
    return check_on(count_of_checks(is_shifted), trial, is_shifted);
  }
  /// Whether the study draws nothing itself, and has no file that is tied to its dates.
  [[nodiscard]] bool should_shift(const Trial& trial) const;
  bool find_margin(Trial& trial) const;
  /// The draw of the search whose score is nearest to the median of all that the design has had.
  [[nodiscard]] Draw typical_draw(const Trial& trial) const;

 private:
  /// The requirements that must hold together in a share of the draws.
  struct Level {
    double chance = 0;
    std::vector<Requirement> requirements;
  };

  [[nodiscard]] Draw draw_at(int position) const;
  /// How many of the first draws its means are judged on.
  [[nodiscard]] int draws_for_means(const Trial& trial) const;
  bool run_draws(Trial& trial, std::span<const int> positions) const;
  [[nodiscard]] Race::Verdict verdict(const Trial& trial, const Level& level) const;
  /// None once there is a verdict, or an unpromoted design has shown promise.
  [[nodiscard]] std::vector<int> next_draws(const Trial& trial) const;
  [[nodiscard]] int count_of_checks(bool is_shifted) const;
  [[nodiscard]] std::optional<Check> check_on(int count, const Trial& trial, bool is_shifted) const;
  /// Of the fresh draws so far, as if it would pass the rest.
  [[nodiscard]] bool is_confirmed(const Trial& trial, const Level& level) const;
  /// Runs the fresh draws a few at a time, until all are done or too many have failed.
  bool confirm(Trial& trial) const;
  [[nodiscard]] double score_against(const Trial& trial, bool capacity_only) const;
  /// Nothing until its runs are done.
  [[nodiscard]] std::optional<bool> passes_with(const Trial& trial, double more_loss_db) const;

  const Study* study_;
  const Brief* brief_;
  Run run_;
  std::vector<Requirement> of_means_;
  /// The lowest chance first, which has every requirement with a chance.
  std::vector<Level> levels_;
  /// The first draws, the hardest first, as the longest race so far found them.
  std::vector<int> hardest_;
};

}  // namespace quesat::study
