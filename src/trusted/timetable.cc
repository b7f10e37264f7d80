#include "trusted/timetable.h"

#include <algorithm>
#include <array>
#include <utility>

namespace quesat::trusted {

Timetable::Timetable(const Mission& mission, std::span<const Window> windows, std::span<const Part> start)
    : mission_(&mission), windows_(windows), rivals_(windows.size()), parts_(windows.size()) {
  for (int one = 0; one < std::ssize(windows); ++one) {
    for (int later = one + 1;
         later < std::ssize(windows) && windows[later].start_s - mission.setup_s < windows[one].end_s; ++later) {
      if (windows[one].satellite != windows[later].satellite && windows[one].station != windows[later].station)
        continue;
      rivals_[one].push_back(later);
      rivals_[later].push_back(one);
    }
    if (!rivals_[one].empty()) contested_.push_back(one);
  }
  for (const Part& part : start) {
    Part& own = parts_[part.window - windows.data()];
    if (part.key() > own.key()) own = part;
  }
  for (int window = 0; window < std::ssize(windows); ++window)
    parts_[window] = std::ranges::max(parts_[window], best_that_fits(window), {}, &Part::key);
}

bool Timetable::overlap(const Part& one, const Part& other) const {
  return other.window != nullptr && one.start_s() - mission_->setup_s < other.end_s() &&
         other.start_s() - mission_->setup_s < one.end_s();
}

Part Timetable::best_that_fits(int window) const {
  const Window& own = windows_[window];
  // For each piece, with the set-up that a contact from there would need: how many telescopes it would leave free.
  std::array<int, Mission::kMostPieces> room{};
  std::fill_n(room.begin(), own.pieces(), mission_->telescopes[own.station]);
  for (const int rival : rivals_[window]) {
    if (parts_[rival].window == nullptr) continue;
    const double from_s = parts_[rival].start_s() - mission_->setup_s;
    const double to_s = parts_[rival].end_s();
    const int taken = windows_[rival].satellite == own.satellite ? mission_->telescopes[own.station] : 1;
    for (int piece = 0; piece < own.pieces(); ++piece)
      room[piece] -= own.cut_s(piece) - mission_->setup_s < to_s && from_s < own.cut_s(piece + 1) ? taken : 0;
  }
  Part best;
  for (int last = 1, free_from = 0; last <= own.pieces(); ++last) {
    if (room[last - 1] <= 0) free_from = last;
    for (int first = free_from; first < last; ++first) {
      if (const Part part{&own, first, last}; part.key() > best.key()) best = part;
    }
  }
  return best;
}

Part Timetable::random_part(int window, RandomStream& random) const {
  const int pieces = windows_[window].pieces();
  const auto roll = [&](int low, int high) { return low + static_cast<int>(random.index(high - low + 1)); };
  Part part = parts_[window];
  if (part.window == nullptr || random.uniform() < 0.3) {
    const auto [first, last] = std::minmax({roll(0, pieces), roll(0, pieces)});
    part = {&windows_[window], first, last};
  } else {
    const int reach = random.uniform() < 0.6 ? 1 : pieces / 4 + 1;
    part.first = std::max(0, part.first + roll(-reach, reach));
    part.last = std::min(pieces, part.last + roll(-reach, reach));
  }
  return part.first < part.last && part.key() > 0 ? part : Part();
}

void Timetable::set(int window, Part part) {
  if (part == parts_[window]) return;
  if (std::ranges::count(changes_, window, &Change::first) == 0) changes_.emplace_back(window, parts_[window]);
  parts_[window] = part;
}

std::span<const Timetable::Change> Timetable::move(RandomStream& random) {
  changes_.clear();
  const int window = contested_[random.index(std::ssize(contested_))];
  const Part forced = random_part(window, random);
  set(window, forced);
  std::vector<int>& rivals = rivals_[window];
  for (std::size_t left = rivals.size(); left > 1; --left)
    std::swap(rivals[left - 1], rivals[random.index(static_cast<std::int64_t>(left))]);
  int telescopes_left = mission_->telescopes[windows_[window].station] - 1;
  std::vector<int> displaced;
  for (const int rival : rivals) {
    if (forced.window == nullptr || !overlap(forced, parts_[rival])) continue;
    if (windows_[rival].satellite != windows_[window].satellite && telescopes_left-- > 0) continue;
    set(displaced.emplace_back(rival), {});
  }
  const auto refill = [&](int one) { set(one, std::ranges::max(parts_[one], best_that_fits(one), {}, &Part::key)); };
  std::ranges::for_each(displaced, refill);
  std::ranges::for_each(rivals, refill);
  refill(window);
  std::erase_if(changes_, [&](const Change& change) { return change.second == parts_[change.first]; });
  return changes_;
}

void Timetable::undo() {
  for (const auto& [window, before] : changes_) parts_[window] = before;
}

}  // namespace quesat::trusted
