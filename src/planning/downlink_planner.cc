#include "planning/downlink_planner.h"

#include <algorithm>
#include <utility>

#include "core/parallel.h"
#include "network/access.h"

namespace quesat::planning {

DownlinkPlanner::DownlinkPlanner(const Inputs& inputs, Trunks& trunks)
    : inputs_(inputs),
      trunks_(&trunks),
      telescopes_(inputs.ground.telescopes()),
      photometry_(inputs.photometry()),
      slots_with_satellite_(inputs.ground.stations.size()),
      last_satellite_(inputs.ground.stations.size()),
      handovers_(inputs.ground.stations.size()) {}

std::vector<DownlinkPlanner::Chance> DownlinkPlanner::find_chances(SlotSpan period) {
  const network::Clock& clock = inputs_.clock;
  const auto passes = orbit::find_passes(inputs_.sky.constellation, inputs_.sky.link_plan.satellites,
                                         inputs_.ground.sites_of(telescopes_),
                                         {clock.seconds(period.start), clock.seconds(period.end)});
  std::vector<std::multimap<SatelliteId, SlotSpan>> in_view(inputs_.ground.stations.size());
  std::vector<std::vector<SlotSpan>> closed(inputs_.ground.stations.size());
  for (std::size_t index = 0; index < telescopes_.size(); ++index) {
    const StationId station = telescopes_[index];
    int covered_until = period.start;
    for (const orbit::Pass& pass : network::in_service(passes[index], inputs_.sky.link_plan.outages, clock)) {
      const SlotSpan slots{clock.slot_from(pass.rise_s), clock.slots_by(pass.set_s)};
      if (length(slots) == 0) continue;
      in_view[station].emplace(pass.satellite, slots);
      slots_with_satellite_[station] += length({std::max(slots.start, covered_until), slots.end});
      covered_until = std::max(covered_until, slots.end);
    }
    closed[station] = inputs_.ground.closed_slots(sun_, station, clock, period);
  }
  std::vector<Chance> chances;
  for (int trunk = 0; trunk < trunks_->size(); ++trunk) {
    const auto [first, second] = (*trunks_)[trunk].stations;
    LightpathRecord& record = (*trunks_)[trunk].record;
    for (const auto& [satellite, slots] : in_view[first]) {
      for (auto [other, end] = in_view[second].equal_range(satellite); other != end; ++other) {
        if (!overlap(slots, other->second)) continue;
        record.shared_sky = true;
        const std::vector<SlotSpan> open =
            network::without(network::without({intersection(slots, other->second)}, closed[first]), closed[second]);
        for (const SlotSpan span : open) chances.push_back({trunk, satellite, span});
        record.shared_night = record.shared_night || !open.empty();
      }
    }
  }
  totals_.requests += std::ssize(chances);
  return chances;
}

double DownlinkPlanner::survival(const Chance& chance, SlotId slot) const {
  const double on_board = inputs_.sky.satellites[chance.satellite].survival;
  if (!photometry_) return on_board * inputs_.ground_survival();
  const orbit::Vector position = inputs_.sky.constellation.earth_fixed(chance.satellite, photometry_->middle_s(slot));
  const auto [first, second] = (*trunks_)[chance.trunk].stations;
  return on_board * photometry_->ground(inputs_.ground.sites[first], optics::Direction::down, position) *
         photometry_->ground(inputs_.ground.sites[second], optics::Direction::down, position);
}

DownlinkPlanner::Assignment DownlinkPlanner::assign(std::span<const Chance> chances, SlotId slot) const {
  std::vector<provisioning::Downlink> options;
  std::vector<int> trunks;
  Assignment assignment;
  for (const Chance& chance : chances) {
    if (!contains(chance.slots, slot)) continue;
    const auto [first, second] = (*trunks_)[chance.trunk].stations;
    options.push_back({chance.satellite, first, second, survival(chance, slot)});
    trunks.push_back(chance.trunk);
    assignment.best_by_trunk[chance.trunk] = std::max(assignment.best_by_trunk[chance.trunk], options.back().value);
  }
  for (const int index : provisioning::assign_downlinks(options, inputs_.lightpaths.downlinks)) {
    assignment.taken.push_back({trunks[index], options[index].satellite, options[index].value});
  }
  return assignment;
}

void DownlinkPlanner::note_rates(const Assignment& assignment) {
  const auto source_rate = inputs_.source_rate();
  std::map<int, double> granted;
  for (const Taken& taken : assignment.taken) granted[taken.trunk] += taken.survival;
  for (const auto& [trunk, best] : assignment.best_by_trunk) {
    (*trunks_)[trunk].record.granted.add(source_rate * granted[trunk], 1);
    (*trunks_)[trunk].record.uncontested.add(source_rate * std::max(best, granted[trunk]), 1);
  }
}

void DownlinkPlanner::note_handover(StationId station, SatelliteId satellite) {
  const SatelliteId before = std::exchange(last_satellite_[station], satellite);
  if (before.exists() && before != satellite) ++handovers_[station];
}

PeriodPlan DownlinkPlanner::plan(SlotSpan period) {
  const auto source_rate = inputs_.source_rate();
  const int dark_slots = inputs_.dark_slots();
  const bool plans = inputs_.planner.provisioning.algorithm != ProvisioningAlgorithm::none;
  const std::vector<Chance> chances = find_chances(period);
  std::vector<Assignment> by_slot(length(period));
  parallel_for(by_slot.size(),
               [&](std::size_t offset) { by_slot[offset] = assign(chances, SlotId(period.start + offset)); });

  std::vector<Lightpath> begun;
  std::map<std::pair<int, SatelliteId>, std::size_t> open;
  for (SlotId slot{period.start}; slot < period.end; ++slot) {
    const auto before = std::exchange(lit_from_, {});
    note_rates(by_slot[slot - period.start]);
    for (const auto [trunk, satellite, survival] : by_slot[slot - period.start].taken) {
      totals_.bound += source_rate * survival;
      if (!plans) continue;
      const std::pair key{trunk, satellite};
      const bool goes_on = before.contains(key);
      const int lit_from = lit_from_[key] = goes_on ? before.at(key) : slot + dark_slots;
      const network::StationPair stations = (*trunks_)[trunk].stations;
      if (!goes_on || slot == period.start) {
        open[key] = begun.size();
        begun.push_back({stations, {slot, slot}, std::max<int>(slot, lit_from), {satellite}, survival});
      }
      if (!goes_on) {
        note_handover(stations.first, satellite);
        note_handover(stations.second, satellite);
      }
      begun[open[key]].slots.end = slot + 1;
      if (slot < lit_from) continue;
      if (photometry_) begun[open[key]].survival_by_slot.push_back(survival);
      totals_.value += source_rate * survival;
    }
  }

  for (Lightpath& path : begun) {
    if (!path.survival_by_slot.empty()) path.set_survival_by_slot(std::move(path.survival_by_slot));
  }
  return {std::move(begun)};
}

void DownlinkPlanner::summarise(Summary& summary) const {
  summary.provisioning = totals_;
  summary.sky.largest_network = std::min(1, summary.sky.satellites);
  for (std::size_t index = 0; index < telescopes_.size(); ++index) {
    summary.stations[index].handovers = handovers_[telescopes_[index]];
    summary.stations[index].time_without_satellite_s =
        inputs_.clock.seconds(inputs_.clock.slots - slots_with_satellite_[telescopes_[index]]);
  }
}

}  // namespace quesat::planning
