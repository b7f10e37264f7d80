#include "planning/joint/moves.h"

#include <algorithm>
#include <map>

#include "core/range.h"

namespace quesat::planning::joint {
namespace {

/// What the objective is thought to lose if a link's rate falls. The dual is too little once the fall is large, so it
/// takes nearly the mean of what the link's ebits bring.
double loss_of(const Appraisal& appraisal, StationId a, StationId b, double fall) {
  constexpr double kOfTheMean = 0.9;
  const double load = appraisal.usage.loads(a, b);
  const double lost = fall - std::max(0.0, appraisal.rates(a, b) - load);
  if (load <= 0 || lost <= 0) return 0;
  return std::min(lost, load) * std::max(appraisal.worth(a, b), kOfTheMean * appraisal.usage.carried(a, b) / load);
}

class Proposer {
 public:
  Proposer(const Hardware& hardware, const Scene& scene, const Reach& reach, Builder& builder, const Layout& layout,
           const Appraisal& appraisal, double room)
      : hardware_(&hardware),
        reach_(&reach),
        builder_(&builder),
        layout_(&layout),
        appraisal_(&appraisal),
        room_(room),
        usable_(hardware.stations()),
        lightpaths_on_(reach.size()),
        entry_prices_(reach.size()) {
    std::map<SatelliteId, double> cheapest_on;
    ById<StationId, double> cheapest_at(hardware.stations(), kInfinity);
    for (const Lightpath& lightpath : layout.lightpaths()) {
      const auto [first, second] = builder.ends_of(lightpath);
      lightpaths_on_[first].emplace_back(&lightpath, second);
      lightpaths_on_[second].emplace_back(&lightpath, first);
      for (const StationId station : {lightpath.source, lightpath.receiver})
        cheapest_at[station] = std::min(cheapest_at[station], lightpath.price);
      for (const SatelliteId satellite : lightpath.satellites) {
        if (layout.free_lenses(satellite) > 0) continue;
        double& price = cheapest_on.emplace(satellite, kInfinity).first->second;
        price = std::min(price, lightpath.price);
      }
    }
    for (int option = 0; option < reach.size(); ++option) {
      const auto& [station, view] = reach[option];
      if (scene.clouded[station] != 0 || builder.lit_share(option) <= 0) continue;
      if (layout.free_telescopes(station) > 0 || !lightpaths_on_[option].empty()) usable_[station].push_back(option);
      const auto full = cheapest_on.find(view.satellite);
      entry_prices_[option] = {full == cheapest_on.end() ? 0 : full->second,
                               layout.free_receivers(station) > 0 ? 0 : cheapest_at[station]};
    }
    builder.work += 60.0 * reach.size() + 200.0 * static_cast<double>(layout.lightpaths().size());
  }

  /// The best few ways to add a lightpath between two stations.
  void add_insertions(StationId a, StationId b, std::vector<Move>& moves) const {
    double weakest = 0;
    if (layout_->paths_between(a, b) >= hardware_->max_paths) {
      weakest = kInfinity;
      for (const Lightpath& lightpath : layout_->lightpaths())
        weakest = std::min(weakest, lightpath.joins(a, b) ? lightpath.rate : kInfinity);
    }
    std::array<std::tuple<double, double, Ends>, 3> best{};
    for (const int first : usable_[a]) {
      for (const int second : usable_[b]) {
        const double rate = builder_->hoped_rate({first, second});
        if (rate == 0 || is_taken({first, second})) continue;
        const double worth = gain_of(a, b, rate * builder_->lit_share({first, second}) - weakest);
        best.back() =
            std::max(best.back(), {worth - (weakest > 0 ? 0 : price_of({first, second})), worth, {first, second}});
        for (std::size_t rank = best.size() - 1; rank > 0 && best[rank] > best[rank - 1]; --rank)
          std::swap(best[rank], best[rank - 1]);
      }
    }
    builder_->work += 50 + 8.0 * static_cast<double>(usable_[a].size() * usable_[b].size());
    for (const auto& [gain, worth, ends] : best) {
      const auto is_free = [&](int option) {
        return layout_->can_use((*reach_)[option].station, (*reach_)[option].view.satellite);
      };
      if (gain > 0)
        moves.push_back({{ends}, -1, gain, worth, weakest > 0 || !is_free(ends.first) || !is_free(ends.second)});
    }
  }

  /// Every way to turn the telescope that is on an option.
  void add_turns(int held, std::vector<Move>& moves) const {
    const StationId station = (*reach_)[held].station;
    if (lightpaths_on_[held].empty() || hardware_->receivers <= hardware_->telescopes[station]) return;
    std::map<int, std::pair<double, int>> partners;  // by the other end's option: the rate, and how many lightpaths
    std::vector<double> prices;
    for (const auto& [lightpath, other] : lightpaths_on_[held]) {
      partners[other].first += lightpath->rate;
      ++partners[other].second;
      prices.push_back(lightpath->price);
    }
    std::ranges::sort(prices);
    for (int option = reach_->begin(station); option < reach_->end(station); ++option) {
      if (!lightpaths_on_[option].empty() || builder_->lit_share(option) <= 0) continue;
      Move move{.released = held};
      std::pair<double, int> busiest{0, -1};
      for (const auto& [other, now] : partners) {
        const StationId partner = (*reach_)[other].station;
        const double rate = builder_->hoped_rate({option, other}) * now.second * crowding(held, other, now);
        const double lit = builder_->lit_share({option, other});
        move.gain += lit * (rate > now.first ? gain_of(station, partner, rate - now.first)
                                             : -loss_of(*appraisal_, station, partner, now.first - rate));
        move.gain -= (1 - lit) * loss_of(*appraisal_, station, partner, now.first);
        busiest = std::max(busiest, {appraisal_->usage.carried(station, partner), other});
      }
      // Lenses: a satellite with too few loses the cheapest lightpaths, and one with more can take another.
      const int spare = layout_->free_lenses((*reach_)[option].view.satellite) - static_cast<int>(prices.size());
      for (int lost = 0; lost < -spare; ++lost) move.gain -= prices[lost];
      const auto [worth, partner] =
          best_new_partner(option, partners, layout_->free_lenses((*reach_)[held].view.satellite) == 0);
      if (const double gain = worth - (spare > 0 ? 0 : prices.front()); gain > 0) {
        move.gain += gain;
        move.lightpaths.emplace_back(option, partner);
      }
      if (busiest.first > 0) move.lightpaths.emplace_back(option, busiest.second);
      move.worth = std::max(worth, prices.back()) + move.gain;
      if (move.gain > 0 && !move.lightpaths.empty()) moves.push_back(std::move(move));
    }
  }

 private:
  [[nodiscard]] double gain_of(StationId a, StationId b, double rise) const {
    const double linear = appraisal_->worth(a, b) * rise;
    return linear > 0 ? 1 / (1 / linear + 1 / room_) : 0;
  }

  [[nodiscard]] double price_of(Ends ends) const {
    const auto [first_lens, first_receiver] = entry_prices_[ends.first];
    const auto [second_lens, second_receiver] = entry_prices_[ends.second];
    const bool is_one_satellite = (*reach_)[ends.first].view.satellite == (*reach_)[ends.second].view.satellite;
    return first_lens + (is_one_satellite ? 0 : second_lens) + std::max(first_receiver, second_receiver);
  }

  /// Whether a lightpath stands between the two, beside which there is no other way.
  [[nodiscard]] bool is_taken(Ends ends) const {
    const std::span satellite(&(*reach_)[ends.first].view.satellite, 1);
    return satellite[0] == (*reach_)[ends.second].view.satellite &&
           hardware_->architecture->clash(satellite, satellite) &&
           std::ranges::count(lightpaths_on_[ends.first], ends.second, &std::pair<const Lightpath*, int>::second) > 0;
  }

  /// Lightpaths side by side cannot all take the best way. This is the share of it that they get now.
  [[nodiscard]] double crowding(int held, int other, std::pair<double, int> now) const {
    return now.second > 1 ? std::min(1.0, now.first / now.second / builder_->hoped_rate({held, other})) : 1;
  }

  /// The most that one more lightpath from an option would add, and its other end.
  [[nodiscard]] std::pair<double, int> best_new_partner(int option,
                                                        const std::map<int, std::pair<double, int>>& partners,
                                                        bool lacks_lenses) const {
    const StationId station = (*reach_)[option].station;
    std::pair<double, int> best{0, -1};
    for (StationId other{0}; other < hardware_->stations(); ++other) {
      if (appraisal_->worth(station, other) <= 0 || layout_->paths_between(station, other) >= hardware_->max_paths)
        continue;
      for (const int end : usable_[other]) {
        if (!lacks_lenses && partners.contains(end)) continue;
        best = std::max(
            best, {gain_of(station, other, builder_->hoped_rate({option, end}) * builder_->lit_share({option, end})) -
                       entry_prices_[end].first,
                   end});
      }
      builder_->work += 15.0 * static_cast<double>(usable_[other].size());
    }
    builder_->work += 100 + 2 * hardware_->stations();
    return best;
  }

  const Hardware* hardware_;
  const Reach* reach_;
  Builder* builder_;
  const Layout* layout_;
  const Appraisal* appraisal_;
  double room_;
  /// The options that need no telescope to be turned.
  ById<StationId, std::vector<int>> usable_;
  // By option: its lightpaths, each with its other end; and the prices of a lens and of a receiver for one more.
  std::vector<std::vector<std::pair<const Lightpath*, int>>> lightpaths_on_;
  std::vector<std::pair<double, double>> entry_prices_;
};

}  // namespace

void set_prices(const Appraisal& appraisal, Layout& layout) {
  for (Lightpath& lightpath : layout.lightpaths())
    lightpath.price = loss_of(appraisal, lightpath.source, lightpath.receiver, lightpath.rate);
}

std::vector<Move> propose_moves(const Hardware& hardware, const Scene& scene, const Reach& reach, Builder& builder,
                                const Layout& layout, const Appraisal& appraisal, double room, double least_gain) {
  const Proposer proposer(hardware, scene, reach, builder, layout, appraisal, room);
  std::vector<Move> moves;
  for (StationId a{0}; a < hardware.stations(); ++a) {
    for (StationId b{0}; b < a; ++b) {
      if (appraisal.worth(a, b) > 0) proposer.add_insertions(a, b, moves);
    }
  }
  for (int option = 0; option < reach.size(); ++option) {
    if (scene.clouded[reach[option].station] == 0) proposer.add_turns(option, moves);
  }
  std::erase_if(moves, [&](const Move& move) { return move.gain <= least_gain; });
  std::ranges::stable_sort(moves, std::greater(), &Move::gain);
  return moves;
}

}  // namespace quesat::planning::joint
