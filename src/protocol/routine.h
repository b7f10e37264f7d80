#pragma once

#include <compare>
#include <map>
#include <optional>
#include <span>
#include <vector>

#include "core/ids.h"
#include "core/random.h"
#include "distribution/flows.h"

namespace quesat::protocol {

/// The two stations that share an ebit, the lower number first.
struct Ends {
  StationId from;
  StationId to;
  /// See distribution::Flows.
  int grade = 0;

  auto operator<=>(const Ends&) const = default;
};

/// A plan laid out for carrying out. Each swap has two buffers, numbered 2 × swap and 2 × swap + 1. A purification
/// counts as a swap that uses only its first.
struct Routine {
  /// One thing that a new ebit can be assigned to.
  struct Use {
    /// The buffer that it waits in, or -1 if it is delivered.
    int buffer = -1;
    int demand = -1;
    /// Its planned rate, as a share of its own and all later uses'.
    double share_of_rest = 0;
    /// The same for an ebit stored under an earlier plan. That goes to a swap if any wants it: a new chance of delivery
    /// at each change of plan would drain the buffers into pairs that have enough.
    double share_of_stored = 0;
  };
  /// The ebits between two stations.
  struct Kind {
    Ends ends;
    /// The busiest first.
    std::vector<Use> uses;
  };
  struct Source {
    int kind = 0;
    Binomial ebits;
    std::optional<double> werner;
  };
  struct VaryingSource {
    int kind = 0;
    std::int64_t trials = 0;
    std::vector<double> success_by_slot;
    std::optional<double> werner;
  };
  struct Swapper {
    int product = 0;
    double success = 0;
    /// Set for a purification, as the factor for its wait.
    std::optional<double> fading;
  };

  /// In order of their ends.
  std::vector<Kind> kinds;
  std::vector<Source> sources;
  std::vector<VaryingSource> varying_sources;
  std::vector<Swapper> swappers;
  std::vector<Ends> buffer_ends;

  /// Where ebits wait in real time, these are all that there is.
  std::vector<distribution::Lane> lanes;
  /// By its position in the supply, a varying link's rate in each slot as a multiple of its mean.
  std::map<int, std::vector<double>> strengths;

  /// By grade, if grades are ranks of fidelity.
  std::vector<double> werners;

  /// For an ebit stored under another routine. Ranks differ between plans, so it gets the best grade that it is good
  /// enough for, or else the worst. -1 if there is none.
  [[nodiscard]] int kind_for_stored(Ends ends, double werner) const;
  /// The kind with these ends, or -1.
  [[nodiscard]] int find_kind(Ends ends) const;
};

/// The links that a plan draws on.
struct Supply {
  std::span<const StationLink> links;
  /// For as many of the last links, their success in each slot of the plan.
  std::span<const std::vector<double>> success_by_slot;
};

Routine make_routine(const distribution::Flows& flows, const Supply& supply, std::span<const double> swap_success);

}  // namespace quesat::protocol
