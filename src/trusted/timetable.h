#pragma once

#include <span>
#include <vector>

#include "core/random.h"
#include "trusted/mission.h"
#include "trusted/window.h"

namespace quesat::trusted {

/// At most one contact in each window of a whole run, none in conflict; and the moves of a search among such schedules.
class Timetable {
 public:
  /// `start` has no conflicts. The mission and the windows must outlive it.
  Timetable(const Mission& mission, std::span<const Window> windows, std::span<const Part> start);

  /// By window. One with no contact has a part with no window.
  [[nodiscard]] const std::vector<Part>& parts() const { return parts_; }
  /// Whether any window competes with another.
  [[nodiscard]] bool has_choices() const { return !contested_.empty(); }

  /// A window's position, and the contact that it had before.
  using Change = std::pair<int, Part>;
  /// Forces a random contact on a random window. Those that it displaces, and then all the rest nearby, take the most
  /// key that they still can. The changes last until the next move.
  std::span<const Change> move(RandomStream& random);
  void undo();
  void restore(std::vector<Part> parts) { parts_ = std::move(parts); }

 private:
  [[nodiscard]] bool overlap(const Part& one, const Part& other) const;
  /// The one with the most key, beside the other windows' contacts.
  [[nodiscard]] Part best_that_fits(int window) const;
  [[nodiscard]] Part random_part(int window, RandomStream& random) const;
  void set(int window, Part part);

  const Mission* mission_;
  std::span<const Window> windows_;
  /// By window, those that could want its satellite or its station at the same time.
  std::vector<std::vector<int>> rivals_;
  std::vector<int> contested_;
  std::vector<Part> parts_;
  std::vector<Change> changes_;
};

}  // namespace quesat::trusted
