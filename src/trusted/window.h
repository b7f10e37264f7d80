#pragma once

#include <memory>
#include <utility>
#include <vector>

#include "core/ids.h"
#include "trusted/key_maker.h"

namespace quesat::trusted {

/// The key that one satellite shares with one station.
struct StoreId {
  SatelliteId satellite;
  StationId station;

  friend bool operator<(StoreId a, StoreId b) {
    return std::pair<int, int>(a.satellite, a.station) < std::pair<int, int>(b.satellite, b.station);
  }
};

/// A stretch of a pass in which a station is open and clear, after the time to set up. It is cut into equal pieces, and
/// a contact runs from one cut to a later one.
struct Window : StoreId {
  double start_s = 0;
  double end_s = 0;
  /// From the start to each cut.
  std::vector<optics::Exposure> exposures = {};
  /// By `part_index`; 0 for a part that is not offered. Where blocks last a period, it is what the part should add to
  /// one.
  std::vector<double> keys = {};
  /// Only there: the most that it could add, which is the key of an endless block.
  std::vector<double> ceilings = {};
  int best_part = 0;
  /// For the best part, if its settings were searched for.
  std::shared_ptr<const BlockKey> polished = {};

  static int part_index(int first, int last) { return last * (last - 1) / 2 + first; }
  [[nodiscard]] int pieces() const { return static_cast<int>(exposures.size()) - 1; }
  [[nodiscard]] double cut_s(int cut) const {
    return cut == pieces() ? end_s : start_s + (end_s - start_s) * cut / pieces();
  }
  [[nodiscard]] double best_key() const { return keys[best_part]; }
};

/// A contact that could be made. It holds the satellite and a telescope from the set-up time before its start.
struct Part {
  const Window* window = nullptr;
  int first = 0;
  int last = 0;

  [[nodiscard]] double start_s() const { return window->cut_s(first); }
  [[nodiscard]] double end_s() const { return window->cut_s(last); }
  [[nodiscard]] double key() const { return window == nullptr ? 0 : window->keys[Window::part_index(first, last)]; }
  [[nodiscard]] double most_key() const {
    return window->ceilings.empty() ? key() : window->ceilings[Window::part_index(first, last)];
  }
  [[nodiscard]] optics::Exposure exposure() const { return window->exposures[last] - window->exposures[first]; }
  bool operator==(const Part&) const = default;
};

}  // namespace quesat::trusted
