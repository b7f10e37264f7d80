#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

namespace quesat {

/// Where every ebit went: generated + made_by_swaps = used_in_swaps + delivered + discarded + stored.
struct Ledger {
  std::int64_t generated = 0;
  std::int64_t made_by_swaps = 0;
  std::int64_t used_in_swaps = 0;
  std::int64_t delivered = 0;
  std::int64_t discarded = 0;
  std::int64_t stored = 0;
  // The four parts of `discarded`.
  std::int64_t expired = 0;
  std::int64_t overflowed = 0;
  std::int64_t under_floor = 0;
  /// One for each round of purification that succeeded, and two for each that failed.
  std::int64_t lost_in_purification = 0;
  /// Rounds tried, each on two ebits.
  std::int64_t purifications = 0;
};

/// Where every bit of trusted satellites' key went: made = 2 × delivered + relayed + stored.
struct KeyLedger {
  /// Each is known to one satellite and one station.
  double made_bits = 0;
  /// To pairs. Each takes a bit from a store at either end.
  double delivered_bits = 0;
  /// Spent at the stations that carried key from one satellite to another.
  double relayed_bits = 0;
  double stored_bits = 0;
};

struct PairSummary {
  std::string from;
  std::string to;
  double asked_per_slot = 0;
  double planned_per_slot = 0;
  double delivered_per_slot = 0;
  /// What would be planned with no satellites.
  double fibre_alone_per_slot = 0;
  /// The share of slots in which the plan meets its demand.
  double satisfaction = 0;
  double served_share = 0;
  /// The mean over what it received; nothing if that was nothing.
  std::optional<double> fidelity;
  /// By BBM92, in the limit of a long key. With trusted satellites, of the finite key.
  double key_bits_per_slot = 0;
  /// What most holds it back: "demand", "memory", "fidelity", "coverage", "lenses" or "loss".
  std::string limited_by;
  /// Why it got nothing; empty if it got something.
  std::string reason;
  /// From all its ebits of the run as one block, or from those of each period if that key is what it asks for.
  double finite_key_bits = 0;
  /// The mean over what was planned, if no ebit waits in memory. Only where the plan weighs each link's fidelity.
  std::optional<double> planned_fidelity = {};
  /// As `limited_by`, or more finely "cloud", "daylight", "contention" with other pairs, or "block": too few bits for a
  /// finite key.
  std::string cause = {};
};

/// A station with a telescope.
struct StationSummary {
  std::string name;
  int handovers = 0;
  double time_without_satellite_s = 0;
  double time_closed_by_daylight_s = 0;
  double time_under_cloud_s = 0;
};

/// Of stage one only: it takes each station's satellite as given, and does not look at swaps. Under `joint` planning
/// there is no such stage, and the value and the bound are those of JointSummary times the slots.
struct ProvisioningSummary {
  /// Expected ebits over all lightpaths and slots.
  double value = 0;
  /// No choice of lightpaths for the run's requests is worth more.
  double bound = 0;
  std::int64_t requests = 0;
  std::int64_t lightpaths = 0;
};

/// The scenario's objective, as a mean over slots: ebits or key bits a slot, or the least share of demand.
struct JointSummary {
  double value = 0;
  /// With this hardware and this weather, no plan that swaps as the links are made does better. One that stores ebits
  /// for a link that comes later might.
  double bound = 0;
};

struct SkySummary {
  /// Those that stations may use.
  int satellites = 0;
  /// The fewest, at the start of any planning period, in the largest group that links join.
  int largest_network = 0;
  /// The share of the links' time in which they dip into the atmosphere or pass their range.
  double blocked_link_share = 0;
  /// Between two satellites of any lightpath, at its start or its end.
  double longest_hop_km = 0;
  /// Under fixed optics, the diameter at which diffraction on that hop equals the mean lens loss.
  std::optional<double> implied_aperture_m;
};

/// What a run gives when one limit is lifted. Gains are in ebits a slot, or in key bits if those are asked for.
struct Lift {
  /// "cloud", "night", "setup", "lenses", "aperture", "telescopes", "memory", "block" or "demand"; and for
  /// trusted satellites, "settings" or "source".
  std::string limit;
  /// How it was lifted.
  std::string change;
  double gain_per_slot = 0;
  double served_share = 0;
  /// In the order of the summary's pairs.
  std::vector<double> pair_gains_per_slot;
};

/// What all pairs together received in each whole `demand.period_s`.
struct PeriodSpread {
  /// "ebits", "key_bits" or "finite_key_bits".
  std::string unit;
  int count = 0;
  double mean = 0;
  double standard_deviation = 0;
  double least = 0;
  double most = 0;
  /// When the period with the least began.
  double worst_start_s = 0;
};

/// The result of a run. Rates are ebits a slot, averaged over the run.
struct Summary {
  int slots = 0;
  double slot_s = 0;
  double asked_per_slot = 0;
  double planned_per_slot = 0;
  double delivered_per_slot = 0;
  /// What would be planned with no satellites.
  double fibre_alone_per_slot = 0;
  /// Delivered ebits a slot, averaged over pairs.
  double throughput = 0;
  /// The share of pairs whose planned rate meets their demand, averaged over slots.
  double satisfaction = 0;
  /// Delivered over asked, with what is delivered to each pair in each demand period capped at what it asked.
  double served_share = 0;
  /// In each slot, the least planned share of demand among the pairs that then have a route; averaged over slots.
  double least_share = 0;
  /// Asked for and not planned.
  double shortfall_per_slot = 0;
  /// The mean over all delivered ebits; nothing if there were none.
  std::optional<double> fidelity;
  double key_bits_per_slot = 0;
  std::int64_t handovers = 0;
  ProvisioningSummary provisioning;
  SkySummary sky;
  Ledger ledger;
  std::vector<PairSummary> pairs;
  std::vector<StationSummary> stations;
  /// What was assumed, skipped or cut short.
  std::vector<std::string> warnings;
  /// The names of the files in the result folder, if one was written.
  std::vector<std::string> files;
  /// Wall-clock time: the one field that differs between equal runs.
  double elapsed_s = 0;
  /// Only under `joint` planning, and with trusted satellites.
  std::optional<JointSummary> joint = {};
  /// Whether what was asked for is key bits, and not ebits.
  bool asks_for_key = false;
  /// Whether the scenario has no satellites, or plans no lightpaths.
  bool fibre_only = false;
  /// Only if asked for: the limits that apply to the scenario, the greatest gain first.
  std::optional<std::vector<Lift>> lifts = {};
  /// Over all pairs.
  double finite_key_bits = 0;
  /// Whom the users must trust with their key, as a sentence.
  std::string trust = {};
  /// Only with trusted satellites. They make no ebits, so what is planned and delivered is then 0.
  std::optional<KeyLedger> key_ledger = {};
  /// Only if the run has several whole periods of demand.
  std::optional<PeriodSpread> periods = {};
};

/// The `quesat.summary/1` document.
std::string to_json(const Summary& summary);

}  // namespace quesat
