#pragma once

#include <deque>

#include "planning/intervals.h"
#include "planning/planner.h"

namespace quesat::planning {

/// Follows a bold planner, and falls back on a safe one wherever that is needed for the run to end no worse than the
/// safe one's would, by the objective and under a clear sky.
///
/// Each plans the whole run by itself. A change of sides at the start of a planning period costs at most what the new
/// side makes while its lightpaths are set up again. So the bold side is followed only while its lead would pay for
/// that.
class NeverWorse : public LightpathPlanner {
 public:
  /// The safe planner is the one that these settings name.
  NeverWorse(const Inputs& inputs, std::unique_ptr<LightpathPlanner> bold, Settings::Lightpaths safe_lightpaths,
             Settings::Planner safe_planner);

  PeriodPlan plan(SlotSpan period) override;
  void summarise(Summary& summary) const override;

 private:
  struct Period {
    SlotSpan slots;
    PeriodPlan plan;
    std::vector<Interval> intervals;
    /// What it adds to the value of stage one.
    double stage_one_value = 0;
  };
  struct Side {
    std::unique_ptr<LightpathPlanner> planner;
    std::optional<IntervalSource> source;
    /// Planned and not yet decided on.
    std::deque<Period> periods;
    /// Begun in earlier periods.
    std::vector<Lightpath> standing;
    double stage_one_value = 0;
  };

  void open(Side& side);
  void plan_next_period();
  /// Which number stands for the objective: a quick one that is no more, the true one, or a quick one that is no less.
  enum class Score { low, exact, high };
  /// Summed over the intervals that begin before `end`. It may stop once the sum has reached `enough`.
  [[nodiscard]] double score(Score kind, const Period& period, int end, double enough) const;
  [[nodiscard]] double score_each(Score kind, std::span<const Interval> intervals) const;
  [[nodiscard]] double cost_of_joining(Score kind, const Period& period) const;
  /// Whether the bold side's next period keeps a lead, which is then noted.
  bool keeps_lead(Score of_bold, Score of_safe);
  Side& choose_side();
  void change_to(const Side& side, int slot, std::vector<Lightpath>& begun);
  void decide_next();

  Inputs inputs_;
  Settings::Lightpaths safe_lightpaths_;
  Settings::Planner safe_planner_;
  Trunks safe_trunks_;
  Side bold_;
  Side safe_;

  const Side* followed_ = nullptr;
  int planned_until_ = 0;
  int decided_until_ = 0;
  /// What has been followed is at least this far ahead of the safe side.
  double lead_ = 0;
  /// Decided on and not yet handed over.
  std::vector<Lightpath> decided_;
  bool has_fallen_back_ = false;
  double stage_one_value_ = 0;
};

}  // namespace quesat::planning
