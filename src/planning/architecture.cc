#include "planning/architecture.h"

#include <algorithm>
#include <cmath>

#include "planning/downlink_planner.h"
#include "planning/joint/choices.h"
#include "planning/never_worse.h"
#include "planning/relay_planner.h"

namespace quesat::planning {
namespace {

class Relay : public Architecture {
 public:
  [[nodiscard]] Limits limits(const Inputs& inputs) const override {
    constexpr int kAnyNumber = 1 << 20;
    return {inputs.ground.telescope_counts, kAnyNumber,
            inputs.sky.satellites.empty() ? 0 : inputs.sky.satellites.front().lens_sets, inputs.lightpaths.max_paths};
  }
  [[nodiscard]] bool has_hops() const override { return true; }
  [[nodiscard]] optics::Direction first_direction() const override { return optics::Direction::up; }

  [[nodiscard]] bool clash(std::span<const SatelliteId> one, std::span<const SatelliteId> other) const override {
    for (std::size_t i = 1; i < one.size(); ++i) {
      for (std::size_t j = 1; j < other.size(); ++j) {
        if (std::minmax(one[i - 1], one[i]) == std::minmax(other[j - 1], other[j])) return true;
      }
    }
    return false;
  }

  [[nodiscard]] optics::LinkQuality quality(const optics::LinkHardware& hardware, const Light& light,
                                            std::pair<double, double> noise_per_s, double apart_km) const override {
    return hardware.relay({light.survival, noise_per_s.second}, std::max(apart_km, light.path_km));
  }

  [[nodiscard]] std::unique_ptr<LightpathPlanner> trunk_planner(const Inputs& inputs, Trunks& trunks,
                                                                const LightpathChooser& own_stage) const override {
    auto relay = std::make_unique<RelayPlanner>(inputs, trunks, own_stage);
    if (!inputs.planner.demand_aware || own_stage || inputs.demand.due == network::Due::period) return relay;
    // It judges lightpaths by their mean losses and a period at a time, which can mislead it.
    Settings::Planner blind = inputs.planner;
    blind.demand_aware = false;
    return std::make_unique<NeverWorse>(inputs, std::move(relay), inputs.lightpaths, blind);
  }

  [[nodiscard]] std::unique_ptr<joint::Choices> choices(const joint::Hardware& hardware, const joint::Scene& scene,
                                                        const joint::Reach& reach) const override {
    return relay_choices(hardware, scene, reach);
  }
};

class DualDownlink : public Architecture {
 public:
  [[nodiscard]] Limits limits(const Inputs& inputs) const override {
    const auto [sources, receivers] =
        std::pair(inputs.lightpaths.downlinks.sources, inputs.lightpaths.downlinks.receivers);
    return {ById<StationId, int>(inputs.ground.stations.size(), receivers), receivers, sources, receivers};
  }
  [[nodiscard]] bool has_hops() const override { return false; }
  [[nodiscard]] optics::Direction first_direction() const override { return optics::Direction::down; }

  [[nodiscard]] bool clash(std::span<const SatelliteId> one, std::span<const SatelliteId> other) const override {
    return one.front() == other.front();
  }

  [[nodiscard]] optics::LinkQuality quality(const optics::LinkHardware& hardware, const Light& light,
                                            std::pair<double, double> noise_per_s, double apart_km) const override {
    return hardware.dual_downlink({std::sqrt(light.survival * light.arm_ratio), noise_per_s.first},
                                  {std::sqrt(light.survival / light.arm_ratio), noise_per_s.second}, apart_km);
  }

  [[nodiscard]] std::unique_ptr<LightpathPlanner> trunk_planner(const Inputs& inputs, Trunks& trunks,
                                                                const LightpathChooser& /*own_stage*/) const override {
    return std::make_unique<DownlinkPlanner>(inputs, trunks);
  }

  [[nodiscard]] std::unique_ptr<joint::Choices> choices(const joint::Hardware& hardware, const joint::Scene& scene,
                                                        const joint::Reach& reach) const override {
    return downlink_choices(hardware, scene, reach);
  }
};

}  // namespace

const Architecture& Architecture::of(const Settings::Lightpaths& keys) {
  static const Relay relay;
  static const DualDownlink dual_downlink;
  return keys.architecture == settings::Architecture::relay ? static_cast<const Architecture&>(relay) : dual_downlink;
}

}  // namespace quesat::planning
