#pragma once

#include <deque>
#include <map>
#include <set>
#include <vector>

#include "trusted/dues.h"
#include "trusted/join_program.h"

namespace quesat::trusted {

/// Carries a schedule out: contacts fill the stores, and at the end of each period the stores are joined for the pairs.
/// Under `throughput` nothing falls due before the run's end.
class Account {
 public:
  /// All must outlive it.
  Account(const Mission& mission, const KeyMaker& keys, std::vector<Observer*> observers);

  /// Throws a SolverError if the satellite or the station is not free. Each one's contacts come in order.
  void make(const Part& part);
  /// These come first when they fall due, in place of joins that look only at the period in hand.
  void promise(Joins joins) { promised_.assign(joins.begin(), joins.end()); }
  /// Every contact that ends by then must have been made.
  void close_until(double time_s);

  [[nodiscard]] const Dues& dues() const { return dues_; }
  /// What is asked includes the period in hand.
  [[nodiscard]] const Standing& standing() const { return standing_; }
  [[nodiscard]] const Stores& stores() const { return stores_; }

  struct Totals {
    /// By pair: received, but no more than was asked; and the slots of the periods in which that was all of it.
    std::vector<double> served;
    std::vector<int> satisfied_slots;
    ById<StationId, int> contacts;
    ById<StationId, int> handovers;
    double relayed_bits = 0;
    /// Those that have known some pair's key.
    std::set<int> satellites = {};
    std::set<int> relays = {};
  };
  [[nodiscard]] const Totals& totals() const { return totals_; }

 private:
  /// Puts the key of the contacts that have ended into the stores.
  void credit_contacts();
  void make_block_keys(std::span<Contact> contacts) const;
  void join_stores();
  /// As much of it as the stores hold and the pair is owed.
  double carry_out(const Join& join);
  /// Progressive filling: the pair with the least share takes a little, again and again.
  void fill(bool may_relay);

  const Mission* mission_;
  const KeyMaker* keys_;
  std::vector<Observer*> observers_;
  Dues dues_;
  bool is_over_ = false;
  Stores stores_;
  Standing standing_;
  Totals totals_;
  std::vector<Contact> contacts_;
  ById<SatelliteId, double> busy_until_s_;
  /// By station, for each telescope.
  ById<StationId, std::vector<double>> telescope_busy_until_s_;
  ById<StationId, SatelliteId> last_satellite_;
  std::deque<std::pair<double, Join>> promised_;
  /// While stores are being joined: what each pair may still be given, and the bits by pair and route.
  std::vector<double> owed_;
  std::map<std::pair<int, Route>, double> joined_;
};

}  // namespace quesat::trusted
