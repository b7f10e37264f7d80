#pragma once

#include <array>

#include "planning/joint/scene.h"

namespace quesat::planning::joint {

/// A station's choice of a satellite to track.
struct Option {
  StationId station;
  /// With no satellite, it stands for all the views that were left out, and is as good as the best of them.
  View view;
};

/// The options of each station in one slot, and the best survival through the sky between every two of them.
class Reach {
 public:
  /// Options are searched from in blocks of this many, side by side in vector registers.
  static constexpr int kLanes = 16;

  /// Of all the satellites, with neighbours near each other. It changes only the speed, so it is kept while the graph
  /// is.
  struct SweepOrder {
    std::shared_ptr<const provisioning::Graph> graph;
    std::vector<int> satellites;
  };

  /// Each station gets up to `most` options: the satellites that it is `tracking`, and then its first views.
  Reach(const Scene& scene, const ById<StationId, std::vector<SatelliteId>>& tracking, int most,
        SweepOrder* kept = nullptr);

  [[nodiscard]] int size() const { return static_cast<int>(options_.size()); }
  [[nodiscard]] const Option& operator[](int option) const { return options_[option]; }
  // A station's options are those from `begin` up to `end`.
  [[nodiscard]] int begin(StationId station) const { return first_option_[station]; }
  [[nodiscard]] int end(StationId station) const { return first_option_[station + 1]; }
  /// -1 if there is none.
  [[nodiscard]] int find(StationId station, SatelliteId satellite) const;

  /// From one option's satellite to each other's, with the lenses of both.
  [[nodiscard]] const double* sky_from(int option) const { return &sky_[static_cast<std::size_t>(option) * size()]; }

  /// The least loss between a satellite and an option's, with the lenses of both.
  [[nodiscard]] double loss_to(int option, SatelliteId satellite) const {
    return blocks_[lane_of_[option] / kLanes][satellite].loss[lane_of_[option] % kLanes];
  }

  /// The hops from each satellite, each with its loss and that of the satellite after it.
  struct Arcs {
    std::vector<int> first;
    std::vector<std::pair<SatelliteId, float>> hops;
    std::span<const int> order;
  };
  struct alignas(64) Lanes {
    std::array<float, kLanes> loss;
  };

 private:
  /// A satellite that an option stands for, and how much worse than the option's its ground link is.
  struct Source {
    SatelliteId satellite;
    float handicap = 0;
  };

  void add_options(const Scene& scene, StationId station, std::span<const SatelliteId> tracking, int most);
  void fill_block(const Scene& scene, const Arcs& arcs, std::size_t block);

  std::vector<Option> options_;
  std::vector<int> first_option_{0};
  std::vector<std::vector<Source>> sources_;
  std::vector<int> lane_of_;
  /// The options of each block, as the first and one past the last.
  std::vector<std::pair<int, int>> options_of_block_;
  std::vector<ById<SatelliteId, Lanes>> blocks_;
  std::vector<double> sky_;
};

}  // namespace quesat::planning::joint
