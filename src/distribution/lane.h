#pragma once

#include <limits>
#include <span>
#include <vector>

#include "optics/waiting.h"

namespace quesat::distribution {

/// A step of a tree that runs in real time, which is counted in slots.
struct Stage {
  // As in a Step.
  int from = 0;
  int to = 0;
  int first = -1;
  int second = -1;
  int link = -1;
  int measured_at = -1;
  /// The stage that spends its ebits; -1 if they are delivered.
  int next = -1;
  optics::Wait wait;
  /// What its link makes, with the end at `from` first.
  optics::Stream source;
  /// How much of that link, and of its modes, it has in the lane's turn.
  double share = 0;
  /// Of a swap.
  double success = 1;
  /// On the Werner parameter, from a swap's gates or a purification's message.
  double factor = 1;
};

/// A tree in real time. Trees that share a link or a memory may take turns at it, and each has this share of the time.
struct Lane {
  int demand = 0;
  double share = 1;
  /// The last is delivered.
  std::vector<Stage> stages;
  /// The worth that it would add in a slot if waiting were free.
  double lost_to_waiting = 0;

  /// Whether the two make the same ebits by the same steps.
  [[nodiscard]] bool has_shape_of(const Lane& other) const;
};

/// What a stage makes, from `meetings` of the stages before it. Queues take time to fill, so a lane that has run for
/// only `since` makes less, and fresher, than in the long run.
optics::Meeting meeting_at(std::span<const Stage> stages, int index, std::span<const optics::Meeting> meetings,
                           double since = std::numeric_limits<double>::infinity());
/// That of every stage.
std::vector<optics::Meeting> meetings_of(std::span<const Stage> stages,
                                         double since = std::numeric_limits<double>::infinity());

/// By stage, the ebits that it makes for each one delivered. Something must be.
std::vector<double> made_for_each(std::span<const Stage> stages, std::span<const optics::Meeting> meetings);

}  // namespace quesat::distribution
