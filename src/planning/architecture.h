#pragma once

#include <memory>
#include <span>

#include "planning/planner.h"

namespace quesat::planning {

namespace joint {
class Choices;
class Reach;
struct Hardware;
struct Scene;
}  // namespace joint

/// A lightpath in one slot, as far as its rate and its quality go.
struct Light {
  /// The first has the source, if that is on the ground.
  network::StationPair stations;
  double survival = 0;
  /// How many times clearer the ground link of the first station is than that of the second.
  double arm_ratio = 1;
  /// From one station to the other by way of the satellites. It counts only with light time on.
  double path_km = 0;
};

/// What the hardware allows at once.
struct Limits {
  /// How many satellites each station can track.
  ById<StationId, int> telescopes;
  /// How many lightpaths can end at one station.
  int receivers = 0;
  /// On each satellite: its lens sets, or its sources of dual downlinks.
  int lens_sets = 0;
  /// Between two stations.
  int max_paths = 0;
};

/// How satellites bring entanglement to stations: all in which the relay and the dual downlink differ for a planner.
class Architecture {
 public:
  static const Architecture& of(const Settings::Lightpaths& keys);
  virtual ~Architecture() = default;

  [[nodiscard]] virtual Limits limits(const Inputs& inputs) const = 0;
  /// Whether light passes from one satellite to another.
  [[nodiscard]] virtual bool has_hops() const = 0;
  /// The way that light takes at the first station of a lightpath. At the second it comes down.
  [[nodiscard]] virtual optics::Direction first_direction() const = 0;
  /// Whether two lightpaths between the same stations, over these satellites, cannot stand at once.
  [[nodiscard]] virtual bool clash(std::span<const SatelliteId> one, std::span<const SatelliteId> other) const = 0;
  /// `noise_per_s` is that of the two stations, which are `apart_km` apart.
  [[nodiscard]] virtual optics::LinkQuality quality(const optics::LinkHardware& hardware, const Light& light,
                                                    std::pair<double, double> noise_per_s, double apart_km) const = 0;

  /// The planner that keeps to trunks, which must outlive it.
  [[nodiscard]] virtual std::unique_ptr<LightpathPlanner> trunk_planner(const Inputs& inputs, Trunks& trunks,
                                                                        const LightpathChooser& own_stage) const = 0;
  /// The candidate links of one slot, for the bound of joint planning. All three must outlive the result.
  [[nodiscard]] virtual std::unique_ptr<joint::Choices> choices(const joint::Hardware& hardware,
                                                                const joint::Scene& scene,
                                                                const joint::Reach& reach) const = 0;
};

}  // namespace quesat::planning
