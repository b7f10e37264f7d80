#pragma once

#include <optional>

#include "planning/inputs.h"
#include "planning/joint/schedule.h"
#include "quesat/summary.h"

namespace quesat::planning::joint {

/// What the plans of the last round were like.
struct Lately {
  /// If so, a satellite is as good at the end of its pass as at the top.
  bool met_demand = false;
  /// One lightpath's handover darkened another, or a chain. If not, each is best renewed in its own time.
  bool was_coupled = true;
  /// In slots, unless set-up times call for another length.
  int usual_round = 1;
  /// Null if nothing can begin early.
  const Schedule* schedule = nullptr;
};

/// Turns the sky and the ground into a Scene for each slot. It knows the orbits ahead, but only the present weather.
class SceneMaker {
 public:
  /// The hardware must outlive it. Passes and links are found for about `window_s` at a time.
  SceneMaker(const Inputs& inputs, const Hardware& hardware, double window_s);

  /// No later call may ask for an earlier slot. Where cloud or noise leaves no two stations a lightpath, the scene has
  /// no views and no links, and costs next to nothing.
  Scene make(SlotId slot, std::vector<PairRate> demands, const Lately& lately);
  /// After a scene with no views: passes over the slots in which no two stations have a satellite, and returns the next
  /// one to make, which is no later than `latest` unless that has been made.
  int skip_empty_sky(int latest);

  /// Over the slots made so far.
  [[nodiscard]] int slots_with_satellite(StationId station) const { return slots_with_satellite_[station]; }
  /// Fills in the largest network and the share of links that is blocked.
  void summarise(SkySummary& sky) const;

 private:
  /// A pass, or the part of one in which a telescope is open, and the ground links of as many slots as were asked for.
  struct Access {
    SatelliteId satellite;
    SlotSpan slots;
    int first_known = 0;
    std::vector<GroundLink> known;
  };

  [[nodiscard]] bool is_sampled() const;
  void open_window(SlotId slot);
  void find_links(bool is_counted);
  void count_coverage(SlotSpan slots);
  [[nodiscard]] ById<StationId, char> stations_in_view(SlotId slot) const;
  [[nodiscard]] bool has_two_clear_stations(const Scene& scene) const;
  void look_at_sky(Scene& scene, const Lately& lately);
  [[nodiscard]] double most_sky_loss(const Scene& scene) const;
  void add_passes(SlotSpan span);
  void add_samples(SlotSpan span);
  void add_access(StationId station, SatelliteId satellite, SlotSpan slots, std::span<const SlotSpan> closed);
  void add_weather(Scene& scene);
  /// In the middle of the slot.
  const ById<SatelliteId, orbit::Vector>& inertial_positions(SlotId slot);
  void add_links(Scene& scene);
  void add_noise(Scene& scene);
  void add_ranges(Scene& scene);
  std::span<const GroundLink> ground_links(StationId station, Access& access, SlotSpan slots) const;
  View look(StationId station, Access& access, SlotId slot, int dark) const;
  View look_to(int end, StationId station, Access& access, SlotId slot, int dark) const;
  void add_views(Scene& scene, const Schedule* schedule, std::optional<int> round_end);
  [[nodiscard]] int round_length(const Scene& scene) const;

  Inputs inputs_;
  const Hardware* hardware_;
  int window_slots_;
  std::optional<network::Photometry> photometry_;
  network::Topology topology_;
  std::shared_ptr<const provisioning::Graph> no_links_;
  orbit::Sun sun_;
  ById<StationId, network::Spells> clouds_;
  ById<SatelliteId, network::Spells> failures_;
  ById<SatelliteId, double> lens_loss_;

  /// The slots that the rest serves; what is known reaches further both ways.
  SlotSpan window_;
  SlotSpan known_;
  /// Null until a slot of the window needs it.
  std::shared_ptr<const provisioning::Graph> graph_;
  ById<StationId, std::vector<Access>> accesses_;
  ById<StationId, std::vector<SlotSpan>> covered_;

  Scene last_;
  SlotId positions_slot_{-1};
  ById<SatelliteId, orbit::Vector> positions_;
  /// In this round, whether a lightpath is worth less as its rate falls.
  bool rates_matter_ = false;

  ById<StationId, int> slots_with_satellite_;
  int next_counted_ = 0;
  int largest_network_;
  std::int64_t link_slots_ = 0;
  std::int64_t blocked_link_slots_ = 0;
};

}  // namespace quesat::planning::joint
