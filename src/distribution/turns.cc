#include "distribution/turns.h"

#include <algorithm>
#include <cmath>
#include <map>

#include "core/disjoint_sets.h"
#include "distribution/timed_tree.h"
#include "distribution/tuner.h"

namespace quesat::distribution {
namespace {

/// The share of each link, and after those of each station's memory, that a tree takes in its turn.
using Claims = std::map<int, double>;

Turn turn_of(const Rules& rules, std::span<const Link> links, SwapTree tree, double worth) {
  Lane lane{tree.demand};
  if (tree.steps.size() == 1) {
    const Step& link = tree.steps.front();
    lane.stages = {{.from = link.from,
                    .to = link.to,
                    .link = link.link,
                    .source = {worth / tree.worth, link.werner, link.werner}}};
  } else {
    TimedTree timed(rules, links, tree);
    timed.work_out(true);
    lane = timed.lane(worth / (tree.worth * tree.pace));
  }
  return {std::move(tree), worth, std::move(lane)};
}

Claims claims_of(const Turn& turn, const Waiting& waiting, int links) {
  Claims claims;
  for (const Step& step : turn.tree.steps) {
    if (step.first < 0) claims[step.link] = step.share;
  }
  for_each_memory(turn.tree, waiting, [&](int station, double share) { claims[links + station] = share; });
  return claims;
}

/// How long the turns take in all, by list scheduling: those that wait for the busiest link or memory go first.
double time_taken(std::span<const Turn> turns, std::span<const Claims> claims) {
  constexpr double kLongestStretch = 1.0 / 32;
  std::vector<double> left;
  for (const Turn& turn : turns) left.push_back(turn.lane.share);
  for (double time = 0;;) {
    Claims loads;
    for (std::size_t index = 0; index < turns.size(); ++index) {
      for (const auto& [resource, share] : claims[index]) loads[resource] += share * left[index];
    }
    std::vector<std::tuple<double, double, std::size_t>> ranked;
    for (std::size_t index = 0; index < turns.size(); ++index) {
      double most = 0;
      double sum = 0;
      for (const auto& [resource, share] : claims[index]) {
        most = std::max(most, share * loads[resource]);
        sum += share * loads[resource];
      }
      if (left[index] > 0) ranked.emplace_back(-std::max(most, left[index]), -sum, index);
    }
    if (ranked.empty()) return time;
    std::ranges::sort(ranked);
    Claims taken;
    std::vector<std::size_t> running;
    double stretch = kLongestStretch * std::max(1.0, time);
    for (const auto& [most, sum, index] : ranked) {
      const auto fits = [&](const auto& claim) { return taken[claim.first] + claim.second <= 1 + 1e-9; };
      if (!std::ranges::all_of(claims[index], fits)) continue;
      for (const auto& [resource, share] : claims[index]) taken[resource] += share;
      running.push_back(index);
      stretch = std::min(stretch, left[index]);
    }
    for (const std::size_t index : running) left[index] -= stretch;
    time += stretch;
  }
}

/// Each link and memory is shared out in proportion to what the trees planned to take of it. `free` is by link.
std::vector<Turn> all_at_once(const Rules& rules, std::span<const Link> links, std::span<const Turn> turns,
                              std::span<const Claims> claims, std::span<const double> free) {
  Claims loads;
  // Trees that differ only in their powers and waits run as one.
  std::vector<std::tuple<const SwapTree*, double, Claims>> shapes;
  for (std::size_t index = 0; index < turns.size(); ++index) {
    const Turn& turn = turns[index];
    auto shape =
        std::ranges::find_if(shapes, [&](const auto& one) { return std::get<0>(one)->has_shape_of(turn.tree); });
    if (shape == shapes.end()) shape = shapes.emplace(shape, &turn.tree, 0, Claims());
    std::get<1>(*shape) += turn.worth;
    for (const auto& [resource, share] : claims[index]) {
      loads[resource] += share * turn.lane.share;
      std::get<2>(*shape)[resource] += share * turn.lane.share;
    }
  }
  std::vector<Turn> together;
  std::vector<double> times(links.size());
  for (const auto& [planned, worth, load] : shapes) {
    SwapTree tree = *planned;
    double& places = tree.steps.back().places = kInfinity;
    for (const auto& [resource, part] : load) {
      const auto station = resource - std::ssize(links);
      if (station < 0) times[resource] = free[resource] * part / loads[resource];
      if (station >= 0)
        places = std::min(places, std::floor(rules.waiting->sizes[station] * part / loads[resource] + 1e-9));
    }
    if (const double most = Tuner(rules, links).fill(tree, times); most > 0)
      together.push_back(turn_of(rules, links, std::move(tree), std::min(most, worth)));
  }
  return together;
}

/// The share of the planned worth that is kept: in all, or by the pair that keeps least.
double kept_share(std::span<const Turn> planned, std::span<const Turn> kept, bool by_pair) {
  std::map<int, std::pair<double, double>> worths;
  for (const Turn& turn : planned) worths[by_pair ? turn.tree.demand : 0].first += turn.worth;
  for (const Turn& turn : kept) worths[by_pair ? turn.tree.demand : 0].second += turn.worth;
  double least = 1;
  for (const auto& [pair, worth] : worths) least = std::min(least, worth.second / worth.first);
  return least;
}

}  // namespace

std::vector<Turn> take_turns(const Rules& rules, std::span<const Link> links, const TreesInUse& trees) {
  std::vector<Turn> done;
  std::vector<std::pair<Turn, Claims>> chains;
  std::vector<double> free(links.size(), 1);
  DisjointSets rivals(links.size() + rules.swap_success.size());
  for (const auto& [tree, worth] : trees) {
    Turn turn = turn_of(rules, links, *tree, worth);
    if (tree->steps.size() == 1) {
      // It waits for nothing, so any time that the others leave will do.
      double& left = free[tree->steps.front().link];
      left = std::max(0.0, left - worth / tree->worth * tree->steps.front().link_time());
      done.push_back(std::move(turn));
      continue;
    }
    Claims claims = claims_of(turn, *rules.waiting, static_cast<int>(links.size()));
    for (const auto& [resource, share] : claims) rivals.join(claims.begin()->first, resource);
    chains.emplace_back(std::move(turn), std::move(claims));
  }
  std::map<int, std::pair<std::vector<Turn>, std::vector<Claims>>> groups;
  for (auto& [turn, claims] : chains) {
    auto& group = groups[rivals.group_of(claims.begin()->first)];
    group.first.push_back(std::move(turn));
    group.second.push_back(std::move(claims));
  }
  for (auto& [name, group] : groups) {
    auto& [turns, claims] = group;
    if (const double time = time_taken(turns, claims); time > 1 + 1e-7) {
      std::vector<Turn> together = all_at_once(rules, links, turns, claims, free);
      const bool is_better = kept_share(turns, together, seeks_common_share(rules.objective)) > 1 / time;
      for (Turn& turn : turns) {
        turn.worth /= time;
        turn.lane.share /= time;
        turn.lane.lost_to_waiting /= time;
      }
      if (is_better) turns = std::move(together);
    }
    std::ranges::move(turns, std::back_inserter(done));
  }
  return done;
}

}  // namespace quesat::distribution
