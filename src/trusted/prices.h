#pragma once

#include <vector>

#include "trusted/account.h"

namespace quesat::trusted {

/// What one more bit in each store is worth to the objective.
///
/// The prices are the duals of a smoothed program of joins, over all the key made so far. A store's price falls
/// exponentially with the bits that no pair could use, and a pair's with its lead over its demand or over the other
/// pairs. The scale of both is the key that chance may yet bring or take, so they sharpen as the run ends. The program
/// is solved by coordinate ascent, a little for each batch.
class Prices {
 public:
  /// The mission must outlive it.
  explicit Prices(const Mission& mission);

  /// Before a batch of these windows is scheduled.
  void update(double time_s, std::span<const Window* const> windows, const Account& account);
  void note(const Part& contact);

  /// The worth of a window's key: it grows with the bits, and ever more slowly.
  struct Offer {
    double price = 0;
    double plenty = 1;

    [[nodiscard]] double worth(double bits) const { return price * bits * plenty / (plenty + bits); }
  };
  /// One for each window of the batch.
  [[nodiscard]] const std::vector<Offer>& offers() const { return offers_; }

 private:
  /// One satellite's part of the program.
  struct Book {
    ById<StationId, double> unspent;
    /// By pair.
    std::vector<double> joined;
    std::size_t next_pair = 0;
    double updated_s = -1;
  };
  /// A pair's price is at most 1, and falls by a factor of e with each `width` past `bits`.
  struct Target {
    double bits = 0;
    double width = 1;
  };

  void set_targets(double time_s, const Account& account);
  [[nodiscard]] double log_price(std::size_t pair) const;
  void ascend(Book& book);

  const Mission* mission_;
  ById<SatelliteId, Book> books_;
  /// By pair: over all satellites, what is joined; what would meet its demand; and under `fair`, its even share.
  std::vector<double> joined_;
  std::vector<Target> enough_;
  std::vector<Target> even_;
  /// Of the best keys of the windows so far.
  double key_sum_ = 0;
  double squared_key_sum_ = 0;
  double scale_ = 1;
  double targets_set_s_ = -kInfinity;
  ById<StationId, double> log_price_at_;
  ById<StationId, double> needed_at_;
  ById<StationId, double> made_at_;
  ById<StationId, char> has_had_window_;
  /// Under `fair`, the bits made at a station that lower its price by a factor of e. With many pairs, the ascent alone
  /// would take days to notice a station that lags.
  ById<StationId, double> lead_width_;
  std::vector<Offer> offers_;
};

}  // namespace quesat::trusted
