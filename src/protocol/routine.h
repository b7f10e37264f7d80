#pragma once

#include <compare>
#include <span>
#include <vector>

#include "core/random.h"
#include "quesat/distribution.h"

namespace quesat::protocol {

/// The two stations that share an ebit, the lower number first.
struct Ends {
  int from = 0;
  int to = 0;

  auto operator<=>(const Ends&) const = default;
};

/// A plan laid out for carrying out. Each swap has two buffers, numbered 2 × swap and 2 × swap + 1.
struct Routine {
  /// One thing that a new ebit can be assigned to.
  struct Use {
    /// The buffer that it waits in, or -1 if it is delivered.
    int buffer = -1;
    int demand = -1;
    /// Its planned rate, as a share of its own and all later uses'.
    double share_of_rest = 0;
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
  };
  struct Swapper {
    int product = 0;
    double success = 0;
  };

  /// In order of their ends.
  std::vector<Kind> kinds;
  std::vector<Source> sources;
  std::vector<Swapper> swappers;
  std::vector<Ends> buffer_ends;

  /// The kind with these ends, or -1.
  [[nodiscard]] int find_kind(Ends ends) const;
};

/// The links' capacities must be whole numbers.
Routine make_routine(const DistributionPlan& plan, std::span<const StationLink> links,
                     std::span<const double> swap_success);

}  // namespace quesat::protocol
