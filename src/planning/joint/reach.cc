#include "planning/joint/reach.h"

#include <algorithm>
#include <cmath>
#include <queue>
#include <utility>

#include "core/parallel.h"
#include "core/range.h"
#include "core/vectorised.h"

namespace quesat::planning::joint {
namespace {

constexpr float kNoWay = std::numeric_limits<float>::infinity();

/// The Bellman-Ford method in Yen's form, for all lanes at once: it sweeps up and down an order of the satellites. A
/// way that keeps to one direction in that order is settled in one sweep.
QUESAT_VECTORISED void spread(const Reach::Arcs& arcs, Reach::Lanes* best, const std::vector<SatelliteId>& sources,
                              float most_loss) {
  using Half = float __attribute__((vector_size(32), may_alias));
  using Mask = std::int64_t __attribute__((vector_size(32)));
  const Half none = Half{} + kNoWay;
  const int count = static_cast<int>(arcs.order.size());
  std::vector<int> has_news(count);
  for (const SatelliteId source : sources) has_news[source] = 1;
  for (bool is_upwards = true, has_passed = true; std::exchange(has_passed, false); is_upwards = !is_upwards) {
    for (int step = 0; step < count; ++step) {
      const int satellite = arcs.order[is_upwards ? step : count - 1 - step];
      if (std::exchange(has_news[satellite], 0) == 0) continue;
      has_passed = true;
      const Half* here = reinterpret_cast<const Half*>(best[satellite].loss.data());
      const Half low = here[0];
      const Half high = here[1];
      for (int arc = arcs.first[satellite]; arc < arcs.first[satellite + 1]; ++arc) {
        const auto [to, loss] = arcs.hops[arc];
        Half* there = reinterpret_cast<Half*>(best[to].loss.data());
        const Half low_offer = low + loss > most_loss ? none : low + loss;
        const Half high_offer = high + loss > most_loss ? none : high + loss;
        const auto fell = reinterpret_cast<Mask>((low_offer < there[0]) | (high_offer < there[1]));
        there[0] = low_offer < there[0] ? low_offer : there[0];
        there[1] = high_offer < there[1] ? high_offer : there[1];
        has_news[to] |= static_cast<int>((fell[0] | fell[1] | fell[2] | fell[3]) != 0);
      }
    }
  }
}

/// As Dijkstra's method meets them, from the first satellite of each network.
std::vector<int> order_of(const Reach::Arcs& arcs) {
  constexpr double kForAHop = 1e-6;
  std::vector<int> order;
  std::vector<double> nearness(arcs.first.size() - 1, -kInfinity);
  std::priority_queue<std::pair<double, int>> open;
  for (int start = 0; start < std::ssize(nearness); ++start) {
    if (nearness[start] > -kInfinity) continue;
    for (open.emplace(nearness[start] = 0, start); !open.empty();) {
      const auto [near, satellite] = open.top();
      open.pop();
      if (near < nearness[satellite]) continue;
      order.push_back(satellite);
      for (int arc = arcs.first[satellite]; arc < arcs.first[satellite + 1]; ++arc) {
        const auto [to, loss] = arcs.hops[arc];
        const double offer = near - loss - kForAHop;
        if (offer > nearness[to]) open.emplace(nearness[to] = offer, to);
      }
    }
  }
  return order;
}

Reach::Arcs arcs_of(const Scene& scene) {
  Reach::Arcs arcs{{0}};
  arcs.first.reserve(scene.satellite_loss.size() + 1);
  arcs.hops.reserve(2 * scene.link_loss.size());
  for (SatelliteId satellite{0}; satellite < std::ssize(scene.satellite_loss); ++satellite) {
    for (const provisioning::Graph::Hop hop : scene.graph->hops_from(satellite)) {
      const double loss = scene.link_loss[hop.link] + scene.satellite_loss[hop.to];
      if (loss < kInfinity) arcs.hops.emplace_back(hop.to, loss);
    }
    arcs.first.push_back(static_cast<int>(arcs.hops.size()));
  }
  return arcs;
}

double survival_of(float loss) {
  constexpr float kRangeOfFloats = 80;
  return loss < kRangeOfFloats ? std::exp(-loss) : (loss < kNoWay ? std::exp(-double{loss}) : 0);
}

}  // namespace

Reach::Reach(const Scene& scene, const ById<StationId, std::vector<SatelliteId>>& tracking, int most,
             SweepOrder* kept) {
  for (StationId station{0}; station < std::ssize(scene.views); ++station) {
    add_options(scene, station, tracking[station], most);
    first_option_.push_back(size());
  }
  for (int option = 0; option < size(); ++option) {
    // Stations with few options share a block.
    const StationId station = options_[option].station;
    const int wanted = option == begin(station) ? std::min(kLanes, end(station) - option) : 1;
    if (options_of_block_.empty() || option + wanted - options_of_block_.back().first > kLanes)
      options_of_block_.emplace_back(option, option);
    auto& [first, last] = options_of_block_.back();
    lane_of_.push_back(kLanes * static_cast<int>(options_of_block_.size() - 1) + last++ - first);
  }
  blocks_.resize(options_of_block_.size());
  sky_.resize(static_cast<std::size_t>(size()) * size());
  if (blocks_.empty()) return;
  Arcs arcs = arcs_of(scene);
  SweepOrder own;
  SweepOrder& order = kept != nullptr ? *kept : own;
  if (order.graph != scene.graph) order = {scene.graph, order_of(arcs)};
  arcs.order = order.satellites;
  parallel_for(blocks_.size(), [&](std::size_t block) { fill_block(scene, arcs, block); });
}

void Reach::add_options(const Scene& scene, StationId station, std::span<const SatelliteId> tracking, int most) {
  std::vector<View> views = scene.views[station];
  const auto untracked = std::stable_partition(
      views.begin(), views.end(), [&](const View& view) { return std::ranges::count(tracking, view.satellite) > 0; });
  const auto listed =
      std::ssize(views) <= most ? std::ssize(views) : std::max<std::ptrdiff_t>(most - 1, untracked - views.begin());
  for (const View& view : std::span(views).first(listed)) {
    options_.push_back({station, view});
    sources_.push_back({{view.satellite}});
  }
  const std::span<const View> rest = std::span(views).subspan(listed);
  GroundLink best;
  for (const View& view : rest)
    best = {std::max(best.sending, view.now.sending), std::max(best.receiving, view.now.receiving)};
  if (best.sending <= 0 || best.receiving <= 0) return;
  options_.push_back({station, {.now = best}});
  std::vector<Source>& sources = sources_.emplace_back();
  for (const View& view : rest) {
    const double share = std::max(view.now.sending / best.sending, view.now.receiving / best.receiving);
    sources.push_back({view.satellite, static_cast<float>(-std::log(share))});
  }
}

void Reach::fill_block(const Scene& scene, const Arcs& arcs, std::size_t block) {
  const auto [first, last] = options_of_block_[block];
  Lanes unreached{};
  unreached.loss.fill(kNoWay);
  ById<SatelliteId, Lanes>& best = blocks_[block];
  best.assign(scene.satellite_loss.size(), unreached);
  std::vector<SatelliteId> starts;
  for (int option = first; option < last; ++option) {
    for (const auto [satellite, handicap] : sources_[option]) {
      best[satellite].loss[option - first] = static_cast<float>(scene.satellite_loss[satellite]) + handicap;
      starts.push_back(satellite);
    }
  }
  spread(arcs, best.data(), starts, static_cast<float>(scene.most_sky_loss));
  // The table is symmetric, so each block fills in only its options' pairs with earlier ones.
  for (int other = 0; other < last; ++other) {
    Lanes least = unreached;
    for (const auto [satellite, handicap] : sources_[other]) {
      for (int lane = 0; lane < kLanes; ++lane)
        least.loss[lane] = std::min(least.loss[lane], best[satellite].loss[lane] + handicap);
    }
    for (int option = std::max(first, end(options_[other].station)); option < last; ++option) {
      sky_[static_cast<std::size_t>(option) * size() + other] =
          sky_[static_cast<std::size_t>(other) * size() + option] = survival_of(least.loss[option - first]);
    }
  }
}

int Reach::find(StationId station, SatelliteId satellite) const {
  for (int option = begin(station); option < end(station); ++option) {
    if (options_[option].view.satellite == satellite) return option;
  }
  return -1;
}

}  // namespace quesat::planning::joint
