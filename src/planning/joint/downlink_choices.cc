#include <algorithm>
#include <cmath>
#include <map>

#include "planning/joint/choices.h"

namespace quesat::planning::joint {
namespace {

/// A choice is one dual downlink. Two stations get the best of those left to them that both have receivers for.
class DownlinkChoices : public Choices {
 public:
  DownlinkChoices(const Hardware& hardware, const Scene& scene, const Reach& reach)
      : hardware_(&hardware),
        reach_(&reach),
        satellites_(static_cast<int>(scene.satellite_loss.size())),
        single_(hardware.stations()) {
    std::map<SatelliteId, std::vector<std::pair<StationId, GroundLink>>> seen_by;
    for (StationId station{0}; station < hardware.stations(); ++station) {
      if (scene.clouded[station] != 0) continue;
      for (const View& view : scene.views[station]) {
        const double on_board = std::exp(-scene.satellite_loss[view.satellite]);
        for (const auto& [other, ground] : seen_by[view.satellite])
          add(scene, view.satellite,
              {{other, station}, on_board * ground.sending * view.now.receiving, ground.sending / view.now.receiving});
        seen_by[view.satellite].emplace_back(station, view.now);
      }
    }
    std::ranges::stable_sort(downlinks_, std::greater(), &Downlink::rate);
    for (const Downlink& one : downlinks_)
      single_.set(one.first, one.second, std::max(single_(one.first, one.second), one.rate));
  }

  [[nodiscard]] Decisions at_root() const override { return {downlinks_.size(), Decision::open}; }

  Supply best_links(const Decisions& decisions) override {
    const Room room = room_left(decisions);
    PairTable<int> counted(hardware_->stations());
    Supply supply = hardware_->fibres;
    positions_.resize(downlinks_.size());
    is_counted_.assign(downlinks_.size(), false);
    for (std::size_t index = 0; index < downlinks_.size(); ++index) {
      const Downlink& one = downlinks_[index];
      // Only among perfect links are the widest sure to be the best.
      const bool fits = decisions[index] == Decision::open &&
                        (one.link >= 0 || counted(one.first, one.second) <
                                              std::min(room.receivers[one.first], room.receivers[one.second]));
      if (!fits && decisions[index] != Decision::taken) continue;
      counted.add(one.first, one.second, fits ? 1 : 0);
      positions_[index] = supply.links().size();
      if (one.link >= 0) supply.add_alternatives({&links_[one.link], 1}, 1);
      if (one.link < 0) supply.add(one.first, one.second, one.rate);
      is_counted_[index] = true;
    }
    work += 500 + satellites_ + 20.0 * static_cast<double>(downlinks_.size());
    rates_ = supply.rates();
    return supply;
  }

  /// Three bounds on the weighted sum: by links, by the sources of each satellite, and by the receivers of each
  /// station.
  double narrow(const Cut& cut, double /*enough*/, Decisions& decisions) override {
    double fixed = cut.constant;
    for (int from = 0; from < hardware_->stations(); ++from) {
      for (int to = 0; to < from; ++to) fixed += cut.weights(from, to) * hardware_->fibre_rate(from, to);
    }
    double by_links = 0;
    std::vector<std::pair<double, const Downlink*>> open;
    for (std::size_t index = 0; index < downlinks_.size(); ++index) {
      const double worth = cut.weights(downlinks_[index].first, downlinks_[index].second) * downlinks_[index].rate;
      if (decisions[index] == Decision::taken) fixed += worth;
      if (decisions[index] != Decision::open) continue;
      open.emplace_back(worth, &downlinks_[index]);
      by_links += is_counted_[index] ? worth : 0;
    }
    std::ranges::stable_sort(open, std::greater(), &std::pair<double, const Downlink*>::first);
    Room room = room_left(decisions);
    double by_sources = 0;
    double by_receivers = 0;
    for (const auto& [worth, one] : open) {
      by_sources += room.sources[one->satellite]-- > 0 ? worth : 0;
      for (const StationId station : {one->first, one->second})
        by_receivers += room.receivers[station]-- > 0 ? worth / 2 : 0;
    }
    work += 300 + 0.2 * satellites_ + 40.0 * static_cast<double>(open.size());
    return fixed + std::min({by_links, by_sources, by_receivers});
  }

  [[nodiscard]] int choose(const Decisions& decisions, const Usage& usage) const override {
    std::pair<double, int> chosen{0, -1};
    for (int index = 0; index < std::ssize(downlinks_); ++index) {
      const Downlink& one = downlinks_[index];
      if (!is_counted_[index] || decisions[index] != Decision::open) continue;
      if (one.link >= 0 && usage.pool_loads[positions_[index]] == 0) continue;
      const double load = one.link >= 0 ? usage.pool_loads[positions_[index]] : usage.loads(one.first, one.second);
      const double rate = rates_(one.first, one.second);
      const double at_stake =
          usage.carried(one.first, one.second) * (one.link >= 0 ? 1 : one.rate / rate) * load / rate;
      if (at_stake > chosen.first) chosen = {at_stake, index};
    }
    return chosen.second;
  }

  void take(int choice, Decisions& decisions) const override {
    decisions[choice] = Decision::taken;
    const Room room = room_left(decisions);
    for (std::size_t index = 0; index < downlinks_.size(); ++index) {
      const Downlink& one = downlinks_[index];
      const bool fits =
          std::min({room.sources[one.satellite], room.receivers[one.first], room.receivers[one.second]}) > 0;
      if (!fits && decisions[index] == Decision::open) decisions[index] = Decision::refused;
    }
  }

  [[nodiscard]] std::vector<std::pair<int, int>> lightpaths(const Decisions& decisions,
                                                            const Usage& /*usage*/) const override {
    std::vector<std::pair<int, int>> chosen;
    for (std::size_t index = 0; index < downlinks_.size(); ++index) {
      const Downlink& one = downlinks_[index];
      const std::pair options(reach_->find(one.first, one.satellite), reach_->find(one.second, one.satellite));
      if (decisions[index] == Decision::taken && options.first >= 0 && options.second >= 0) chosen.push_back(options);
    }
    return chosen;
  }

  [[nodiscard]] const PairTable<double>& best_single_rates() const override { return single_; }

 private:
  struct Downlink {
    SatelliteId satellite;
    StationId first;
    StationId second;
    double rate = 0;
    /// Among `links_`; -1 if links are perfect.
    int link = -1;
  };
  struct Room {
    ById<SatelliteId, int> sources;
    ById<StationId, int> receivers;
  };

  void add(const Scene& scene, SatelliteId satellite, Light light) {
    Downlink one{satellite, light.stations.first, light.stations.second, hardware_->source_rate * light.survival};
    if (!hardware_->is_plain() && light.survival > 0) {
      light.survival *= 1 + kLossRoundOff;
      if (!hardware_->is_perfect()) one.link = static_cast<int>(links_.size());
      one.rate = links_.emplace_back(hardware_->link_of(scene, light)).rate();
    }
    if (one.rate >= distribution::kLeastLinkRate) downlinks_.push_back(one);
  }

  [[nodiscard]] Room room_left(const Decisions& decisions) const {
    Room room;
    room.sources.assign(satellites_, hardware_->lens_sets);
    room.receivers.assign(hardware_->stations(), hardware_->receivers);
    for (std::size_t index = 0; index < downlinks_.size(); ++index) {
      if (decisions[index] != Decision::taken) continue;
      --room.sources[downlinks_[index].satellite];
      --room.receivers[downlinks_[index].first];
      --room.receivers[downlinks_[index].second];
    }
    return room;
  }

  const Hardware* hardware_;
  const Reach* reach_;
  int satellites_;
  /// The best first.
  std::vector<Downlink> downlinks_;
  std::vector<distribution::Link> links_;
  PairTable<double> single_;
  PairTable<double> rates_{0};
  std::vector<bool> is_counted_;
  /// Of each that is counted, among the links of the supply.
  std::vector<std::size_t> positions_;
};

}  // namespace

std::unique_ptr<Choices> downlink_choices(const Hardware& hardware, const Scene& scene, const Reach& reach) {
  return std::make_unique<DownlinkChoices>(hardware, scene, reach);
}

}  // namespace quesat::planning::joint
