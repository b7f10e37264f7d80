#include "distribution/graded_pricer.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <queue>

#include "core/range.h"
#include "distribution/chain_builder.h"
#include "optics/fidelity.h"

namespace quesat::distribution {
namespace {

/// Prices of dirt, as multiples of that at which all the dirt that a pair can bear would cost as much as the limit.
constexpr std::array kDirtPrices{1e-9F, 0.06F, 0.25F, 0.6F, 1.0F, 1.7F, 3.0F, 8.0F};
constexpr std::size_t kLanes = kDirtPrices.size();
/// For sums of floats.
constexpr float kFloatRoundOff = 1e-5F;

/// A number for each price of dirt.
struct Lanes : std::array<float, kLanes> {
  template <typename Each>
  static Lanes of(Each each) {
    Lanes lanes{};
    for (std::size_t lane = 0; lane < kLanes; ++lane) lanes[lane] = each(lane);
    return lanes;
  }
  static Lanes all(float value) {
    return of([&](std::size_t /*lane*/) { return value; });
  }
  friend Lanes operator+(const Lanes& a, const Lanes& b) {
    return of([&](std::size_t lane) { return a[lane] + b[lane]; });
  }
  friend Lanes min(const Lanes& a, const Lanes& b) {
    return of([&](std::size_t lane) { return a[lane] < b[lane] ? a[lane] : b[lane]; });
  }
};

constexpr float kEndless = 1e30F;

/// For a number from 1 to 3. It errs low.
float quick_log(float number) {
  const float z = (number - 1) / (number + 1);
  const float square = z * z;
  return 2 * z * (1 + square * (1.0F / 3 + square * (0.2F + square / 7)));
}

/// For one pair at one tariff.
class ChainSearch {
 public:
  ChainSearch(const Rules& rules, std::span<const Link> links, Corridors& corridors, int from, int to,
              const Tariff& tariff, double limit)
      : rules_(&rules),
        grading_(rules.grading.get()),
        links_(links),
        corridors_(&corridors),
        corridor_(&corridors.between(from, to, links)),
        from_(from),
        to_(to),
        tariff_(tariff),
        limit_(limit) {}

  Quote run(int most) {
    constexpr int kChainsForATree = 4;
    constexpr double kFarCheaper = 0.3;
    double least = limit_;
    for (const int link : corridor_->direct) {
      const double at_widest = tariff_.links[link] / links_[link].rate() + tariff_.ebit;
      if (at_widest < least * grading_->worth(1))
        least = std::min(least, try_chain({&link, 1}, at_widest) * (1 - kTuningTolerance));
    }
    double scale = corridor_->arcs.empty() ? 0 : std::min(limit_, cheapest_);
    if (scale == kInfinity) scale = first_scale();
    for (double bound = 0; scale > 0;) {
      bound = search(scale, 2 + kChainsForATree * most);
      // The prices of dirt suit costs near the scale, so it starts again if that proves far too high or too low.
      const bool is_too_low = bound == scale && std::min(limit_, cheapest_) == kInfinity && scale < 1e200;
      scale = cheapest_ < kFarCheaper * scale ? cheapest_ : (is_too_low ? scale * 1e6 : 0);
      if (scale == 0) least = std::min(least, bound);
    }
    std::ranges::stable_sort(found_, {}, &SwapTree::cost);
    found_.resize(std::min<std::size_t>(found_.size(), most));
    return {std::move(found_), least};
  }

  double work = 0;

 private:
  /// The first links of a chain.
  struct Beginning {
    int arc = -1;
    int before = -1;
    double dirt = 0;
    Lanes sums{};
  };

  /// Returns the cost of its best tree.
  double try_chain(std::span<const int> chain, double dirt_price) {
    SwapTree best{.cost = kInfinity};
    const auto try_shapes = [&](const SwapTree* tuned) {
      for (SwapTree& tree : shapes_over(*rules_, links_, from_, chain, tariff_, dirt_price, tuned)) {
        Tuner tuner(*rules_, links_);
        if (!tree.has_shape_of(best) &&
            tuner.cheapen(tree, tariff_, std::min({limit_, cheapest_, best.cost})) < best.cost)
          best = tree;
        work += tuner.work + 1000 + 500.0 * static_cast<double>(tree.steps.size());
      }
    };
    try_shapes(nullptr);
    // The best order of swaps depends on the powers.
    constexpr double kNearly = 1.15;
    if (chain.size() > 2 && best.cost < kNearly * std::min(limit_, cheapest_)) try_shapes(&best);
    const auto is_it = [&](const SwapTree& other) { return other.has_shape_of(best); };
    cheapest_ = std::min(cheapest_, best.cost);
    if (best.cost < limit_ && std::ranges::none_of(found_, is_it)) found_.push_back(best);
    return best.cost;
  }

  /// A high guess at the cost, from the cheapest chain at full power.
  [[nodiscard]] double first_scale() const {
    constexpr double kTurnedDown = 10;
    std::vector<double> costs;
    for (const Arc& arc : corridor_->arcs) costs.push_back(tariff_.links[arc.link] / arc.rate + tariff_.ebit);
    const double cost =
        WaysTo<double>(to_, rules_->stations(), corridors_->nodes(), corridor_->arcs, costs, 0, kInfinity)
            .after(from_, from_);
    return cost < kInfinity ? kTurnedDown * cost / best_worth() : 0;
  }

  [[nodiscard]] double best_worth() const {
    return grading_->worth(std::max(grading_->least_of_worth(), std::exp(-corridor_->least_dirt)));
  }

  /// No more than the arc's cost, over `unit`, plus the price of its dirt. An ebit passes the swaps at both ends of its
  /// link, whatever the tree. Purification is taken as it is for the link's cleanest ebits, which flatters the others.
  Lanes weight_of(const Arc& arc, double unit) {
    const std::vector<double>& swap_success = rules_->swap_success;
    const optics::PowerCurve& link = links_[arc.link].for_chain(arc.from == from_ ? from_ : to_);
    double ebits =
        1 / unit / (arc.from == from_ ? 1 : swap_success[arc.from]) / (arc.to == to_ ? 1 : swap_success[arc.to]);
    double werner = link.cleanest().werner;
    double swap_werner = arc.from == from_ ? 1 : grading_->rules().swap_werner;
    double slope = 1;
    Lanes best = Lanes::all(kEndless);
    for (int rounds = 0;; ++rounds) {
      const double at_widest = ebits * tariff_.links[arc.link] / link.widest().rate;
      if (!(at_widest + ebits * tariff_.ebit < 1)) break;
      const auto time = static_cast<float>(at_widest);
      const auto fixed = static_cast<float>(ebits * tariff_.ebit);
      const auto dirt = static_cast<float>(-std::log(std::max(1e-9, werner * swap_werner)));
      const auto fall = static_cast<float>(slope);
      const auto as_it_is = [&](std::size_t lane) { return time + fixed + dirt_prices_[lane] * dirt; };
      const auto balanced = [&](std::size_t lane) {
        const auto [slowness, factor] = link.slowness_and_fall(time / (dirt_prices_[lane] * fall));
        return time * slowness * (1 - static_cast<float>(kTuningTolerance)) + fixed +
               dirt_prices_[lane] * (dirt + fall * quick_log(factor));
      };
      best = min(best, link.is_adjustable() ? Lanes::of(balanced) : Lanes::of(as_it_is));
      work += 100;
      if (rounds == grading_->rules().most_rounds) break;
      const auto [success, purified] = optics::purified(werner, werner);
      ebits *= 2 / success;
      slope *= (1 + 4 * werner) / (1 + 2 * werner) - werner * werner / success;
      werner = purified;
      swap_werner = std::max(swap_werner, optics::purified(swap_werner, swap_werner).werner);
    }
    return best;
  }

  /// No chain with these sums, and no less than this dirt, costs a smaller share of the scale. Worth is convex in dirt,
  /// so between two marks it lies under their chord.
  [[nodiscard]] float bound_of(const Lanes& sums, double dirt) const {
    const auto at = [&](const std::pair<float, float>& mark) {
      return Lanes::of([&](std::size_t lane) {
        return (sums[lane] * (1 - kFloatRoundOff) - dirt_prices_[lane] * mark.first) * mark.second;
      });
    };
    float bound = kEndless;
    Lanes dirtier = at(marks_.front());
    for (std::size_t mark = 1; mark < marks_.size() && (mark == 1 || marks_[mark - 1].first > dirt); ++mark) {
      const Lanes cleaner = at(marks_[mark]);
      bound = std::min(bound, std::ranges::max(min(std::exchange(dirtier, cleaner), cleaner)));
    }
    return std::max(0.0F, bound);
  }

  /// Sets the prices of dirt and the marks. Returns the cost of an ebit of the best worth, at the scale.
  double prepare(double scale) {
    constexpr int kChords = 6;
    constexpr double kLeastRoom = 0.02;
    const double most = corridor_->most_dirt;
    const double room = std::max({most - corridor_->least_dirt, kLeastRoom * most, 1e-6});
    dirt_prices_ = Lanes::of([&](std::size_t lane) {
      return grading_->is_choosy() ? static_cast<float>(kDirtPrices[lane] / room) : kDirtPrices[0] * kDirtPrices[0];
    });
    marks_.clear();
    const int chords = grading_->rules().seeks_key ? kChords : 1;
    for (int mark = 0; mark <= chords; ++mark) {
      const double dirt = grading_->is_choosy() ? most - (most - corridor_->least_dirt) * mark / chords : 100;
      const double worth = grading_->worth(std::max(grading_->least_of_worth(), std::exp(-dirt)));
      marks_.emplace_back(dirt, std::min(1e6, best_worth() / worth));
    }
    return scale * best_worth();
  }

  /// Best first, with a dive to the end from each beginning taken up. Returns a cost that no chain is under.
  double search(double scale, int most_chains) {
    const double unit = prepare(scale);
    // Most links are too thin or too dear to be of use at this scale.
    std::vector<Lanes> weights;
    std::vector<Arc>& arcs = arcs_;
    arcs.clear();
    arcs_of_.assign(rules_->stations(), {});
    for (const Arc& arc : corridor_->arcs) {
      if (!(tariff_.links[arc.link] < unit * arc.rate)) continue;
      auto& [first, end] = arcs_of_[arc.from];
      if (std::exchange(end, static_cast<int>(arcs.size()) + 1) == 0) first = end - 1;
      arcs.push_back(arc);
      weights.push_back(weight_of(arc, unit));
    }
    const WaysTo<Lanes> ways(to_, rules_->stations(), corridors_->nodes(), arcs, weights, Lanes::all(0),
                             Lanes::all(kEndless));
    work += 1000 + static_cast<double>(30 * arcs.size() + 2 * corridor_->arcs.size());

    std::vector<Beginning> beginnings(1);
    std::priority_queue<std::pair<float, int>> open;
    open.emplace(0, 0);
    double least = 1;
    std::vector<int> chain;
    for (int dives = 0; !open.empty() && dives < most_chains; ++dives) {
      std::pair<float, int> here = open.top();
      open.pop();
      while (here.second == 0 || (here.second > 0 && arcs[beginnings[here.second].arc].to != to_))
        here = extend(here.second, weights, ways, beginnings, open);
      if (here.second < 0) continue;
      chain.clear();
      for (int index = here.second; index > 0; index = beginnings[index].before)
        chain.push_back(arcs[beginnings[index].arc].link);
      std::ranges::reverse(chain);
      const double cost = try_chain(chain, unit * dirt_prices_[kLanes / 2]) / scale;
      const bool has_one_shape = chain.size() == 2 && grading_->rules().most_rounds == 0;
      least = std::min(least, has_one_shape ? cost * (1 - kTuningTolerance) : -here.first);
    }
    return scale * std::min<double>(least, open.empty() ? 1 : -open.top().first);
  }

  /// Opens each way on from a beginning but the most promising, which it returns; -1 if there is none.
  std::pair<float, int> extend(int index, std::span<const Lanes> weights, const WaysTo<Lanes>& ways,
                               std::vector<Beginning>& beginnings, std::priority_queue<std::pair<float, int>>& open) {
    const std::vector<Arc>& arcs = arcs_;
    const Beginning so_far = beginnings[index];
    const int station = index == 0 ? from_ : arcs[so_far.arc].to;
    const int node = index == 0 ? from_ : arcs[so_far.arc].arrives;
    std::pair<float, int> best{-kEndless, -1};
    for (int next = arcs_of_[station].first; next < arcs_of_[station].second; ++next) {
      const Arc& arc = arcs[next];
      const double dirt = so_far.dirt + arc.dirt + (index == 0 ? 0 : corridors_->swap_dirt());
      const double least_dirt = dirt + arc.dirt_after;
      if ((node != station && arc.leaves != station && arc.leaves != node) || least_dirt > corridor_->most_dirt ||
          weights[next][0] >= kEndless)
        continue;
      int before = index;
      while (before > 0 && arcs[beginnings[before].arc].to != arc.to) before = beginnings[before].before;
      if (before > 0) continue;
      const Lanes sums = so_far.sums + weights[next];
      std::pair offer{-bound_of(sums + ways.after(arc.to, arc.arrives), least_dirt),
                      static_cast<int>(beginnings.size())};
      work += 60;
      if (-offer.first >= 1) continue;
      beginnings.push_back({next, index, dirt, sums});
      if (offer > best) std::swap(offer, best);
      if (offer.second >= 0) open.push(offer);
    }
    return best;
  }

  const Rules* rules_;
  const Grading* grading_;
  std::span<const Link> links_;
  const Corridors* corridors_;
  const Corridor* corridor_;
  int from_;
  int to_;
  Tariff tariff_;
  double limit_;
  double cheapest_ = kInfinity;
  std::vector<SwapTree> found_;
  // Of the search in hand: its arcs, and those of each station, as the first and one past the last.
  std::vector<Arc> arcs_;
  std::vector<std::pair<int, int>> arcs_of_;
  Lanes dirt_prices_{};
  /// Dirts, from the most, each with how many ebits then make up the worth of one of the best.
  std::vector<std::pair<float, float>> marks_;
};

}  // namespace

GradedPricer::GradedPricer(const Rules& rules, std::vector<Link> links)
    : work_(100.0 * static_cast<double>(links.size())),
      rules_(&rules),
      links_(std::move(links)),
      corridors_(rules, links_) {}

bool GradedPricer::may_join(int from, int to) {
  const Corridor& corridor = corridors_.between(from, to, links_);
  return !corridor.arcs.empty() || !corridor.direct.empty();
}

Quote GradedPricer::quote(int from, int to, const Tariff& tariff, double limit, int most) {
  ChainSearch search(*rules_, links_, corridors_, from, to, tariff, limit);
  Quote quote = search.run(most);
  work_ += search.work;
  return quote;
}

}  // namespace quesat::distribution
