#include <algorithm>
#include <map>
#include <numeric>

#include "planning/joint/choices.h"

namespace quesat::planning::joint {
namespace {

/// A choice is an option. Two stations get `max_paths` times the best lightpath among the options that are left to
/// them.
class RelayChoices : public Choices {
 public:
  RelayChoices(const Hardware& hardware, const Scene& scene, const Reach& reach)
      : hardware_(&hardware),
        scene_(&scene),
        reach_(&reach),
        stations_(hardware.stations()),
        single_(stations_),
        sky_(stations_),
        with_option_(static_cast<std::size_t>(reach.size()) * stations_) {}

  [[nodiscard]] Decisions at_root() const override {
    Decisions decisions;
    for (int option = 0; option < reach_->size(); ++option)
      decisions.push_back(scene_->clouded[(*reach_)[option].station] != 0 ? Decision::refused : Decision::open);
    for (StationId station{0}; station < stations_; ++station) {
      if (scene_->clouded[station] != 0 ||
          reach_->end(station) - reach_->begin(station) > hardware_->telescopes[station])
        continue;
      std::fill(decisions.begin() + reach_->begin(station), decisions.begin() + reach_->end(station), Decision::taken);
    }
    return decisions;
  }

  Supply best_links(const Decisions& decisions) override {
    left_.clear();
    for (int option = 0; option < reach_->size(); ++option) {
      if (decisions[option] != Decision::refused)
        left_.push_back({option, (*reach_)[option].station, (*reach_)[option].view.now});
    }
    single_.fill(0);
    for (const Left& own : left_) {
      double* best = row(own.option);
      std::fill_n(best, stations_, 0.0);
      if (hardware_->is_plain()) find_best_lightpaths(own, best);
    }
    Supply supply = hardware_->fibres;
    if (!hardware_->is_plain()) add_graded_links(supply);
    for (const Left& own : left_) {
      double* best = row(own.option);
      for (StationId other{0}; other < stations_; ++other) {
        single_.set(own.station, other, std::max(single_(own.station, other), best[other]));
        best[other] *= paths(own.station, other);
      }
    }
    for (StationId from{0}; from < stations_; ++from) {
      for (StationId to{0}; to < from; ++to) {
        sky_.set(from, to, single_(from, to) * paths(from, to));
        if (hardware_->is_plain()) supply.add(from, to, sky_(from, to));
      }
    }
    work += static_cast<double>(left_.size()) * (2.5 * static_cast<double>(left_.size()) + 5 * stations_);
    return supply;
  }

  /// A station with one telescope must give up something on some link, whichever satellite it takes. Each link has two
  /// stations, so half of what each must give up comes off the bound.
  double narrow(const Cut& cut, double enough, Decisions& decisions) override {
    // Otherwise the rates with each option are only estimates.
    if (!hardware_->is_plain()) return kInfinity;
    double bound = cut.constant;
    std::vector<double> whole(stations_);
    for (int from = 0; from < stations_; ++from) {
      for (int to = 0; to < stations_; ++to) {
        whole[from] += cut.weights(from, to) * sky_(from, to);
        bound += cut.weights(from, to) * (sky_(from, to) + hardware_->fibre_rate(from, to)) / 2;
      }
    }
    std::vector<double> given_up(left_.size());
    std::vector<double> least(stations_, kInfinity);
    for (std::size_t index = 0; index < left_.size(); ++index) {
      const Left& own = left_[index];
      if (hardware_->telescopes[own.station] > 1) continue;
      const std::span<const double> weights = cut.weights.row(own.station);
      const double kept = std::inner_product(weights.begin(), weights.end(), row(own.option), 0.0);
      // The margin is for round-off, which is large beside the bound where one weight dwarfs the rest.
      given_up[index] = std::max(0.0, whole[own.station] * (1 - 1e-6) - kept);
      least[own.station] = std::min(least[own.station], given_up[index]);
    }
    double tight = bound;
    for (const double amount : least) tight -= amount < kInfinity ? amount / 2 : 0;
    for (std::size_t index = 0; index < left_.size(); ++index) {
      const Left& own = left_[index];
      if (least[own.station] == kInfinity || decisions[own.option] != Decision::open) continue;
      if (std::min(bound - given_up[index], tight - (given_up[index] - least[own.station]) / 2) <= enough)
        decisions[own.option] = Decision::refused;
    }
    work += 1.5 * stations_ * static_cast<double>(left_.size() + 2 * stations_) + 200;
    return tight;
  }

  /// The station that would lose most even by its best option, and that option.
  [[nodiscard]] int choose(const Decisions& decisions, const Usage& usage) const override {
    std::pair<double, int> chosen{0, -1};
    for (StationId station{0}; station < stations_; ++station) {
      std::vector<double> have(stations_);
      for (int option = reach_->begin(station); option < reach_->end(station); ++option) {
        for (int other = 0; other < stations_ && decisions[option] == Decision::taken; ++other)
          have[other] = std::max(have[other], row(option)[other]);
      }
      const auto loss_with = [&](const double* rates) {
        double lost = 0;
        for (int other = 0; other < stations_; ++other) {
          const double load = usage.loads(station, other);
          if (load <= 0) continue;
          const double share = (std::max(have[other], rates[other]) + hardware_->fibre_rate(station, other)) / load;
          // The second term prefers room to spare.
          lost += usage.carried(station, other) * (std::max(0.0, 1 - share) + 1e-3 / (1 + share));
        }
        return lost;
      };
      std::pair<double, int> best{loss_with(have.data()), -1};
      for (int option = reach_->begin(station); option < reach_->end(station); ++option) {
        if (decisions[option] == Decision::open) best = std::min(best, {loss_with(row(option)), option});
      }
      if (best.second >= 0) chosen = std::max(chosen, best);
    }
    return chosen.second;
  }

  void take(int choice, Decisions& decisions) const override {
    decisions[choice] = Decision::taken;
    const StationId station = (*reach_)[choice].station;
    const std::span own(decisions.begin() + reach_->begin(station), decisions.begin() + reach_->end(station));
    if (std::ranges::count(own, Decision::taken) >= hardware_->telescopes[station])
      std::ranges::replace(own, Decision::open, Decision::refused);
  }

  [[nodiscard]] std::vector<std::pair<int, int>> lightpaths(const Decisions& decisions,
                                                            const Usage& usage) const override {
    std::map<std::pair<int, int>, std::tuple<double, int, int>> best;
    const auto is_taken = [&](const Left& one) {
      return decisions[one.option] == Decision::taken && (*reach_)[one.option].view.satellite.exists();
    };
    for (const Left& first : left_) {
      for (const Left& second : left_) {
        if (first.station >= second.station || !is_taken(first) || !is_taken(second)) continue;
        const double by_fibre = hardware_->is_perfect() ? hardware_->fibre_rate(first.station, second.station) : 0;
        if (usage.loads(first.station, second.station) <= by_fibre) continue;
        auto& entry = best[{first.station, second.station}];
        entry =
            std::max(entry, {reach_->sky_from(first.option)[second.option] * better_way(first.ground, second.ground),
                             first.option, second.option});
      }
    }
    std::vector<std::pair<int, int>> chosen;
    for (const auto& [ends, entry] : best) chosen.emplace_back(std::get<1>(entry), std::get<2>(entry));
    return chosen;
  }

  [[nodiscard]] const PairTable<double>& best_single_rates() const override { return single_; }

 private:
  struct Left {
    int option = 0;
    StationId station;
    GroundLink ground;
  };

  /// The rate of the best from an option to each station.
  void find_best_lightpaths(const Left& own, double* best) {
    const double* sky = reach_->sky_from(own.option);
    for (const Left& other : left_)
      best[other.station] = std::max(best[other.station], sky[other.option] * better_way(own.ground, other.ground));
    for (int other = 0; other < stations_; ++other) best[other] *= hardware_->source_rate;
  }

  /// The lightpaths between two groups of options, either way round: as clear as the best, and as short as the
  /// shortest.
  void add_links_between(std::span<const Left> one, std::span<const Left> other,
                         std::vector<distribution::Link>& links) {
    GroundLink most;
    double path_km = kInfinity;
    for (const Left& first : one) {
      const double* sky = reach_->sky_from(first.option);
      for (const Left& second : other) {
        most = {std::max(most.sending, sky[second.option] * first.ground.sending * second.ground.receiving),
                std::max(most.receiving, sky[second.option] * first.ground.receiving * second.ground.sending)};
        if (!scene_->positions.empty()) path_km = std::min(path_km, straight_km(first.option, second.option));
      }
    }
    const auto stop_of = [&](std::span<const Left> group) {
      const SatelliteId satellite = (*reach_)[group[0].option].view.satellite;
      return !has_stops(group[0].station) ? -1
                                          : (satellite.exists() ? int{satellite} : std::numeric_limits<int>::max());
    };
    // Under the same noise, the clearer way is the better in all, unless it matters which end stores.
    const bool is_as_noisy = !hardware_->grading->measures_halves() &&
                             scene_->noise_per_s[one[0].station] == scene_->noise_per_s[other[0].station];
    double widest = 0;
    for (const auto& [from, to, survival] : {std::tuple(one, other, most.sending), {other, one, most.receiving}}) {
      if (survival == 0 || (is_as_noisy && (survival < std::max(most.sending, most.receiving) || widest > 0))) continue;
      distribution::Link link =
          hardware_->link_of(*scene_, {{from[0].station, to[0].station}, survival * (1 + kLossRoundOff), 1, path_km});
      link.from_stop = stop_of(from);
      link.to_stop = stop_of(to);
      if (link.rate() > 0) links.push_back(link);
      widest = std::max(widest, link.rate());
      work += 100;
    }
    // A group's options are told apart by their survivals.
    for (const Left& first : widest > 0 ? one : std::span<const Left>()) {
      for (const Left& second : other) {
        const double rate = widest * reach_->sky_from(first.option)[second.option] *
                            better_way(first.ground, second.ground) / std::max(most.sending, most.receiving);
        row(first.option)[second.station] = std::max(row(first.option)[second.station], rate);
        row(second.option)[first.station] = std::max(row(second.option)[first.station], rate);
      }
    }
  }

  void add_graded_links(Supply& supply) {
    std::vector<std::vector<std::span<const Left>>> groups(stations_);
    for (const Left& own : left_) {
      std::vector<std::span<const Left>>& known = groups[own.station];
      if (known.empty() || has_stops(own.station)) known.emplace_back(&own, 0);
      known.back() = {known.back().data(), known.back().size() + 1};
    }
    std::vector<distribution::Link> links;
    for (StationId from{0}; from < stations_; ++from) {
      for (StationId to{0}; to < from; ++to) {
        links.clear();
        for (const auto& one : groups[from]) {
          for (const auto& other : groups[to]) add_links_between(one, other, links);
        }
        supply.add_alternatives(links, paths(from, to));
      }
    }
  }

  [[nodiscard]] bool has_stops(StationId station) const {
    return keeps_to_stops && !hardware_->is_perfect() && hardware_->telescopes[station] == 1;
  }

  /// No lightpath between two options is shorter.
  [[nodiscard]] double straight_km(int first, int second) const {
    const View& one = (*reach_)[first].view;
    const View& other = (*reach_)[second].view;
    if (!one.satellite.exists() || !other.satellite.exists()) return 0;
    return one.range_km + scene_->distance_km(one.satellite, other.satellite) + other.range_km;
  }

  [[nodiscard]] double paths(StationId from, StationId to) const {
    const double lens_sets = hardware_->lens_sets;
    return std::min<double>(hardware_->max_paths,
                            lens_sets * std::min(hardware_->telescopes[from], hardware_->telescopes[to]));
  }
  double* row(int option) { return &with_option_[static_cast<std::size_t>(option) * stations_]; }
  [[nodiscard]] const double* row(int option) const {
    return &with_option_[static_cast<std::size_t>(option) * stations_];
  }

  const Hardware* hardware_;
  const Scene* scene_;
  const Reach* reach_;
  int stations_;
  /// The options that are not refused.
  std::vector<Left> left_;
  PairTable<double> single_;
  PairTable<double> sky_;
  /// By option, then the other station: the best rate with that option.
  std::vector<double> with_option_;
};

}  // namespace

std::unique_ptr<Choices> relay_choices(const Hardware& hardware, const Scene& scene, const Reach& reach) {
  return std::make_unique<RelayChoices>(hardware, scene, reach);
}

}  // namespace quesat::planning::joint
