#include "trusted/prices.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace quesat::trusted {
namespace {

/// Demand further ahead than this counts for less and less, and so does the key that chance may bring.
constexpr double kNearS = 2 * orbit::kSecondsPerDay;
constexpr double kFarS = 30 * orbit::kSecondsPerDay;
/// Beside the best of a batch, no price is lower, so that time which nobody else wants is still used.
constexpr double kLeastLogPrice = -14;
/// Of a station that only relays, beside the best user's: half, since a relayed bit takes two of its own.
constexpr double kRelayLogPrice = -0.7;

// Of the smoothing: the scale, as a share of a usual window's key times the root of the days left; and in scales, the
// lead that lowers a price by e under `fair`, and the key that a contact's worth levels off at.
constexpr double kSpread = 0.6;
constexpr double kFairWidth = 3;
constexpr double kPlenty = 4;

double log_of_sum(double a, double b) { return std::max(a, b) + std::log1p(std::exp(-std::abs(a - b))); }

}  // namespace

Prices::Prices(const Mission& mission)
    : mission_(&mission),
      books_(mission.satellites),
      joined_(mission.pairs().size()),
      enough_(joined_.size()),
      even_(joined_.size()),
      made_at_(mission.stations()),
      has_had_window_(mission.stations()),
      lead_width_(mission.stations(), kInfinity) {}

double Prices::log_price(std::size_t pair) const {
  const auto past = [&](Target target) { return (target.bits - joined_[pair]) / target.width; };
  return std::min(0.0, past(enough_[pair])) + (mission_->objective == Objective::fair ? past(even_[pair]) : 0);
}

void Prices::set_targets(double time_s, const Account& account) {
  const Dues& dues = account.dues();
  // A pair with a station that seems to have no windows must not take its other station's time from the rest.
  const auto is_hopeless = [&](StationId station) {
    return mission_->telescopes[station] == 0 || (time_s > kNearS && has_had_window_[station] == 0);
  };
  std::vector<double> asked = account.standing().asked;
  const double period_s = mission_->clock.seconds(length(dues.slots()));
  const double later_s = mission_->run_s() - dues.end_s();
  const double near_s = std::clamp(time_s + kNearS - dues.end_s(), 0.0, later_s);
  double all_asked = 0;
  ById<StationId, double> asked_at(mission_->stations());
  for (std::size_t pair = 0; pair < asked.size(); ++pair) {
    const double volume = dues.volumes()[pair];
    const double soon = volume * (1 + near_s / period_s);
    enough_[pair] = {
        mission_->objective == Objective::throughput ? kInfinity : account.standing().received[pair] + soon,
        1 + std::min(scale_, soon) / 8 + volume * std::min(later_s - near_s, kFarS) / period_s};
    if (is_hopeless(mission_->pairs()[pair].first) || is_hopeless(mission_->pairs()[pair].second)) {
      enough_[pair] = {};
      asked[pair] = 0;
    }
    all_asked += asked[pair];
    for (const StationId end : {mission_->pairs()[pair].first, mission_->pairs()[pair].second})
      asked_at[end] += asked[pair];
  }
  if (mission_->objective == Objective::fair && all_asked > 0) {
    // The even share is the soft minimum of the shares, at which the pairs' mean price is 1.
    const double width = kFairWidth * scale_ *
                         static_cast<double>(std::ranges::count_if(asked_at, [](double bits) { return bits > 0; })) /
                         2 / all_asked;
    std::ranges::transform(asked_at, lead_width_.begin(),
                           [&](double bits) { return bits > 0 ? width * bits : kInfinity; });
    double log_weight = -kInfinity;
    for (std::size_t pair = 0; pair < asked.size(); ++pair) {
      if (asked[pair] > 0)
        log_weight = log_of_sum(log_weight, std::log(asked[pair] / all_asked) - joined_[pair] / asked[pair] / width);
    }
    for (std::size_t pair = 0; pair < asked.size(); ++pair)
      even_[pair] = asked[pair] > 0 ? Target{-width * log_weight * asked[pair], width * asked[pair]} : Target{};
  }
  log_price_at_.assign(mission_->stations(), -kInfinity);
  // A period's block may need a whole pass before it gives its first bit.
  needed_at_.assign(mission_->stations(), mission_->has_period_blocks ? kInfinity : 0);
  for (std::size_t pair = 0; pair < asked.size(); ++pair) {
    const double needed = std::max(0.0, enough_[pair].bits - joined_[pair]) + enough_[pair].width;
    for (const StationId end : {mission_->pairs()[pair].first, mission_->pairs()[pair].second}) {
      if (enough_[pair].bits > 0) log_price_at_[end] = std::max(log_price_at_[end], log_price(pair));
      needed_at_[end] += needed;
    }
  }
}

void Prices::ascend(Book& book) {
  const std::size_t steps =
      std::min<std::size_t>(2 * mission_->pieces * mission_->pieces, mission_->pieces * joined_.size());
  for (std::size_t step = 0; step < steps; ++step) {
    const std::size_t pair = book.next_pair = (book.next_pair + 1) % joined_.size();
    double& first = book.unspent[mission_->pairs()[pair].first];
    double& second = book.unspent[mission_->pairs()[pair].second];
    // Every logarithm is linear in the bits joined, on each side of the point where the pair has enough.
    const double even_slope = mission_->objective == Objective::fair ? 1 / even_[pair].width : 0;
    const double excess =
        (even_[pair].bits - joined_[pair]) * even_slope - log_of_sum(-first / scale_, -second / scale_);
    const double slope = 1 / scale_ + even_slope;
    const double lacking = (enough_[pair].bits - joined_[pair]) / enough_[pair].width;
    const double more =
        std::max(-book.joined[pair], std::min(excess / slope, (excess + lacking) / (slope + 1 / enough_[pair].width)));
    first -= more;
    second -= more;
    book.joined[pair] += more;
    joined_[pair] += more;
  }
}

void Prices::update(double time_s, std::span<const Window* const> windows, const Account& account) {
  for (const Window* window : windows) {
    has_had_window_[window->station] = 1;
    key_sum_ += window->best_key();
    squared_key_sum_ += window->best_key() * window->best_key();
  }
  const double days_left = std::clamp(mission_->run_s() - time_s, 0.0, kFarS) / orbit::kSecondsPerDay;
  scale_ = squared_key_sum_ / key_sum_ * std::sqrt(1 + days_left) * kSpread;
  // With many pairs, this is the dearest part.
  const bool is_due = time_s - targets_set_s_ >= static_cast<double>(joined_.size());
  if (is_due) set_targets(targets_set_s_ = time_s, account);
  for (const Window* window : windows) {
    Book& book = books_[window->satellite];
    book.unspent.resize(mission_->stations());
    book.joined.resize(joined_.size());
    if (std::exchange(book.updated_s, time_s) != time_s) ascend(book);
  }
  if (is_due) set_targets(time_s, account);

  double best_user = -kInfinity;
  for (StationId station{0}; station < mission_->stations(); ++station)
    best_user = std::max(best_user, log_price_at_[station] - made_at_[station] / lead_width_[station]);
  offers_.clear();
  for (const Window* window : windows) {
    const double of_store = -books_[window->satellite].unspent[window->station] / scale_;
    const bool is_user = std::isfinite(log_price_at_[window->station]);
    // A station relays only from one satellite to another.
    const double for_relay = mission_->satellites > 1 ? kRelayLogPrice : 2 * kLeastLogPrice;
    offers_.push_back(is_user
                          ? Offer{std::min(of_store, log_price_at_[window->station]) -
                                      made_at_[window->station] / lead_width_[window->station],
                                  std::min(kPlenty * scale_, needed_at_[window->station])}
                          : Offer{of_store + for_relay + (std::isfinite(best_user) ? best_user : 0), kPlenty * scale_});
  }
  const double best = std::ranges::max(offers_, {}, &Offer::price).price;
  for (Offer& offer : offers_) offer.price = std::exp(std::max(kLeastLogPrice, offer.price - best));
}

void Prices::note(const Part& contact) {
  books_[contact.window->satellite].unspent[contact.window->station] += contact.key();
  made_at_[contact.window->station] += contact.key();
}

}  // namespace quesat::trusted
