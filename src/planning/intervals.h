#pragma once

#include <deque>
#include <functional>
#include <memory>
#include <optional>
#include <vector>

#include "core/range.h"
#include "network/demand.h"
#include "planning/lightpath.h"
#include "planning/link_model.h"
#include "settings/settings.h"

namespace quesat::planning {

/// A stretch in which neither the lit lightpaths nor the demands change, so that one plan of swaps serves it.
struct Interval {
  SlotSpan slots;
  std::shared_ptr<const network::DemandPeriod> demand;
  /// The lit lightpaths.
  std::vector<StationLink> lightpaths;
  /// Under physical optics, each lightpath's survival in each slot; its link has the mean.
  std::vector<std::vector<double>> success_by_slot;
  /// One for each lightpath; none if links are ideal.
  std::vector<optics::LinkQuality> qualities;
  // Only under joint planning: as in a Prospect; and the lightpath of each link.
  std::shared_ptr<const std::vector<bool>> routable;
  double bound = kInfinity;
  std::shared_ptr<const Settlement> settled;
  std::vector<std::shared_ptr<const Lightpath>> paths;
};

/// All that stage two has in an interval: the fibres, and then the lightpaths.
struct AllLinks {
  std::vector<StationLink> links;
  std::vector<optics::LinkQuality> qualities;

  AllLinks(const world::Ground& ground, const Interval& interval);
};

/// Successive intervals, and the lightpaths planned since the batch before.
struct IntervalBatch {
  std::vector<Interval> intervals;
  std::vector<std::shared_ptr<const Lightpath>> new_lightpaths;
};

/// Cuts a run into intervals, asking for lightpaths a planning period at a time.
class IntervalSource {
 public:
  using Supplier = std::function<PeriodPlan(SlotSpan period)>;

  struct Timing {
    /// Of a planning period; the whole run if not set.
    std::optional<double> period_s;
    std::optional<double> replan_s;
    /// Whether to cut at every slot while a lightpath is lit whose loss or light time varies.
    bool follows_losses = false;

    static Timing of(const Settings::Planner& planner) {
      return {planner.period_s, planner.is_joint() ? std::nullopt : planner.replan_s, planner.is_joint()};
    }
  };

  /// The demand must outlive it. Links are ideal unless there is a model of them.
  IntervalSource(const network::Clock& clock, const network::DemandModel& demand, Timing timing, double source_rate,
                 Supplier supplier, std::optional<LinkModel> links = {});
  IntervalSource(const Inputs& inputs, Timing timing, Supplier supplier);

  /// Empty at the end of the run. The batches do not depend on the number of threads.
  IntervalBatch next_batch();

 private:
  /// A stretch in which a lightpath is lit.
  struct Glow {
    SlotSpan slots;
    std::shared_ptr<const Lightpath> lightpath;
  };

  Interval next_interval();

  network::Clock clock_;
  const network::DemandModel* model_;
  Timing timing_;
  double source_rate_;
  Supplier supplier_;
  std::optional<LinkModel> links_;
  orbit::Sun sun_;
  int now_ = 0;
  int planned_until_ = 0;
  std::shared_ptr<const network::DemandPeriod> demand_;
  /// Not yet lit, the next one last.
  std::vector<Glow> waiting_;
  std::vector<Glow> lit_;
  std::deque<Prospect> prospects_;
};

}  // namespace quesat::planning
