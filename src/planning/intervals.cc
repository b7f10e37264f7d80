#include "planning/intervals.h"

#include <algorithm>
#include <functional>
#include <numeric>

namespace quesat::planning {

AllLinks::AllLinks(const world::Ground& ground, const Interval& interval)
    : links(ground.fibres), qualities(ground.fibre_qualities) {
  links.insert(links.end(), interval.lightpaths.begin(), interval.lightpaths.end());
  qualities.insert(qualities.end(), interval.qualities.begin(), interval.qualities.end());
}

IntervalSource::IntervalSource(const Inputs& inputs, Timing timing, Supplier supplier)
    : IntervalSource(inputs.clock, inputs.demand, timing, inputs.source_rate(), std::move(supplier),
                     inputs.links.is_ideal() ? std::nullopt : std::optional(LinkModel(inputs))) {}

IntervalSource::IntervalSource(const network::Clock& clock, const network::DemandModel& demand, Timing timing,
                               double source_rate, Supplier supplier, std::optional<LinkModel> links)
    : clock_(clock),
      model_(&demand),
      timing_(timing),
      source_rate_(source_rate),
      supplier_(std::move(supplier)),
      links_(std::move(links)),
      demand_(std::make_shared<network::DemandPeriod>()) {}

IntervalBatch IntervalSource::next_batch() {
  // Each batch's first plan starts cold, so longer batches save work; shorter ones share it among threads.
  constexpr std::size_t kMostIntervals = 64;
  IntervalBatch batch;
  if (now_ == clock_.slots) return batch;
  if (now_ == planned_until_) {
    const SlotSpan period =
        timing_.period_s ? clock_.period_of(SlotId(now_), *timing_.period_s) : SlotSpan{0, clock_.slots};
    planned_until_ = period.end;
    PeriodPlan plan = supplier_(period);
    prospects_.assign(plan.prospects.begin(), plan.prospects.end());
    for (Lightpath& path : plan.lightpaths) {
      const auto& shared = batch.new_lightpaths.emplace_back(std::make_shared<Lightpath>(std::move(path)));
      for (const SlotSpan slots : shared->lit) waiting_.push_back({slots, shared});
    }
    std::ranges::stable_sort(waiting_, std::greater(), [](const Glow& glow) { return glow.slots.start; });
  }
  while (now_ < planned_until_ && batch.intervals.size() < kMostIntervals) batch.intervals.push_back(next_interval());
  return batch;
}

Interval IntervalSource::next_interval() {
  if (now_ == demand_->slots.end)
    demand_ = std::make_shared<network::DemandPeriod>(network::next_demand_period(*model_, clock_, *demand_));
  std::erase_if(lit_, [&](const Glow& glow) { return glow.slots.end <= now_; });
  for (; !waiting_.empty() && waiting_.back().slots.start <= now_; waiting_.pop_back()) lit_.push_back(waiting_.back());

  Interval interval{{now_, std::min(planned_until_, demand_->slots.end)}, demand_};
  int& end = interval.slots.end;
  if (!waiting_.empty()) end = std::min(end, waiting_.back().slots.start);
  if (const auto& replan_s = timing_.replan_s) end = std::min(end, clock_.period_of(SlotId(now_), *replan_s).end);
  for (const auto& [slots, path] : lit_)
    end = std::min(end,
                   timing_.follows_losses && (!path->survival_by_slot.empty() || (links_ && links_->has_light_time()))
                       ? now_ + 1
                       : slots.end);
  if (links_ && !lit_.empty()) end = std::min(end, links_->steady_sky(SlotId(now_)).end);
  while (!prospects_.empty() && prospects_.front().end <= now_) prospects_.pop_front();
  if (!prospects_.empty()) {
    interval.routable = prospects_.front().routable;
    interval.settled = prospects_.front().settled;
    int alike_until = now_;
    for (auto next = prospects_.begin(); next != prospects_.end() && alike_until < end; ++next) {
      if (next->routable != interval.routable || next->settled != interval.settled) break;
      interval.bound = std::min(interval.bound, next->bound);
      alike_until = next->end;
    }
    end = std::min(end, alike_until);
    for (const Glow& glow : lit_) interval.paths.push_back(glow.lightpath);
  }

  for (const auto& [slots, path] : lit_) {
    interval.lightpaths.push_back({path->stations.first, path->stations.second, source_rate_, path->survival});
    if (path->survival_by_slot.empty()) continue;
    const auto first = path->survival_by_slot.begin() + (now_ - path->lit_from);
    const std::vector<double>& part = interval.success_by_slot.emplace_back(first, first + length(interval.slots));
    interval.lightpaths.back().success = std::accumulate(part.begin(), part.end(), 0.0) / length(interval.slots);
  }
  for (std::size_t index = 0; links_ && index < lit_.size(); ++index) {
    const Lightpath& path = *lit_[index].lightpath;
    interval.qualities.push_back(links_->quality_at(sun_, path.stations, path.satellites,
                                                    interval.lightpaths[index].success, clock_.seconds(now_ + end) / 2,
                                                    links_->sun_time_s(SlotId(now_))));
  }
  now_ = end;
  return interval;
}

}  // namespace quesat::planning
