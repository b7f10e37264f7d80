#include "planning/joint/filler.h"

#include <algorithm>
#include <cmath>
#include <queue>

#include "core/range.h"

namespace quesat::planning::joint {

Filler::Filler(const Hardware& hardware, const Scene& scene, Builder& builder, ChainFinder& chains, Layout& layout,
               const Appraisal& appraisal, PairTable<char>& blocked)
    : hardware_(&hardware),
      scene_(&scene),
      builder_(&builder),
      chains_(&chains),
      layout_(&layout),
      blocked_(&blocked),
      margins_(appraisal.usage.margins),
      delivered_(appraisal.usage.delivered),
      loads_(appraisal.usage.loads),
      rates_(appraisal.rates),
      spare_(hardware.stations()) {
  for (int a = 0; a < hardware.stations(); ++a) {
    for (int b = 0; b < a; ++b) spare_.set(a, b, std::max(0.0, appraisal.rates(a, b) - loads_(a, b)));
  }
}

ChainQuery Filler::query_for(int pair, double least) const {
  // A chain must add this share to what its pair has, unless that meets the pair's need.
  constexpr double kLeastShare = 0.05;
  const auto [from, to, asked] = scene_->demands[pair];
  const double needed = hardware_->swap_rules.objective == Objective::throughput ? kInfinity : asked - delivered_[pair];
  return {StationId(from), StationId(to), needed > 1e-6 * asked ? needed : 0,
          std::max(least, std::min(kLeastShare * delivered_[pair], needed / 2))};
}

bool Filler::take(int pair, const Chain& chain, const ChainQuery& query) {
  const std::size_t before = layout_->lightpaths().size();
  double rate = std::min(chain.rate, query.needed);
  for (const Chain::Step& step : chain.steps) {
    if (!step.ends) continue;
    // A way round full satellites may be far worse than the one hoped for; then another chain is likely better.
    constexpr double kLeastOfHoped = 0.2;
    if (builder_->lay(*layout_, *step.ends, std::max(query.least, kLeastOfHoped * rate) * step.load)) {
      rate = std::min(rate, layout_->lightpaths().back().rate / step.load);
      continue;
    }
    blocked_->set(step.from, step.to, 1);
    while (layout_->lightpaths().size() > before) layout_->remove(layout_->lightpaths().size() - 1);
    return false;
  }
  for (const Lightpath& laid : std::span(layout_->lightpaths()).subspan(before)) {
    for (PairTable<double>* table : {&rates_, &spare_}) table->add(laid.source, laid.receiver, laid.rate);
  }
  for (const Chain::Step& step : chain.steps) {
    spare_.set(step.from, step.to, std::max(0.0, spare_(step.from, step.to) - rate * step.load));
    loads_.add(step.from, step.to, rate * step.load);
  }
  delivered_[pair] += rate;
  return true;
}

/// Under a common share the pair with the least goes first. Otherwise the best chain does; a pair's last merit is taken
/// as a bound on its next.
bool Filler::fill(double least, const std::function<bool()>& goes_on) {
  const bool by_share = distribution::seeks_common_share(hardware_->swap_rules.objective);
  const auto share_rank = [&](int pair) {
    return -delivered_[pair] / scene_->demands[pair].rate * (margins_[pair] > 0 ? 0.99 : 1);
  };
  std::priority_queue<std::pair<double, int>> waiting;
  const int pairs = static_cast<int>(delivered_.size());
  for (int pair = 0; pair < pairs; ++pair) {
    if (!scene_->routable[pair] || query_for(pair, least).needed <= 0) continue;
    // Those that have nothing first, and the rest in turn from slot to slot, in case the work runs out.
    const double turn = (delivered_[pair] > 0 ? 1 : 2) +
                        ((pair + 7.0 * scene_->slot) / pairs - std::floor((pair + 7.0 * scene_->slot) / pairs));
    waiting.emplace(by_share ? share_rank(pair) : 1e300 * turn, pair);
  }
  const std::size_t before = layout_->lightpaths().size();
  while (!waiting.empty()) {
    const int pair = waiting.top().second;
    waiting.pop();
    const ChainQuery query = query_for(pair, least);
    if (query.needed <= 0 || (!goes_on() && delivered_[pair] > 0)) continue;
    // A pair with no share at all may take from the others.
    const bool is_cut_off = by_share && delivered_[pair] == 0;
    std::optional<Chain> chain = chains_->find(*layout_, query, spare_, *blocked_);
    if (!chain && is_cut_off) chain = chains_->find(*layout_, query, rates_, *blocked_);
    if (!chain) continue;
    constexpr double kNearlyBest = 0.8;
    if (by_share || waiting.empty() || !goes_on() || chain->merit >= kNearlyBest * waiting.top().first)
      take(pair, *chain, query);
    waiting.emplace(by_share ? share_rank(pair) : chain->merit, pair);
  }
  return layout_->lightpaths().size() > before;
}

bool Filler::cover_worst_slot() {
  PairTable<double> worst = hardware_->fibres.rates();
  const auto count = [&](const Lightpath& path) {
    const auto share = [&](StationId station) {
      return scene_->view_of(station, path.satellite_at(station))->worst_share;
    };
    worst.add(path.source, path.receiver, path.rate * std::sqrt(share(path.source) * share(path.receiver)));
  };
  std::vector<network::StationPair> ends;
  for (const Lightpath& path : layout_->lightpaths()) {
    count(path);
    ends.emplace_back(path.source, path.receiver);
  }
  for (const auto& [a, b] : ends) {
    if (worst(a, b) >= rates_(a, b) || worst(a, b) >= loads_(a, b) ||
        !builder_->lay_best(*layout_, a, b, loads_(a, b) / 20))
      continue;
    count(layout_->lightpaths().back());
    rates_.add(a, b, layout_->lightpaths().back().rate);
  }
  bool is_covered = true;
  for (int a = 0; a < hardware_->stations(); ++a) {
    for (int b = 0; b < a; ++b) {
      is_covered = is_covered && worst(a, b) >= std::min(loads_(a, b), rates_(a, b)) * (1 - 1e-9);
      if (worst(a, b) > 0 && worst(a, b) < rates_(a, b)) loads_.set(a, b, loads_(a, b) * rates_(a, b) / worst(a, b));
    }
  }
  return is_covered;
}

void Filler::stand_by() {
  if (std::ranges::count(scene_->clouded, 1) == 0) return;
  for (const Lightpath& lightpath : layout_->lightpaths()) {
    if (scene_->clouded[lightpath.source] != 0 || scene_->clouded[lightpath.receiver] != 0)
      spare_.add(lightpath.source, lightpath.receiver, lightpath.rate);
  }
  for (int pair = 0; pair < std::ssize(delivered_); ++pair) {
    const auto [from, to, asked] = scene_->demands[pair];
    if (scene_->clouded[StationId(from)] == 0 && scene_->clouded[StationId(to)] == 0) continue;
    for (int path = 0; path < hardware_->max_paths; ++path) {
      ChainQuery query = query_for(pair, 0);
      query.through_cloud = true;
      const std::optional<Chain> chain =
          query.needed > 0 ? chains_->find(*layout_, query, spare_, *blocked_) : std::nullopt;
      if (!chain || !take(pair, *chain, query)) break;
    }
  }
}

void Filler::release_idle(std::vector<Lightpath> carried_over) {
  // The weakest first, for as long as the rest carry their link's load.
  PairTable<double> rates = hardware_->fibres.rates();
  std::vector<Lightpath*> by_rate;
  for (Lightpath& lightpath : layout_->lightpaths()) {
    rates.add(lightpath.source, lightpath.receiver, lightpath.rate);
    by_rate.push_back(&lightpath);
  }
  std::ranges::stable_sort(
      by_rate, {}, [](const Lightpath* lightpath) { return std::pair(lightpath->number >= 0, lightpath->rate); });
  for (Lightpath* lightpath : by_rate) {
    const double load = loads_(lightpath->source, lightpath->receiver);
    const bool is_needed =
        lightpath->is_used ||
        (load > 0 && rates(lightpath->source, lightpath->receiver) - lightpath->rate < load * (1 + 1e-9));
    lightpath->idle_slots = is_needed ? 0 : lightpath->idle_slots + 1;
    if (!is_needed) rates.add(lightpath->source, lightpath->receiver, -lightpath->rate);
  }
  layout_->remove_if([&](const Lightpath& lightpath) {
    return lightpath.idle_slots > (lightpath.number < 0 ? 0 : hardware_->dark_slots);
  });
  for (Lightpath& old : carried_over) {
    if (std::ranges::count(layout_->lightpaths(), old.number, &Lightpath::number) > 0) continue;
    const auto again = std::ranges::find_if(layout_->lightpaths(), [&](const Lightpath& path) {
      return path.number < 0 && path.source == old.source && path.receiver == old.receiver &&
             path.satellites == old.satellites;
    });
    // One that was let go and then laid again need not be set up again.
    if (again != layout_->lightpaths().end()) {
      again->number = old.number;
    } else if (++old.idle_slots <= hardware_->dark_slots && layout_->has_room_for(old)) {
      layout_->add(std::move(old));
    }
  }
}

}  // namespace quesat::planning::joint
