#pragma once

#include <vector>

#include "planning/joint/scene.h"

namespace quesat::planning::joint {

/// A lightpath as the search sees it in one slot.
struct Lightpath {
  StationId source;
  StationId receiver;
  std::vector<SatelliteId> satellites;
  /// In this slot, under a clear sky.
  Light now;
  // What it is judged by, which is the mean over the coming slots: the most ebits a slot, and all that it can give.
  // The second is null if links are perfect.
  double rate = 0;
  std::shared_ptr<const distribution::Link> link;
  /// Whether the last plan of swaps took time from it, if links are not perfect.
  bool is_used = false;
  /// The share of its useful life that setting it up will take; 0 once it has begun.
  double dark_share = 0;
  /// What the objective is thought to lose without it.
  double price = 0;
  /// Its number in the schedule; -1 until the slot in which it was laid is over.
  int number = -1;
  /// For how many slots in a row no pair has needed it.
  int idle_slots = 0;

  [[nodiscard]] bool ends_at(StationId station) const { return source == station || receiver == station; }
  [[nodiscard]] bool joins(StationId a, StationId b) const { return ends_at(a) && ends_at(b); }
  /// Whether the two share one station, and only one.
  [[nodiscard]] bool adjoins(const Lightpath& other) const { return other.ends_at(source) != other.ends_at(receiver); }
  [[nodiscard]] SatelliteId satellite_at(StationId station) const {
    return station == source ? satellites.front() : satellites.back();
  }
};

/// The lightpaths that stand in one slot, and what they take of each limit.
class Layout {
 public:
  /// The hardware must outlive it.
  Layout(const Hardware& hardware, std::size_t satellites);

  /// Their stations and satellites must not be changed.
  std::vector<Lightpath>& lightpaths() { return lightpaths_; }
  [[nodiscard]] const std::vector<Lightpath>& lightpaths() const { return lightpaths_; }

  void add(Lightpath lightpath);
  /// The last takes its place.
  Lightpath remove(std::size_t index);
  /// Returns those removed.
  template <typename Test>
  std::vector<Lightpath> remove_if(Test test) {
    std::vector<Lightpath> removed;
    for (std::size_t index = lightpaths_.size(); index-- > 0;) {
      if (test(lightpaths_[index])) removed.push_back(remove(index));
    }
    return removed;
  }

  [[nodiscard]] int free_lenses(SatelliteId satellite) const { return hardware_->lens_sets - lenses_[satellite]; }
  [[nodiscard]] int free_receivers(StationId station) const {
    return hardware_->receivers - static_cast<int>(ends_[station].size());
  }
  [[nodiscard]] int free_telescopes(StationId station) const {
    return hardware_->telescopes[station] - static_cast<int>(tracking_[station].size());
  }
  [[nodiscard]] bool tracks(StationId station, SatelliteId satellite) const {
    return std::ranges::count(tracking_[station], satellite) > 0;
  }
  [[nodiscard]] const ById<StationId, std::vector<SatelliteId>>& tracking() const { return tracking_; }
  [[nodiscard]] int paths_between(StationId a, StationId b) const;

  /// Whether one more lightpath could end at the station by way of the satellite.
  [[nodiscard]] bool can_use(StationId station, SatelliteId satellite) const {
    return satellite.exists() && free_lenses(satellite) > 0 && free_receivers(station) > 0 &&
           (free_telescopes(station) > 0 || tracks(station, satellite));
  }
  [[nodiscard]] bool has_room_for(const Lightpath& lightpath) const;

 private:
  [[nodiscard]] int lenses_taken(const Lightpath& lightpath, std::size_t position) const {
    return position == 0 || position + 1 == lightpath.satellites.size() ? 1 : hardware_->lenses_in_transit;
  }

  const Hardware* hardware_;
  std::vector<Lightpath> lightpaths_;
  ById<SatelliteId, int> lenses_;
  /// For each lightpath that ends at a station, its satellite there and its other station.
  ById<StationId, std::vector<std::pair<SatelliteId, StationId>>> ends_;
  ById<StationId, std::vector<SatelliteId>> tracking_;
};

}  // namespace quesat::planning::joint
