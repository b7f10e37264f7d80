#pragma once

#include <span>
#include <vector>

#include "core/slots.h"
#include "trusted/window.h"

namespace quesat::trusted {

/// A time in which pulses passed between a satellite and a station.
struct Contact : StoreId {
  double start_s = 0;
  double end_s = 0;
  optics::Exposure exposure;
  /// The bits of a block of several contacts stand at its last.
  BlockKey key;
};

/// The stores from one end of a pair to the other, two on each satellite.
using Route = std::vector<StoreId>;

/// Key for a pair, which takes as many bits from each store of its route.
struct Join {
  int pair = 0;
  Route route;
  double bits = 0;
};

/// Takes the results of a run with trusted satellites as they come, in order of time and one call at a time.
class Observer {
 public:
  virtual ~Observer() = default;

  virtual void on_contact(const Contact& /*contact*/) {}
  virtual void on_join(double /*time_s*/, const Join& /*join*/) {}
  /// By pair, in bits, over the slots whose key has just fallen due.
  virtual void on_due(SlotSpan /*slots*/, std::span<const double> /*asked*/, std::span<const double> /*received*/) {}
  /// At the end, for each store that has ever held key.
  virtual void on_store(StoreId /*store*/, double /*made_bits*/, double /*left_bits*/) {}
};

}  // namespace quesat::trusted
