#include "distribution/chain_builder.h"

#include <algorithm>
#include <numeric>
#include <tuple>

#include "distribution/timed_tree.h"
#include "optics/fidelity.h"

namespace quesat::distribution {
namespace {

struct Ebit {
  double cost = 0;
  double werner = 0;
  /// With every source at its cleanest.
  double best_werner = 0;
  int rounds = 0;
  // As in a Step, among the ebits kept.
  int from = 0;
  int to = 0;
  int first = -1;
  int second = -1;
  int link = -1;
  /// Ebits a slot, from the whole of its links.
  double rate = 0;
};

/// A guess at the share of the slower stream's ebits that meet a partner, which is enough to order the swaps by.
double usual_share(const Rules& rules, int links, double faster_rate) {
  if (!rules.waiting) return 1;
  const double room = (1 - rules.grading->least_of_worth()) / links;
  const double arrivals = std::min({2 * rules.waiting->cutoff * faster_rate, room / rules.waiting->fade * faster_rate,
                                    2 * rules.waiting->modes, 2 * optics::kLongestQueue});
  return arrivals / (1 + arrivals);
}

/// Appends the offers that no cheaper one matches to within `band`, and always the cleanest.
void keep_front(const Grading& grading, double band, std::vector<Ebit>& offers, std::size_t begin,
                std::vector<Ebit>& kept) {
  std::erase_if(offers, [&](const Ebit& ebit) { return ebit.best_werner < grading.least_of_use(ebit.rounds); });
  std::ranges::sort(offers, {}, [](const Ebit& ebit) { return std::tuple(ebit.cost, -ebit.werner, ebit.first); });
  double cleanest = 0;
  for (const Ebit& ebit : offers) cleanest = std::max(cleanest, ebit.best_werner * (1 - optics::kFidelityRoundOff));
  for (const Ebit& ebit : offers) {
    const auto matches_it = [&](const Ebit& other) {
      const auto keeps_up = [&](double level) { return other.best_werner >= level || ebit.best_werner < level; };
      return other.cost <= ebit.cost && other.werner >= ebit.werner - band && keeps_up(cleanest) &&
             keeps_up(grading.least_of_worth());
    };
    if (std::none_of(kept.begin() + static_cast<std::ptrdiff_t>(begin), kept.end(), matches_it)) kept.push_back(ebit);
  }
  offers.clear();
}

int append_steps(std::span<const Ebit> ebits, int index, std::vector<Step>& steps) {
  if (index < 0) return -1;
  const Ebit& ebit = ebits[index];
  const int first = append_steps(ebits, ebit.first, steps);
  const int second = append_steps(ebits, ebit.second, steps);
  steps.push_back({std::min(ebit.from, ebit.to), std::max(ebit.from, ebit.to), first, second, ebit.link});
  return static_cast<int>(steps.size()) - 1;
}

}  // namespace

std::vector<SwapTree> shapes_over(const Rules& rules, std::span<const Link> links, int from, std::span<const int> chain,
                                  const Tariff& tariff, double dirt_price, const SwapTree* tuned) {
  const Grading& grading = *rules.grading;
  const double swap_werner = grading.rules().swap_werner;
  const int count = static_cast<int>(chain.size());
  constexpr double kBands = 50;
  const double band = count > 1 ? (1 - grading.least_of_use(0)) / kBands : 0;
  thread_local std::vector<Ebit> ebits;
  // By rounds.
  thread_local std::array<std::vector<Ebit>, kMostRounds + 1> offers;
  ebits.clear();
  std::vector<int> stations{from};
  for (const int link : chain) stations.push_back(links[link].from + links[link].to - stations.back());
  // The ebits kept between each two stations of the chain, as the first and one past the last.
  PairTable<std::pair<int, int>> parts(count + 1);
  const auto offer_swaps = [&](int start, int at, int end) {
    for (int first = parts(start, at).first; first < parts(start, at).second; ++first) {
      for (int second = parts(at, end).first; second < parts(at, end).second; ++second) {
        const Ebit& one = ebits[first];
        const Ebit& other = ebits[second];
        const int rounds = std::max(one.rounds, other.rounds);
        const double yield =
            rules.swap_success[stations[at]] * usual_share(rules, count, std::max(one.rate, other.rate));
        offers[rounds].push_back({(one.cost + other.cost) / yield, one.werner * other.werner * swap_werner,
                                  one.best_werner * other.best_werner * swap_werner, rounds, one.from, other.to, first,
                                  second, -1, yield * std::min(one.rate, other.rate)});
      }
    }
  };
  for (int length = 1; length <= count; ++length) {
    for (int start = 0, end = length; end <= count; ++start, ++end) {
      const optics::PowerCurve& link =
          links[chain[start]].for_chain(count == 1 ? -1 : (start == 0 ? from : stations.back()));
      if (length == 1 && link.widest().rate > 0) {
        const double price = tariff.links[chain[start]];
        const optics::Output given =
            tuned == nullptr ? link.balanced(price / dirt_price)
                             : link.giving(std::ranges::find(tuned->steps, chain[start], &Step::link)->link_rate);
        offers[0].push_back({price / given.rate + tariff.ebit, given.werner, link.cleanest().werner, 0, stations[start],
                             stations[end], -1, -1, chain[start], given.rate});
      }
      for (int at = start + 1; at < end; ++at) offer_swaps(start, at, end);
      const std::size_t begin = ebits.size();
      const double fading = grading.message_fading(stations[start], stations[end]);
      for (int rounds = 0; rounds <= grading.rules().most_rounds; ++rounds) {
        const auto first = static_cast<int>(ebits.size());
        keep_front(grading, band, offers[rounds], begin, ebits);
        for (int index = first; index < std::ssize(ebits) && rounds < grading.rules().most_rounds; ++index) {
          const Ebit& ebit = ebits[index];
          const auto [success, werner] = optics::purified(ebit.werner, ebit.werner);
          offers[rounds + 1].push_back({2 * ebit.cost / success, werner * fading,
                                        optics::purified(ebit.best_werner, ebit.best_werner).werner * fading,
                                        rounds + 1, ebit.from, ebit.to, index, -1, -1, ebit.rate * success / 2});
        }
      }
      parts.set(start, end, {static_cast<int>(begin), static_cast<int>(ebits.size())});
    }
  }
  std::vector<SwapTree> shapes;
  for (int index = parts(0, count).first; index < parts(0, count).second; ++index) {
    if (ebits[index].best_werner < grading.least_of_worth()) continue;
    append_steps(ebits, index, shapes.emplace_back().steps);
    if (grading.measures_halves()) mark_measured_halves(shapes.back());
  }
  // Halves that are measured at once may do where stored ones would not.
  if (count == 1 && (shapes.empty() || shapes.front().steps.size() > 1))
    shapes.insert(shapes.begin(),
                  {.steps = {{std::min(from, stations[1]), std::max(from, stations[1]), -1, -1, chain[0]}}});
  return shapes;
}

std::pair<double, SwapTree> best_of_chain(const Rules& rules, std::span<const Link> links, int from,
                                          std::span<const double> times, double& work) {
  std::vector<int> chain(links.size());
  std::iota(chain.begin(), chain.end(), 0);
  std::vector<double> prices;
  for (const double time : times) prices.push_back(1 / time);
  std::pair<double, SwapTree> best;
  Tuner tuner(rules, links);
  for (SwapTree& tree : shapes_over(rules, links, from, chain, {prices}, 0)) {
    if (const double worth = tuner.fill(tree, times, best.first); worth > best.first) best = {worth, std::move(tree)};
  }
  work += tuner.work + 2000.0 * static_cast<double>(links.size());
  return best;
}

}  // namespace quesat::distribution
