#include "planning/link_model.h"

#include <utility>

#include "planning/architecture.h"

namespace quesat::planning {

SlotSpan LinkModel::steady_sky(SlotId slot) const {
  // At dusk the sky then changes by an eighth.
  constexpr double kSteadyS = 30;
  return inputs_.links.noise.enabled ? inputs_.clock.period_of(slot, kSteadyS) : SlotSpan{0, inputs_.clock.slots};
}

double LinkModel::sun_time_s(SlotId slot) const {
  const SlotSpan slots = steady_sky(slot);
  return inputs_.clock.seconds(slots.start + slots.end) / 2;
}

double LinkModel::noise_per_s(orbit::Sun& sun, StationId station, double time_s) const {
  return inputs_.ground.noise_per_s(sun, inputs_.links.noise, station, inputs_.clock.start.plus(time_s));
}

optics::LinkQuality LinkModel::quality_at(orbit::Sun& sun, network::StationPair stations,
                                          std::span<const SatelliteId> satellites, double survival, double time_s,
                                          double sun_time_s) const {
  const network::Terminal& first = inputs_.ground.sites[stations.first];
  const network::Terminal& second = inputs_.ground.sites[stations.second];
  const orbit::Constellation& sky = inputs_.sky.constellation;
  const Architecture& architecture = Architecture::of(inputs_.lightpaths);
  Light light{stations, survival};
  if (photometry_ && !architecture.has_hops()) {
    const orbit::Vector position = sky.earth_fixed(satellites.front(), time_s);
    const double one = photometry_->ground(first, optics::Direction::down, position);
    const double other = photometry_->ground(second, optics::Direction::down, position);
    if (one * other > 0) light.arm_ratio = one / other;
  }
  orbit::Vector here = first.position;
  for (std::size_t i = 0; i < satellites.size() && has_light_time(); ++i) {
    const orbit::Vector next = sky.earth_fixed(satellites[i], time_s);
    light.path_km += norm(next - std::exchange(here, next));
  }
  light.path_km += norm(second.position - here);
  return architecture.quality(
      inputs_.links, light,
      {noise_per_s(sun, stations.first, sun_time_s), noise_per_s(sun, stations.second, sun_time_s)},
      inputs_.ground.distance_km(stations.first, stations.second));
}

}  // namespace quesat::planning
