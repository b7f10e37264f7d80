#include "network/backlog.h"

namespace quesat::network {

std::vector<PairRate> Backlog::rates_over(SlotSpan slots) {
  while (counted_.slots.end <= slots.start) {
    const int end = clock_.period_of(SlotId(counted_.slots.end), model_->period_s).end;
    volumes_.assign(model_->pairs.size(), 0);
    while (counted_.slots.end < end) {
      counted_ = next_demand_period(*model_, clock_, counted_);
      for (std::size_t pair = 0; pair < volumes_.size(); ++pair)
        volumes_[pair] += counted_.rates[pair].rate * length(counted_.slots);
    }
    owed_ = volumes_;
  }
  std::vector<PairRate> rates = counted_.rates;
  for (std::size_t pair = 0; pair < rates.size(); ++pair) rates[pair].rate = owed_[pair] / length(slots);
  return rates;
}

void Backlog::pay(std::size_t pair, double amount) {
  constexpr double kRoundOff = 1e-7;
  owed_[pair] = owed_[pair] - amount > kRoundOff * volumes_[pair] ? owed_[pair] - amount : 0;
}

}  // namespace quesat::network
