#include "trusted/scheduler.h"

#include <algorithm>
#include <utility>

#include "core/stop.h"

namespace quesat::trusted {
namespace {

/// A batch makes the contacts that begin in its first half.
constexpr double kBatchStepS = Scheduler::kHorizonS / 2;

}  // namespace

Scheduler::Scheduler(const Mission& mission, Account& account)
    : mission_(&mission), account_(&account), prices_(mission), intervals_(mission.setup_s, false) {
  int count = mission.satellites;
  for (const int telescopes : mission.telescopes) first_telescope_.push_back(std::exchange(count, count + telescopes));
  holders_.resize(count);
}

double Scheduler::free_until_s(const Holder& holder, double from_s) const {
  double until_s = kInfinity;
  for (const Booking& booking : holder.bookings) {
    if (booking.part.end_s() > from_s) until_s = std::min(until_s, booking.part.start_s() - mission_->setup_s);
  }
  return until_s;
}

std::pair<double, int> Scheduler::freest_telescope(StationId station, double from_s) {
  std::pair<double, int> freest{-kInfinity, 0};
  for (int telescope = 0; telescope < mission_->telescopes[station]; ++telescope)
    freest = std::max(freest, {free_until_s(holder_of(station, telescope), from_s), telescope});
  return freest;
}

void Scheduler::book(const Booking& booking) {
  holder_of(booking.part.window->satellite).bookings.push_back(booking);
  holder_of(booking.part.window->station, booking.telescope).bookings.push_back(booking);
}

void Scheduler::release(Holder& holder) {
  for (std::size_t at = holder.bookings.size(); at-- > 0;) {
    const Booking booking = holder.bookings[at];
    if (booking.index < 0) continue;
    for (Holder* one :
         {&holder_of(booking.part.window->satellite), &holder_of(booking.part.window->station, booking.telescope)})
      std::erase_if(one->bookings, [&](const Booking& other) { return other.part == booking.part; });
  }
}

void Scheduler::reschedule(Holder& holder, int telescope) {
  release(holder);
  own_.clear();
  latest_end_s_.assign(holder.windows.size() * mission_->pieces, 0);
  for (const int index : holder.windows) {
    const Window& window = *batch_[index];
    for (int cut = 0; cut < window.pieces(); ++cut) {
      const double from_s = window.cut_s(cut) - mission_->setup_s;
      // The set-up time was added to the pass's rise, so round-off must not put it before now.
      if (window.cut_s(cut) < now_s_ + mission_->setup_s) continue;
      const double other_s = telescope < 0 ? freest_telescope(window.station, from_s).first
                                           : free_until_s(holder_of(window.satellite), from_s);
      latest_end_s_[own_.size() * mission_->pieces + cut] = std::min(other_s, free_until_s(holder, from_s));
    }
    own_.push_back(&window);
  }
  const auto worth = [&](int own, const Part& part) {
    return part.end_s() <= latest_end_s_[own * mission_->pieces + part.first]
               ? prices_.offers()[holder.windows[own]].worth(part.key())
               : 0;
  };
  for (const Part& part : intervals_.best(own_, worth)) {
    book({part,
          telescope < 0 ? freest_telescope(part.window->station, part.start_s() - mission_->setup_s).second : telescope,
          holder.windows[std::ranges::find(own_, part.window) - own_.begin()]});
  }
}

void Scheduler::decide_batch(std::vector<Part>& made) {
  prices_.update(now_s_, batch_, *account_);
  // The holders with windows, as positions and which of a station's telescopes they are.
  std::vector<std::pair<int, int>> active;
  for (int index = 0; index < std::ssize(batch_); ++index) {
    const Window& window = *batch_[index];
    for (int telescope = -1; telescope < mission_->telescopes[window.station]; ++telescope) {
      const int position = telescope < 0 ? int{window.satellite} : first_telescope_[window.station] + telescope;
      if (holders_[position].windows.empty()) active.emplace_back(position, telescope);
      holders_[position].windows.push_back(index);
    }
  }
  // Those with the most to choose from go first: a busy satellite, or a station under many.
  std::ranges::stable_sort(active, std::greater(), [&](auto one) { return holders_[one.first].windows.size(); });
  for (int round = 0; round < (mission_->is_small() ? 2 : 1); ++round) {
    for (const auto& [position, telescope] : active) reschedule(holders_[position], telescope);
  }
  std::vector<Booking> due;
  for (const auto& [position, telescope] : active) {
    Holder& holder = holders_[position];
    for (const Booking& booking : holder.bookings) {
      if (booking.index >= 0 && booking.part.start_s() < now_s_ + kBatchStepS + mission_->setup_s)
        due.push_back(booking);
    }
    release(holder);
    holder.windows.clear();
  }
  std::ranges::stable_sort(due, {}, [](const Booking& booking) { return booking.part.start_s(); });
  for (const Booking& booking : due) {
    book({booking.part, booking.telescope});
    account_->make(booking.part);
    prices_.note(booking.part);
    made.push_back(booking.part);
  }
  for (const auto& [position, telescope] : active)
    std::erase_if(holders_[position].bookings,
                  [&](const Booking& one) { return one.part.end_s() <= now_s_ + kBatchStepS; });
}

std::vector<Part> Scheduler::advance(std::shared_ptr<const Stretch> stretch) {
  // By then its last windows have ended, and their bookings have gone.
  while (!stretches_.empty() && stretches_.front()->end_s + WindowFinder::kHourS + kHorizonS < now_s_)
    stretches_.pop_front();
  const std::ptrdiff_t known = std::ssize(coming_);
  for (const Window& window : stretch->windows) coming_.push_back(&window);
  std::ranges::inplace_merge(coming_, coming_.begin() + known, {}, &Window::start_s);
  const double until_s = stretch->end_s < mission_->run_s() ? stretch->end_s - kHorizonS : stretch->end_s;
  stretches_.push_back(std::move(stretch));
  std::vector<Part> made;
  while (now_s_ < until_s) {
    check_for_stop();
    for (; !coming_.empty() && coming_.front()->start_s < now_s_ + kHorizonS + mission_->setup_s; coming_.pop_front())
      batch_.push_back(coming_.front());
    if (!batch_.empty()) decide_batch(made);
    now_s_ += kBatchStepS;
    std::erase_if(batch_, [&](const Window* window) { return window->end_s <= now_s_; });
    account_->close_until(now_s_);
  }
  return made;
}

}  // namespace quesat::trusted
