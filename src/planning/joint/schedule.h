#pragma once

#include <deque>
#include <map>

#include "planning/joint/layout.h"
#include "planning/lightpath.h"

namespace quesat::planning::joint {

/// Turns each slot's layout into lightpaths with a start and an end.
///
/// Where the slots before had a telescope and lenses free, a new lightpath begins early, so that it is lit when it is
/// needed. It never begins before the last change in the weather, which nobody could foresee.
class Schedule {
 public:
  /// The hardware must outlive it. With `survival_varies`, each slot's survival is kept.
  Schedule(const Hardware& hardware, bool survival_varies) : hardware_(&hardware), survival_varies_(survival_varies) {}

  /// Numbers the layout's new lightpaths, and ends those that have left it. Slots come in order.
  void record(const Scene& scene, Layout& layout);
  void end_all();
  /// Of a lightpath in the layout last recorded.
  [[nodiscard]] bool is_set_up(const Lightpath& lightpath) const {
    return standing_.at(lightpath.number).lit_from < recorded_until_;
  }

  /// For how many of the last slots a lightpath could have ended at the station by way of the satellite.
  [[nodiscard]] int slots_with_room(StationId station, SatelliteId satellite) const {
    const auto has_room = [&](const Layout& layout) { return layout.can_use(station, satellite); };
    return static_cast<int>(std::ranges::find_if_not(recent_, has_room) - recent_.begin());
  }

  /// Those of the last slot; none if nothing needs to begin early.
  [[nodiscard]] std::span<const Lightpath> latest() const {
    return recent_.empty() ? std::span<const Lightpath>() : recent_.front().lightpaths();
  }

  /// Whether every lightpath that begins before the slot is known, to its end.
  [[nodiscard]] bool is_settled_before(int slot) const;
  /// Hands those over. Lightpaths that were never lit are left out.
  std::vector<planning::Lightpath> take_before(int slot);

 private:
  [[nodiscard]] int earliest_start(const Scene& scene, const Lightpath& lightpath) const;
  void end(planning::Lightpath lightpath);

  const Hardware* hardware_;
  bool survival_varies_;
  int recorded_until_ = 0;
  int numbers_used_ = 0;
  /// The layouts of the last few slots, the latest first.
  std::deque<Layout> recent_;
  std::map<int, planning::Lightpath> standing_;
  std::vector<planning::Lightpath> ended_;
};

}  // namespace quesat::planning::joint
