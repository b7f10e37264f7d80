#include "scenario/epochs.h"

#include <algorithm>
#include <functional>

namespace quesat {

EpochSource::EpochSource(const World& world, Provisioner& provisioner)
    : world_(&world), provisioner_(&provisioner), demand_(std::make_shared<DemandPeriod>()) {}

EpochBatch EpochSource::next_batch() {
  // Each batch's first plan starts cold, so longer batches save work; shorter ones share it among threads.
  constexpr std::size_t kMostEpochs = 64;
  EpochBatch batch;
  if (now_ == world_->clock.slots) return batch;
  if (now_ == planned_until_) {
    const SlotSpan period = world_->clock.period_of(now_, world_->settings.planner.period_s);
    planned_until_ = period.end;
    batch.new_lightpaths = provisioner_->plan(period);
    for (const StandingLightpath& path : batch.new_lightpaths) waiting_.emplace_back(path).satellites = {};
    std::ranges::stable_sort(waiting_, std::greater(), &StandingLightpath::lit_from);
  }
  while (now_ < planned_until_ && batch.epochs.size() < kMostEpochs) batch.epochs.push_back(next_epoch());
  return batch;
}

Epoch EpochSource::next_epoch() {
  if (now_ == demand_->slots.end)
    demand_ = std::make_shared<DemandPeriod>(next_demand_period(world_->demand, world_->clock, *demand_));
  std::erase_if(lit_, [&](const StandingLightpath& path) { return path.slots.end <= now_; });
  for (; !waiting_.empty() && waiting_.back().lit_from <= now_; waiting_.pop_back()) lit_.push_back(waiting_.back());

  Epoch epoch{{now_, std::min(planned_until_, demand_->slots.end)}, demand_};
  if (!waiting_.empty()) epoch.slots.end = std::min(epoch.slots.end, waiting_.back().lit_from);
  const auto source_rate = static_cast<double>(world_->settings.lightpaths.source_rate);
  for (const StandingLightpath& path : lit_) {
    epoch.slots.end = std::min(epoch.slots.end, path.slots.end);
    epoch.lightpaths.push_back({path.stations.first, path.stations.second, source_rate, path.survival});
  }
  now_ = epoch.slots.end;
  return epoch;
}

}  // namespace quesat
