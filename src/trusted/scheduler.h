#pragma once

#include <deque>
#include <memory>
#include <vector>

#include "trusted/interval_scheduling.h"
#include "trusted/prices.h"
#include "trusted/window_finder.h"

namespace quesat::trusted {

/// Decides contacts as the passes come, on a receding horizon. Each satellite and each telescope in turn takes its best
/// sequence at the present prices, among what the others leave free.
class Scheduler {
 public:
  /// It knows of no window, and so of no cloud, that begins further ahead than this.
  static constexpr double kHorizonS = 1200;

  /// Both must outlive it.
  Scheduler(const Mission& mission, Account& account);

  /// Stretches come in order. Returns the contacts that it has now made, which last as long as their stretches.
  std::vector<Part> advance(std::shared_ptr<const Stretch> stretch);

 private:
  struct Booking {
    Part part;
    int telescope = 0;
    /// Of its window in the batch; -1 once it is made.
    int index = -1;
  };
  /// A satellite or a telescope.
  struct Holder {
    std::vector<Booking> bookings;
    /// Positions in the batch.
    std::vector<int> windows;
  };

  [[nodiscard]] Holder& holder_of(SatelliteId satellite) { return holders_[satellite]; }
  [[nodiscard]] Holder& holder_of(StationId station, int telescope) {
    return holders_[first_telescope_[station] + telescope];
  }
  /// Until when it could be held from this time.
  [[nodiscard]] double free_until_s(const Holder& holder, double from_s) const;
  /// The one that stays free for longest from then.
  [[nodiscard]] std::pair<double, int> freest_telescope(StationId station, double from_s);
  void book(const Booking& booking);
  void release(Holder& holder);
  /// `telescope` is -1 for a satellite.
  void reschedule(Holder& holder, int telescope);
  void decide_batch(std::vector<Part>& made);

  const Mission* mission_;
  Account* account_;
  Prices prices_;
  IntervalScheduler intervals_;
  double now_s_ = 0;
  std::deque<std::shared_ptr<const Stretch>> stretches_;
  /// In order of start.
  std::deque<const Window*> coming_;
  std::vector<const Window*> batch_;
  /// The satellites, and then each station's telescopes.
  std::vector<Holder> holders_;
  ById<StationId, int> first_telescope_;
  // Scratch: one holder's windows, and for each cut of each, until when a contact from there could last.
  std::vector<const Window*> own_;
  std::vector<double> latest_end_s_;
};

}  // namespace quesat::trusted
