#pragma once

#include <algorithm>
#include <span>
#include <tuple>
#include <vector>

#include "trusted/window.h"

namespace quesat::trusted {

/// Weighted interval scheduling: the best sequence of contacts for one satellite, or for one telescope.
class IntervalScheduler {
 public:
  /// Where worth grows more slowly than key, two halves of a window would seem better than the whole. A scheduler that
  /// may not `split` takes no two contacts in a row from one window.
  explicit IntervalScheduler(double setup_s, bool may_split = true) : setup_s_(setup_s), may_split_(may_split) {}

  /// `worth(index, part)` is that of a part of the window at that index; 0 if it cannot be had. The result is in order
  /// of time, and lasts until the next call.
  template <typename Worth>
  std::span<const Part> best(std::span<const Window* const> windows, Worth worth) {
    list_events(windows);
    steps_.assign(1, {});
    // The best sequence so far, and the best that ends in another window.
    int first_best = 0;
    int second_best = 0;
    for (const Event& event : events_) {
      const Window* window = windows[event.window];
      int* before = &best_before_[event.offset];
      const bool leads = steps_[first_best].part.window == window;
      if (event.is_start) {
        before[event.cut] = leads && !may_split_ ? second_best : first_best;
        continue;
      }
      Step step{.total = steps_[leads ? first_best : second_best].total};
      for (int first = 0; first < event.cut; ++first) {
        const Part part{window, first, event.cut};
        if (part.key() == 0) continue;
        if (const double own = worth(event.window, part); own > 0 && steps_[before[first]].total + own > step.total)
          step = {part, before[first], steps_[before[first]].total + own};
      }
      if (step.part.window == nullptr) continue;
      (leads ? first_best : second_best) = static_cast<int>(steps_.size());
      steps_.push_back(step);
      if (steps_[second_best].total > steps_[first_best].total) std::swap(first_best, second_best);
    }
    sequence_.clear();
    for (int at = first_best; at > 0; at = steps_[at].before) sequence_.push_back(steps_[at].part);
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
  };
  /// A sequence, by its last contact.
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
    std::ranges::sort(events_, {},
                      [](const Event& one) { return std::tuple(one.time_s, one.is_start, one.window, one.cut); });
    best_before_.assign(offset, 0);
  }

  double setup_s_;
  bool may_split_;
  std::vector<Event> events_;
  std::vector<int> best_before_;
  std::vector<Step> steps_;
  std::vector<Part> sequence_;
};

}  // namespace quesat::trusted
