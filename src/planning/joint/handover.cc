#include "planning/joint/handover.h"

#include <algorithm>
#include <cmath>
#include <map>

#include "core/range.h"

namespace quesat::planning::joint {
namespace {

/// Chooses an option for each telescope by coordinate ascent, with no solve of the swaps.
class Aiming {
 public:
  Aiming(const Hardware& hardware, const Reach& reach, const Builder& builder, std::span<const Lightpath> last)
      : lens_sets_(hardware.lens_sets), reach_(&reach), builder_(&builder) {
    for (const Lightpath& path : last) {
      const int first = telescope_of(path, path.source);
      const int second = telescope_of(path, path.receiver);
      telescopes_[first].lightpaths.emplace_back(&path, second);
      telescopes_[second].lightpaths.emplace_back(&path, first);
    }
    for (const Telescope& telescope : telescopes_) count(telescope, 1);
  }

  void settle() {
    constexpr int kMostSweeps = 6;
    bool has_turned = true;
    for (int sweep = 0; std::exchange(has_turned, false) && sweep < kMostSweeps; ++sweep) {
      for (Telescope& telescope : telescopes_) has_turned = turn(telescope) || has_turned;
    }
  }

  /// Each lightpath's price, in proportion to the rate that it could have now.
  [[nodiscard]] double worth() const {
    double sum = 0;
    for (const Telescope& telescope : telescopes_) {
      for (const auto& [path, other] : telescope.lightpaths) {
        if (telescope.option >= 0 && telescopes_[other].option >= 0)
          sum += path->price / path->rate * rate_between(telescope.option, telescopes_[other]) *
                 lit_share(telescope, telescope.option) / 2;
      }
    }
    return sum;
  }

  /// Negative if the station has no satellite.
  [[nodiscard]] int option_of(const Lightpath& path, StationId station) const {
    return telescopes_[numbers_.at({station, path.satellite_at(station)})].option;
  }

 private:
  struct Telescope {
    StationId station;
    /// Negative while it has none.
    int option = -1;
    int first_option = option;
    /// Each with the telescope at its other end.
    std::vector<std::pair<const Lightpath*, int>> lightpaths;
  };

  int telescope_of(const Lightpath& path, StationId station) {
    const auto [entry, is_new] = numbers_.try_emplace({station, path.satellite_at(station)}, telescopes_.size());
    if (is_new) telescopes_.push_back({station, reach_->find(station, path.satellite_at(station))});
    return entry->second;
  }

  void count(const Telescope& telescope, int sign) {
    if (telescope.option >= 0)
      ends_on_[(*reach_)[telescope.option].view.satellite] += sign * static_cast<int>(telescope.lightpaths.size());
  }

  [[nodiscard]] double lit_share(const Telescope& telescope, int option) const {
    return option == telescope.first_option ? 1 : builder_->lit_share(option);
  }

  [[nodiscard]] double rate_between(int option, const Telescope& other) const {
    if (other.option >= 0) return builder_->hoped_rate({option, other.option});
    double best = 0;
    for (int end = reach_->begin(other.station); end < reach_->end(other.station); ++end)
      best = std::max(best, builder_->hoped_rate({option, end}));
    return best;
  }

  /// The worth of its lightpaths, of which a satellite with too few lenses carries only some.
  [[nodiscard]] double merit(const Telescope& telescope, int option) {
    const double ends = ends_on_[(*reach_)[option].view.satellite] + static_cast<double>(telescope.lightpaths.size());
    const double room = std::min(1.0, lens_sets_ / ends) * lit_share(telescope, option);
    double sum = 0;
    for (const auto& [path, other] : telescope.lightpaths)
      sum += room * path->price / path->rate * rate_between(option, telescopes_[other]);
    builder_->work += 50 + 15 * static_cast<double>(telescope.lightpaths.size());
    return sum;
  }

  bool turn(Telescope& telescope) {
    count(telescope, -1);
    std::pair<double, int> best{telescope.option < 0 ? 0 : 1.001 * merit(telescope, telescope.option),
                                telescope.option};
    for (int option = reach_->begin(telescope.station); option < reach_->end(telescope.station); ++option) {
      const double found = builder_->lit_share(option) > 0 ? merit(telescope, option) : 0;
      if (found > best.first) best = {found, option};
    }
    const bool has_turned = std::exchange(telescope.option, best.second) != best.second;
    count(telescope, 1);
    return has_turned;
  }

  int lens_sets_;
  const Reach* reach_;
  const Builder* builder_;
  std::vector<Telescope> telescopes_;
  std::map<std::pair<StationId, SatelliteId>, int> numbers_;
  std::map<SatelliteId, int> ends_on_;
};

}  // namespace

void hand_over(const Hardware& hardware, const Reach& reach, Builder& builder, std::span<const Lightpath> last,
               Layout& layout) {
  constexpr double kClearGain = 1.1;
  constexpr double kLeastOfHoped = 0.02;
  Aiming aiming(hardware, reach, builder, last);
  const double unturned = aiming.worth();
  aiming.settle();
  if (aiming.worth() <= kClearGain * unturned) return;
  const auto ends_of = [&](const Lightpath& path) {
    return Ends(aiming.option_of(path, path.source), aiming.option_of(path, path.receiver));
  };
  layout.remove_if([&](const Lightpath& path) { return ends_of(path) != builder.ends_of(path); });
  std::vector<const Lightpath*> wanted;
  for (const Lightpath& path : last) {
    if (std::ranges::count(layout.lightpaths(), path.number, &Lightpath::number) == 0) wanted.push_back(&path);
  }
  std::ranges::stable_sort(wanted, std::greater(), &Lightpath::price);
  for (const Lightpath* path : wanted) {
    if (const Ends ends = ends_of(*path); ends.first >= 0 && ends.second >= 0)
      builder.lay(layout, ends, kLeastOfHoped * builder.hoped_rate(ends));
  }
}

}  // namespace quesat::planning::joint
