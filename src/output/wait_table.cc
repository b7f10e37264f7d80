#include "output/wait_table.h"

#include "formats/text/csv_writer.h"
#include "optics/fidelity.h"
#include "output/tables.h"

namespace quesat::output {

WaitTable::WaitTable(const network::Clock& clock, const world::Ground& ground,
                     std::span<const network::StationPair> pairs, const std::filesystem::path& file)
    : clock_(clock), ground_(&ground), pairs_(pairs), file_(file) {
  file_.write(
      "from,to,start_s,end_s,chain,time_share,ebit_from,ebit_to,made_by,rate_per_s,fidelity,wait_s,link_share\n");
}

void WaitTable::on_lanes(SlotSpan slots, std::span<const distribution::Lane> lanes) {
  for (const distribution::Lane& lane : lanes) {
    if (lane.stages.size() == 1) continue;
    const auto goes_on = [&](const Use& use) { return use.slots.end < slots.end && use.lane.has_shape_of(lane); };
    auto use = std::ranges::find_if(in_use_, goes_on);
    if (use == in_use_.end()) use = in_use_.insert(use, {lane, slots, 0, std::vector<Sums>(lane.stages.size())});
    use->slots.end = slots.end;
    const double time = lane.share * length(slots);
    use->time += time;
    const std::vector<optics::Meeting> meetings = distribution::meetings_of(lane.stages);
    for (std::size_t stage = 0; stage < meetings.size(); ++stage) {
      Sums& sums = use->by_stage[stage];
      sums.rate += time * meetings[stage].made.rate;
      sums.werner += time * meetings[stage].made.werner;
      sums.wait += time * lane.stages[stage].wait.longest;
      sums.share += time * lane.stages[stage].share;
    }
  }
  write_ended_before(slots.end);
}

void WaitTable::write_ended_before(int slot) {
  const auto name = [&](int station) { return ground_->stations[StationId(station)].name; };
  std::string rows;
  std::erase_if(in_use_, [&](const Use& use) {
    if (use.slots.end >= slot) return false;
    const auto [from, to] = pairs_[use.lane.demand];
    for (std::size_t index = 0; index < use.by_stage.size(); ++index) {
      const distribution::Stage& stage = use.lane.stages[index];
      const Sums& sums = use.by_stage[index];
      const std::string made_by = stage.first < 0 ? "link" : (stage.second < 0 ? "purification" : "swap");
      formats::append_row(rows, name(from), name(to), seconds_at(clock_, use.slots.start),
                          seconds_at(clock_, use.slots.end), chains_written_, use.time / length(use.slots),
                          name(stage.from), name(stage.to), made_by, sums.rate / use.time / clock_.slot_s,
                          optics::fidelity_of(sums.werner / use.time),
                          stage.next < 0 ? 0 : sums.wait / use.time * clock_.slot_s, sums.share / use.time);
    }
    ++chains_written_;
    return true;
  });
  file_.write(rows);
}

void WaitTable::finish() {
  write_ended_before(clock_.slots + 1);
  file_.close();
}

}  // namespace quesat::output
