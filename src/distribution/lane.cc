#include "distribution/lane.h"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <tuple>

#include "distribution/swap_tree.h"

namespace quesat::distribution {

bool Lane::has_shape_of(const Lane& other) const {
  const auto shape = [](const Stage& stage) { return std::tuple(stage.from, stage.to, stage.first, stage.second); };
  return demand == other.demand && std::ranges::equal(stages, other.stages, {}, shape, shape);
}

optics::Meeting meeting_at(std::span<const Stage> stages, int index, std::span<const optics::Meeting> meetings,
                           double since) {
  const Stage& stage = stages[index];
  if (stage.first < 0) return {stage.source};
  const auto stream_of = [&](int input) {
    optics::Stream stream = meetings[input].made;
    if (const int user = stages[input].measured_at; user >= 0) stream.ends[user == stages[input].to ? 1 : 0] = {};
    return stream;
  };
  const auto within = [](optics::Wait wait, double most) {
    return optics::Wait{std::min(wait.longest, most), wait.fade};
  };
  if (stage.second < 0)
    return optics::purify_stream(stream_of(stage.first), within(stages[stage.first].wait, since), stage.factor);

  const int at = repeater_of(stage, stages[stage.first]);
  std::array inputs{stage.first, stage.second};
  if (stages[stage.first].from + stages[stage.first].to - at != stage.from) std::swap(inputs[0], inputs[1]);
  std::array streams{stream_of(inputs[0]), stream_of(inputs[1])};
  for (const int side : {0, 1}) {
    if (stages[inputs[side]].from == at) std::swap(streams[side].ends[0], streams[side].ends[1]);
  }
  // The gap between two counts is a random walk, and so grows as the root of the time.
  const double slower = std::min(streams[0].rate, streams[1].rate);
  const double most = std::isinf(since) ? since : since / std::sqrt(1 + slower * since / std::numbers::pi);
  optics::Meeting meeting = optics::swap_streams(streams[0], within(stages[inputs[0]].wait, most), streams[1],
                                                 within(stages[inputs[1]].wait, most), stage.success, stage.factor);
  if (inputs[0] != stage.first) {
    std::ranges::reverse(meeting.taken);
    std::ranges::reverse(meeting.waits);
  }
  return meeting;
}

std::vector<optics::Meeting> meetings_of(std::span<const Stage> stages, double since) {
  std::vector<optics::Meeting> meetings(stages.size());
  for (int index = 0; index < std::ssize(stages); ++index) meetings[index] = meeting_at(stages, index, meetings, since);
  return meetings;
}

std::vector<double> made_for_each(std::span<const Stage> stages, std::span<const optics::Meeting> meetings) {
  std::vector<double> made(stages.size(), 1);
  for (std::size_t index = stages.size(); index-- > 0;) {
    const Stage& stage = stages[index];
    const double attempts = made[index] / meetings[index].success;
    if (stage.first >= 0) made[stage.first] = (stage.second < 0 ? 2 : 1) * attempts / meetings[index].taken[0];
    if (stage.second >= 0) made[stage.second] = attempts / meetings[index].taken[1];
  }
  return made;
}

}  // namespace quesat::distribution
