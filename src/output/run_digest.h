#pragma once

#include <array>
#include <vector>

#include "engine/observer.h"
#include "formats/text/value.h"
#include "output/binned_series.h"
#include "output/lens_use.h"
#include "output/loss_budgets.h"
#include "output/swap_ways.h"
#include "quesat/summary.h"
#include "world/world.h"

namespace quesat::output {

/// Keeps as much of a run as its report can show, in a bounded size however long the run is.
class RunDigest : public engine::Observer {
 public:
  /// The world must outlive it.
  explicit RunDigest(const world::World& world);

  void on_lightpath(const planning::Lightpath& lightpath) override;
  void on_interval(const planning::Interval& interval, const DistributionPlan& plan) override;
  void on_slot(const engine::SlotOutcome& outcome) override;

  /// What web/src/data.ts calls RunData.
  [[nodiscard]] formats::Value page_data(Summary summary) const;

 private:
  struct PairTrace {
    std::vector<double> asked;
    std::vector<double> planned;
    /// The bits planned in each bin, if key is asked for.
    std::vector<double> key;
    formats::Value::List ways;
  };

  [[nodiscard]] bool shows(const planning::Lightpath& lightpath) const;
  [[nodiscard]] formats::Value positions_of(const std::vector<SatelliteId>& satellites) const;
  formats::Value way_record(const SwapWays::Way& way, const planning::Interval& interval);
  [[nodiscard]] formats::Value pair_record(int pair) const;

  const world::World* world_;
  network::Clock clock_;
  const world::Ground* ground_;
  std::span<const SatelliteId> flown_;
  std::span<const network::StationPair> ends_;
  /// Only once they are needed.
  std::optional<PairTable<double>> fibre_rates_;
  int slots_per_bin_;
  /// In the order of kSeriesNames.
  std::array<BinnedSeries, 7> series_;
  LensUse lens_use_;
  LossBudgets budgets_;
  std::vector<PairTrace> pairs_;
  int slots_per_pair_bin_;
  /// Only lightpaths that stand at a frame are kept, and frames are spaced out when those are too many.
  int slots_per_frame_;
  std::vector<planning::Lightpath> lightpaths_;
  std::size_t numbers_kept_ = 0;
};

}  // namespace quesat::output
