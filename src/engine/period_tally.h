#pragma once

#include <algorithm>
#include <cmath>
#include <numeric>

#include "engine/observer.h"
#include "quesat/summary.h"

namespace quesat::engine {

/// The spread of what the pairs receive, from one whole period of demand to the next.
class PeriodTally : public Observer {
 public:
  PeriodTally(const network::Clock& clock, double period_s) : clock_(clock), period_s_(period_s) {}

  void on_blocks(SlotSpan slots, std::span<const PairBlock> blocks) override {
    add(slots, std::accumulate(blocks.begin(), blocks.end(), 0.0,
                               [](double sum, const PairBlock& block) { return sum + block.received; }));
  }
  void on_due(SlotSpan slots, std::span<const double> /*asked*/, std::span<const double> received) override {
    add(slots, std::accumulate(received.begin(), received.end(), 0.0));
  }

  /// Nothing unless there were several.
  [[nodiscard]] std::optional<PeriodSpread> spread(std::string_view unit) const {
    if (spread_.count < 2) return std::nullopt;
    PeriodSpread whole = spread_;
    whole.unit = unit;
    whole.standard_deviation = std::sqrt(squares_ / (whole.count - 1));
    return whole;
  }

 private:
  /// By Welford's method.
  void add(SlotSpan slots, double received) {
    if (slots.end == clock_.slots && clock_.seconds(length(slots) + 1) <= period_s_) return;
    // Periods differ by a slot if they are not whole slots.
    received *= std::max(period_s_, clock_.slot_s) / clock_.seconds(length(slots));
    if (spread_.count == 0 || received < spread_.least) {
      spread_.least = received;
      spread_.worst_start_s = clock_.seconds(slots.start);
    }
    spread_.most = std::max(spread_.most, received);
    const double step = received - spread_.mean;
    spread_.mean += step / ++spread_.count;
    squares_ += step * (received - spread_.mean);
  }

  network::Clock clock_;
  double period_s_;
  PeriodSpread spread_;
  double squares_ = 0;
};

}  // namespace quesat::engine
