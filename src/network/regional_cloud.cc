#include "network/regional_cloud.h"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <numeric>

#include "core/cholesky.h"
#include "core/parallel.h"

namespace quesat::network {
namespace {

/// The Cholesky factor of the sites' correlations.
Cholesky correlation_factor(std::span<const CloudSite> sites, double distance_km) {
  // Two sites in one place would otherwise make it singular.
  constexpr double kOwnPart = 1e-9;
  Cholesky factor;
  for (std::size_t site = 0; site < sites.size(); ++site) {
    std::vector<double> correlations;
    for (const CloudSite& other : sites.first(site))
      correlations.push_back(std::exp(-orbit::great_circle_km(sites[site].place, other.place) / distance_km));
    factor.add_row(std::move(correlations), 1 + kOwnPart, kOwnPart);
  }
  return factor;
}

/// Box and Muller's method; the standard library's differs between platforms.
double standard_normal(RandomStream& random) {
  const double radius = std::sqrt(-2 * std::log1p(-random.uniform()));
  return radius * std::cos(2 * std::numbers::pi * random.uniform());
}

}  // namespace

std::vector<std::vector<SlotSpan>> regional_cloud(std::vector<CloudSite> sites, CloudScales scales,
                                                  const Clock& clock) {
  // Whatever the slot, since a finer step would shorten the spells.
  constexpr double kStepS = 3600;
  const Cholesky factor = correlation_factor(sites, scales.distance_km);
  std::vector<std::vector<SlotSpan>> spells(sites.size());
  std::vector<double> shocks(sites.size());
  std::vector<double> weather(sites.size());
  for (std::int64_t step = 0; clock.slot_from(static_cast<double>(step) * kStepS) < clock.slots; ++step) {
    check_for_stop();
    const double time_s = static_cast<double>(step) * kStepS;
    const double kept = step == 0 ? 0 : std::exp(-kStepS / scales.time_s);
    const SlotSpan slots{clock.slot_from(time_s), clock.slot_from(time_s + kStepS)};
    const std::size_t month = orbit::calendar_day(clock.start.plus(time_s)).month - 1;
    for (std::size_t site = 0; site < sites.size(); ++site) {
      shocks[site] = standard_normal(sites[site].random);
      const double shock = std::inner_product(factor.row(site).begin(), factor.row(site).end(), shocks.begin(), 0.0);
      weather[site] = kept * weather[site] + std::sqrt(1 - kept * kept) * shock;
      const double share = sites[site].shares[month % sites[site].shares.size()];
      if (std::erfc(-weather[site] / std::numbers::sqrt2) / 2 >= share || length(slots) == 0) continue;
      if (spells[site].empty() || spells[site].back().end < slots.start) spells[site].push_back(slots);
      spells[site].back().end = slots.end;
    }
  }
  return spells;
}

}  // namespace quesat::network
