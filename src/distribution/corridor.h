#pragma once

#include <map>
#include <span>
#include <utility>
#include <vector>

#include "distribution/rules.h"

namespace quesat::distribution {

/// A link, taken one way. It leaves and arrives at a **node**: a station, or one of the stops of a station.
struct Arc {
  int link = 0;
  int from = 0;
  int to = 0;
  int leaves = 0;
  int arrives = 0;
  /// The least that it adds to a chain, with all the rounds of purification.
  double dirt = 0;
  /// The most ebits a slot that it gives memories.
  double rate = 0;
  /// In a corridor, the least dirt that a chain gathers after it.
  double dirt_after = 0;
};

/// The least sum of weights from each node to one station, by the Bellman-Ford method. A chain that arrives at a stop
/// goes on from that stop, or by a link that needs none.
template <typename Weight>
class WaysTo {
 public:
  WaysTo(int end, int stations, int nodes, std::span<const Arc> arcs, std::span<const Weight> weights,
         const Weight& none, const Weight& infinite)
      : leaving_(nodes, infinite), any_(stations, infinite) {
    leaving_[end] = any_[end] = none;
    for (bool has_fallen = true; std::exchange(has_fallen, false);) {
      for (std::size_t index = 0; index < arcs.size(); ++index) {
        const Arc& arc = arcs[index];
        const Weight way = lesser(leaving_[arc.leaves], weights[index] + after(arc.to, arc.arrives));
        if (way == leaving_[arc.leaves]) continue;
        leaving_[arc.leaves] = way;
        any_[arc.from] = lesser(any_[arc.from], way);
        has_fallen = true;
      }
    }
  }

  /// For a chain that has arrived at this node of the station.
  [[nodiscard]] Weight after(int station, int node) const {
    return node == station ? any_[station] : lesser(leaving_[node], leaving_[station]);
  }

 private:
  static Weight lesser(const Weight& a, const Weight& b) {
    using std::min;
    return min(a, b);
  }

  std::vector<Weight> leaving_;
  std::vector<Weight> any_;
};

/// The arcs that can be part of a chain of two links or more that is clean enough for one pair, at any prices.
struct Corridor {
  /// Those of a station stand together, and stations that are nearer the end come first.
  std::vector<Arc> arcs;
  /// The links that join the pair directly.
  std::vector<int> direct;
  // Of any chain through it, and the most that leaves an ebit any worth.
  double least_dirt = 0;
  double most_dirt = 0;
};

/// Links as a graph, in which each pair's corridor is found when it is first needed.
class Corridors {
 public:
  /// The rules have a grading.
  Corridors(const Rules& rules, std::span<const Link> links);

  [[nodiscard]] int nodes() const { return nodes_; }
  /// The links are those that it was made from.
  const Corridor& between(int from, int to, std::span<const Link> links);
  /// The least dirt of a swap, with all the rounds of purification.
  [[nodiscard]] double swap_dirt() const { return swap_dirt_; }

  double work = 0;

 private:
  [[nodiscard]] double dirt_of(double werner) const;
  /// As it is in a chain that ends at this station.
  [[nodiscard]] Arc serving(int user, Arc arc, std::span<const Link> links) const;
  const WaysTo<double>& cleanest_to(int end, std::span<const Link> links);

  const Grading* grading_;
  std::vector<double> swap_success_;
  int nodes_;
  double swap_dirt_;
  double most_dirt_;
  /// By the station that they leave.
  std::vector<Arc> arcs_;
  std::vector<std::size_t> first_arcs_;
  std::map<int, WaysTo<double>> cleanest_;
  std::map<std::pair<int, int>, Corridor> corridors_;
};

}  // namespace quesat::distribution
