#pragma once

#include <algorithm>
#include <span>
#include <vector>

#include "trusted/window.h"

namespace quesat::trusted {

/// Weighted interval scheduling: the best sequence of contacts for one satellite, or for one telescope.
class IntervalScheduler {
 public:
  explicit IntervalScheduler(double setup_s) : setup_s_(setup_s) {}

  /// `worth(index, part)` is that of a part of the window at that index; 0 if it cannot be had. The result is in order
  /// of time, and lasts until the next call.
  template <typename Worth>
  std::span<const Part> best(std::span<const Window* const> windows, Worth worth) {
    list_events(windows);
    steps_.assign(1, {});
    for (const Event& event : events_) {
      int* before = &best_before_[event.offset];
      if (event.is_start) {
        before[event.cut] = static_cast<int>(steps_.size()) - 1;
        continue;
      }
      Step step{.total = steps_.back().total};
      for (int first = 0; first < event.cut; ++first) {
        const Part part{windows[event.window], first, event.cut};
        if (part.key() == 0) continue;
        if (const double own = worth(event.window, part); own > 0 && steps_[before[first]].total + own > step.total)
          step = {part, before[first], steps_[before[first]].total + own};
      }
      if (step.part.window != nullptr) steps_.push_back(step);
    }
    sequence_.clear();
    for (const Step* step = &steps_.back(); step != steps_.data(); step = &steps_[step->before])
      sequence_.push_back(step->part);
    std::ranges::reverse(sequence_);
    return sequence_;
  }

 private:
  struct Event {
    double time_s = 0;
    bool is_start = false;
    int window = 0;
    int cut = 0;
    /// Of its window's cuts in `best_before_`.
    int offset = 0;

    auto operator<=>(const Event&) const = default;
  };
  /// A sequence that is better than any that ends sooner.
  struct Step {
    Part part;
    int before = 0;
    double total = 0;
  };

  void list_events(std::span<const Window* const> windows) {
    events_.clear();
    int offset = 0;
    for (int index = 0; index < std::ssize(windows); ++index) {
      const Window& window = *windows[index];
      for (int cut = 0; cut < window.pieces(); ++cut) {
        events_.push_back({window.cut_s(cut) - setup_s_, true, index, cut, offset});
        events_.push_back({window.cut_s(cut + 1), false, index, cut + 1, offset});
      }
      offset += window.pieces();
    }
    std::ranges::sort(events_);
    best_before_.assign(offset, 0);
  }

  double setup_s_;
  std::vector<Event> events_;
  std::vector<int> best_before_;
  std::vector<Step> steps_;
  std::vector<Part> sequence_;
};

}  // namespace quesat::trusted
