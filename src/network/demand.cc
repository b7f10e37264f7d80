#include "network/demand.h"

#include <algorithm>

namespace quesat::network {
namespace {

void draw_gravity(const GravityModel& gravity, std::int64_t period, std::vector<PairRate>& rates) {
  std::vector<double> populations(1 + std::ranges::max(gravity.users));
  double so_far = 0;
  double all_products = 0;
  for (const StationId user : gravity.users) {
    const std::uint64_t item = gravity.name_hashes[user] + period;
    populations[user] = gravity.population.draw(RandomStream(gravity.seed, "population", item));
    all_products += populations[user] * so_far;
    so_far += populations[user];
  }
  for (PairRate& pair : rates) {
    pair.rate = gravity.total_per_slot * populations[pair.from] * populations[pair.to] / all_products;
  }
}

}  // namespace

std::vector<StationPair> draw_pairs(const std::vector<StationId>& users, std::int64_t count, std::uint64_t seed) {
  std::vector<StationPair> pairs;
  for (std::size_t first = 0; first < users.size(); ++first) {
    for (std::size_t second = first + 1; second < users.size(); ++second)
      pairs.emplace_back(users[first], users[second]);
  }
  RandomStream random(seed, "pairs");
  for (std::int64_t drawn = 0; drawn < count; ++drawn) {
    std::swap(pairs[drawn], pairs[drawn + random.index(std::ssize(pairs) - drawn)]);
  }
  pairs.resize(count);
  std::ranges::sort(pairs);
  return pairs;
}

DemandPeriod next_demand_period(const DemandModel& model, const Clock& clock, const DemandPeriod& previous) {
  const SlotId start(previous.slots.end);
  DemandPeriod period{{start, clock.period_of(start, model.period_s).end}, previous.asked()};
  if (period.rates.empty()) {
    for (const auto& [from, to] : model.pairs) period.rates.push_back({from, to, 0});
  }
  if (!model.gravity.users.empty())
    draw_gravity(model.gravity, clock.period_index(start, model.period_s), period.rates);
  auto change = std::ranges::lower_bound(model.changes, start, {}, &DemandChange::slot);
  for (; change != model.changes.end() && change->slot == start; ++change)
    period.rates[change->pair].rate = change->rate;
  if (change != model.changes.end()) period.slots.end = std::min<int>(period.slots.end, change->slot);
  if (!model.aims.empty()) period.asked_instead = period.rates;
  for (std::size_t pair = 0; pair < model.aims.size(); ++pair)
    period.rates[pair].rate = model.aims[pair].factor * period.rates[pair].rate + model.aims[pair].extra;
  return period;
}

}  // namespace quesat::network
