#pragma once

#include <cstdint>
#include <map>
#include <vector>

#include "network/access.h"
#include "provision/planner.h"
#include "quesat/summary.h"
#include "scenario/world.h"

namespace quesat {

/// A lightpath of a run, between two stations with telescopes.
struct StandingLightpath {
  StationPair stations;
  SlotSpan slots;
  /// The first slot in which it carries light.
  int lit_from = 0;
  std::vector<int> satellites;
  /// From source to receiver, the ground links included.
  double survival = 0;
};

/// How far two telescopes got towards a lightpath over a run, for telling why a pair got nothing.
struct LightpathRecord {
  /// Both had a satellite at once.
  bool shared_sky = false;
  /// For longer than the set-up time.
  bool outlasted_setup = false;
  /// Usable links joined the two satellites.
  bool had_route = false;
  std::int64_t lit_slots = 0;
};

/// Stage one of a run: plans lightpaths one period after another (the outer loop of the paper's Algorithm 3).
class Provisioner {
 public:
  /// The world must outlive it.
  explicit Provisioner(const World& world);

  /// Plans the period that follows the last one, and returns the lightpaths that begin in it, each to its true end.
  std::vector<StandingLightpath> plan(SlotSpan period);

  /// Null if no two telescopes serve the pair.
  [[nodiscard]] const LightpathRecord* record_of(StationPair pair) const;
  /// Fills in the provisioning, the sky, the stations and the handovers.
  void summarise(Summary& summary) const;

 private:
  /// A request, and once it is planned, its lightpaths.
  struct Job {
    int trunk = 0;
    int from = 0;
    int to = 0;
    SlotSpan slots;
    std::vector<std::vector<int>> paths;
  };
  /// Two telescopes that lightpaths join, by their positions in `telescopes_`. Several pairs may share one.
  struct Trunk {
    int from = 0;
    int to = 0;
    std::vector<int> pairs;
    LightpathRecord record;
  };

  void add_requests(int trunk, SlotSpan period);
  [[nodiscard]] lightpaths::Problem pose(const lightpaths::Graph& graph, SlotSpan period) const;
  lightpaths::Reviser demand_aware_reviser(SlotSpan period);
  void note_routes(const lightpaths::Problem& problem);

  const World* world_;
  std::vector<int> telescopes_;
  std::vector<Trunk> trunks_;
  std::map<StationPair, int> trunk_of_gateways_;
  int dark_slots_;
  AccessSchedule access_;
  Topology topology_;
  /// Those carried over from earlier periods come first.
  std::vector<Job> jobs_;
  /// Those of the period, if the planner looks at demand.
  std::vector<DemandPeriod> demands_;
  ProvisioningSummary totals_;
  int largest_network_;
  std::int64_t link_slots_ = 0;
  std::int64_t blocked_link_slots_ = 0;
  bool cut_short_ = false;
};

}  // namespace quesat
