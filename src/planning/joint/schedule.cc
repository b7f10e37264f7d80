#include "planning/joint/schedule.h"

#include <algorithm>
#include <utility>

namespace quesat::planning::joint {
namespace {

constexpr int kMostSlotsEarly = 200;

}  // namespace

int Schedule::earliest_start(const Scene& scene, const Lightpath& lightpath) const {
  int earliest = scene.weather_since;
  for (const StationId station : {lightpath.source, lightpath.receiver})
    earliest = std::max(earliest, scene.view_of(station, lightpath.satellite_at(station))->slots.start);
  for (std::size_t i = 1; i < lightpath.satellites.size(); ++i)
    earliest = std::max(
        earliest,
        scene.link_slots[scene.graph->link_between(lightpath.satellites[i - 1], lightpath.satellites[i])].start);
  int start = scene.slot;
  for (auto earlier = recent_.begin(); earlier != recent_.end() && start > earliest && earlier->has_room_for(lightpath);
       ++earlier)
    --start;
  return start;
}

void Schedule::end(planning::Lightpath lightpath) {
  if (lightpath.lit_from >= lightpath.slots.end) return;
  if (survival_varies_) lightpath.set_survival_by_slot(std::move(lightpath.survival_by_slot));
  ended_.push_back(std::move(lightpath));
}

void Schedule::record(const Scene& scene, Layout& layout) {
  for (Lightpath& lightpath : layout.lightpaths()) {
    if (lightpath.number < 0) {
      const int start = earliest_start(scene, lightpath);
      for (int early = 0; early < scene.slot - start; ++early) recent_[early].add(lightpath);
      lightpath.number = numbers_used_++;
      standing_[lightpath.number] = {{lightpath.source, lightpath.receiver},
                                     {start, start},
                                     start + hardware_->dark_slots,
                                     lightpath.satellites,
                                     lightpath.now.survival};
    }
    planning::Lightpath& standing = standing_.at(lightpath.number);
    standing.slots.end = scene.slot + 1;
    if (survival_varies_ && scene.slot >= standing.lit_from)
      standing.survival_by_slot.push_back(lightpath.now.survival);
  }
  recorded_until_ = scene.slot + 1;
  for (auto entry = standing_.begin(); entry != standing_.end();) {
    const auto here = entry++;
    if (here->second.slots.end < recorded_until_) end(std::move(standing_.extract(here).mapped()));
  }
  if (hardware_->dark_slots == 0) return;
  recent_.push_front(layout);
  if (std::ssize(recent_) > std::min(hardware_->dark_slots, kMostSlotsEarly)) recent_.pop_back();
}

void Schedule::end_all() {
  for (auto& [number, lightpath] : std::exchange(standing_, {})) end(std::move(lightpath));
  recent_.clear();
}

bool Schedule::is_settled_before(int slot) const {
  return recorded_until_ - std::ssize(recent_) >= slot &&
         std::ranges::none_of(standing_, [&](const auto& entry) { return entry.second.slots.start < slot; });
}

std::vector<planning::Lightpath> Schedule::take_before(int slot) {
  const auto later = std::stable_partition(ended_.begin(), ended_.end(),
                                           [&](const planning::Lightpath& path) { return path.slots.start < slot; });
  std::vector<planning::Lightpath> taken(std::make_move_iterator(ended_.begin()), std::make_move_iterator(later));
  ended_.erase(ended_.begin(), later);
  return taken;
}

}  // namespace quesat::planning::joint
