#pragma once

#include <memory>

#include "distribution/tree_program.h"
#include "planning/joint/reach.h"

namespace quesat::planning::joint {

using distribution::Cut;
using distribution::Supply;
using distribution::Usage;

enum class Decision : char { open, taken, refused };
using Decisions = std::vector<Decision>;

/// Losses are added up in single precision.
inline constexpr double kLossRoundOff = 1e-4;

/// The yes-or-no choices that an architecture leaves in one slot, with lenses in transit taken as unlimited.
class Choices {
 public:
  virtual ~Choices() = default;

  [[nodiscard]] virtual Decisions at_root() const = 0;

  /// Links that give no less than those of any way of deciding the rest, fibre included.
  /// `narrow` and `choose` speak of the decisions last given to this.
  virtual Supply best_links(const Decisions& decisions) = 0;

  /// Refuses choices with which the cut proves that no plan passes `enough`. Returns the cut's bound.
  virtual double narrow(const Cut& cut, double enough, Decisions& decisions) = 0;

  /// The open choice that most needs deciding, if the links are used so; -1 if those rates can all be had at once.
  [[nodiscard]] virtual int choose(const Decisions& decisions, const Usage& usage) const = 0;

  /// Takes a choice, and refuses those that it leaves no room for.
  virtual void take(int choice, Decisions& decisions) const = 0;

  /// The lightpaths that carry the loads, as two options each, once there is nothing left to choose.
  [[nodiscard]] virtual std::vector<std::pair<int, int>> lightpaths(const Decisions& decisions,
                                                                    const Usage& usage) const = 0;

  /// The most ebits a slot that one lightpath between each two stations can carry.
  [[nodiscard]] virtual const PairTable<double>& best_single_rates() const = 0;

  Work work = 0;
  /// Whether there is time to hold each chain to one satellite at a station with one telescope.
  bool keeps_to_stops = true;
};

// All three arguments must outlive the result.
/// Which satellites each station tracks.
std::unique_ptr<Choices> relay_choices(const Hardware& hardware, const Scene& scene, const Reach& reach);
/// Which two stations each source serves.
std::unique_ptr<Choices> downlink_choices(const Hardware& hardware, const Scene& scene, const Reach& reach);

}  // namespace quesat::planning::joint
