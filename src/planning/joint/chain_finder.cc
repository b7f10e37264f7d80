#include "planning/joint/chain_finder.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/range.h"
#include "distribution/chain_builder.h"

namespace quesat::planning::joint {

ChainFinder::ChainFinder(const Hardware& hardware, const Scene& scene, const Reach& reach, const Builder& builder)
    : hardware_(&hardware), scene_(&scene), reach_(&reach), builder_(&builder), usable_(hardware.stations()) {
  if (!hardware.is_perfect()) grading_ = hardware.grading.get();
  for (int links = 0; links <= hardware.stations(); ++links)
    worths_.push_back(links > 0 && grading_ == nullptr ? hardware.swap_rules.worth_of_chain(links) : 1);
}

void ChainFinder::list_options() {
  const bool may_evict = !query_->may_turn.empty();
  for (StationId station{0}; station < hardware_->stations(); ++station) {
    usable_[station].clear();
    const bool is_of_use =
        station == query_->from || station == query_->to || hardware_->swap_rules.swap_success[station] > 0;
    if (!is_of_use || (scene_->clouded[station] != 0 && !query_->through_cloud)) continue;
    const bool is_free = layout_->free_telescopes(station) > 0 || (may_evict && query_->may_turn[station]);
    for (int option = reach_->begin(station); option < reach_->end(station); ++option) {
      const SatelliteId satellite = (*reach_)[option].view.satellite;
      if (builder_->lit_share(option) <= 0 || (!is_free && !layout_->tracks(station, satellite))) continue;
      if (!query_->is_barred.empty() && query_->is_barred[option]) continue;
      if (may_evict || layout_->can_use(station, satellite)) usable_[station].push_back(option);
    }
  }
}

double ChainFinder::thrift_of(const Label& label) const {
  return label.lit_share / (1 + query_->thrift * (label.lightpaths - 0.8 + 0.01 * label.links));
}

/// The rate counts for less and less as it passes the need; a little room still helps, as rates fall.
double ChainFinder::useful_merit(const Label& label) const {
  return thrift_of(label) / (1 / (label.rate * label.swap_share) + 1 / query_->needed);
}

/// A chain with more swaps must turn its sources up to deliver as much. Of two that are as clean, the wider is better.
double ChainFinder::merit_of(const Label& label) const {
  constexpr double kForWidth = 0.05;
  if (!weighs_fidelity_) return useful_merit(label);
  const double werner = label.best_werner - (label.best_werner - label.werner) * usual_share_ / label.swap_share;
  return (werner - grading_->least_of_worth()) * thrift_of(label) / (1 + kForWidth * link_rate_ / label.rate);
}

void ChainFinder::add_fidelity(Label& next, const distribution::Link& link, double rate, StationId to) {
  const Label& before = labels_[next.before];
  const double swap_werner = before.links > 0 ? grading_->rules().swap_werner : 1;
  const optics::PowerCurve& curve = link.for_chain(before.links == 0 ? query_->from : query_->to);
  next.werner = before.werner * grading_->cleanest(curve, rate, swap_werner);
  next.best_werner = before.best_werner * grading_->cleanest(curve, 0, swap_werner);
  if (before.links == 0 && to == query_->to && rate <= link.measured.widest().rate) {
    next.werner = std::max(next.werner, link.measured.giving(rate).werner);
    next.best_werner = std::max(next.best_werner, link.measured.cleanest().werner);
  }
  if (next.werner == 0) next.best_werner = 0;
  work += 30;
}

void ChainFinder::offer(int node, const Label& label) {
  const double merit = merit_of(label);
  Label& known = labels_[node];
  if (merit <= std::max(known.merit, best_merit_) || known.is_settled || label.rate * label.swap_share <= query_->least)
    return;
  known = label;
  known.merit = merit;
  if (station_of(node) == query_->to) best_merit_ = merit;
  open_.emplace_back(merit, node);
  std::push_heap(open_.begin(), open_.end());
}

bool ChainFinder::can_leave_by(int node, int option) const {
  if (node >= reach_->size()) return true;
  const StationId station = station_of(node);
  const SatelliteId arrived_by = (*reach_)[node].view.satellite;
  const bool may_evict = !query_->may_turn.empty();
  if ((may_evict ? hardware_->receivers : layout_->free_receivers(station)) < 2) return false;
  if (option == node) return (may_evict ? hardware_->lens_sets : layout_->free_lenses(arrived_by)) >= 2;
  if (may_evict && query_->may_turn[station]) return hardware_->telescopes[station] >= 2;
  const auto untracked = [&](SatelliteId satellite) { return layout_->tracks(station, satellite) ? 0 : 1; };
  return untracked(arrived_by) + untracked((*reach_)[option].view.satellite) <= layout_->free_telescopes(station);
}

bool ChainFinder::passes_twice(int node) const {
  for (int before = labels_[node].before; before >= 0; before = labels_[before].before) {
    if (station_of(before) == station_of(node)) return true;
  }
  return false;
}

void ChainFinder::expand(int node, const PairTable<double>& spare, const PairTable<char>& blocked) {
  const StationId station = station_of(node);
  Label next = labels_[node];
  // Swaps in a balanced tree: twice the links cost one more.
  if (next.links > 0)
    next.swap_share *= std::pow(hardware_->swap_rules.swap_success[station], std::log2(1 + 1.0 / next.links));
  next.swap_share *= worths_[next.links + 1] / worths_[next.links];
  if (++next.links > hardware_->swap_rules.most_links || next.swap_share == 0) return;
  next.before = node;
  next.left_by = -1;
  next.is_settled = false;
  const double width = next.rate;
  const double lit_share = next.lit_share;
  const bool may_evict = !query_->may_turn.empty();
  const auto may_turn = [&](StationId one) { return may_evict && query_->may_turn[one]; };

  for (StationId other{0}; other < hardware_->stations(); ++other) {
    // The lightpaths of a station that turns are lost, but the same ones can be chosen anew.
    next.rate = std::min(
        width, may_turn(station) || may_turn(other) ? hardware_->fibre_rate(station, other) : spare(station, other));
    if (next.rate <= std::max(query_->least, link_rate_)) continue;
    if (weighs_fidelity_) {
      const distribution::Link& link = *standing_(station, other);
      add_fidelity(next, link, link_rate_ * link.rate() / spare(station, other), other);
    }
    offer(reach_->size() + other, next);
  }
  work += 100 + 4 * hardware_->stations();
  ++next.lightpaths;
  const double least =
      weighs_fidelity_
          ? link_rate_
          : std::max(query_->least, best_merit_ * (1 + query_->thrift * (next.lightpaths - 0.8))) / next.swap_share;
  for (const int option : usable_[station]) {
    if (has_left_by_[option] || width <= least || !can_leave_by(node, option)) continue;
    has_left_by_[option] = true;
    next.left_by = option;
    for (StationId other{0}; other < hardware_->stations(); ++other) {
      if (usable_[other].empty() || blocked(station, other) != 0) continue;
      if (!may_evict && layout_->paths_between(station, other) >= hardware_->max_paths) continue;
      work += 8 + 3.0 * static_cast<double>(usable_[other].size());
      for (const int arrival : usable_[other]) {
        const double rate = builder_->hoped_rate({option, arrival});
        if (rate <= least) continue;
        next.rate = std::min(width, rate);
        next.lit_share = std::min(lit_share, builder_->lit_share({option, arrival}));
        if (weighs_fidelity_) {
          if (labels_[arrival].is_settled) continue;
          add_fidelity(next, builder_->hoped_link({option, arrival}), link_rate_, other);
        }
        offer(arrival, next);
        work += 6;
      }
    }
  }
}

Chain ChainFinder::trace(int node) const {
  const Label& last = labels_[node];
  Chain chain{.rate = last.rate * last.swap_share, .merit = last.merit};
  for (; labels_[node].before >= 0; node = labels_[node].before) {
    const Label& label = labels_[node];
    chain.steps.push_back({station_of(label.before), station_of(node),
                           label.left_by < 0 ? std::nullopt : std::optional(Ends(label.left_by, node)),
                           1 / last.swap_share});
  }
  return chain;
}

int ChainFinder::search(const PairTable<double>& spare, const PairTable<char>& blocked) {
  work += 500 + 12.0 * reach_->size();
  labels_.assign(reach_->size() + hardware_->stations(), {});
  has_left_by_.assign(reach_->size(), false);
  best_merit_ = 0;
  const int start = reach_->size() + query_->from;
  labels_[start].rate = kInfinity;
  open_ = {{kInfinity, start}};
  while (!open_.empty()) {
    std::pop_heap(open_.begin(), open_.end());
    const int node = open_.back().second;
    open_.pop_back();
    if (std::exchange(labels_[node].is_settled, true) || passes_twice(node)) continue;
    if (station_of(node) == query_->to) return node;
    expand(node, spare, blocked);
  }
  return -1;
}

double ChainFinder::tune(Chain& chain, Label label, const PairTable<double>& spare) {
  std::vector<distribution::Link> links;
  std::vector<double> times;
  for (const Chain::Step& step : chain.steps) {
    links.push_back(step.ends ? builder_->hoped_link(*step.ends) : *standing_(step.from, step.to));
    times.push_back(step.ends ? 1 : spare(step.from, step.to) / links.back().rate());
  }
  const auto [worth, tree] = distribution::best_of_chain(hardware_->swap_rules, links, query_->to, times, work);
  for (const distribution::Step& leaf : tree.steps) {
    if (leaf.link >= 0) chain.steps[leaf.link].load = leaf.link_time() / tree.worth * links[leaf.link].rate();
  }
  label.rate = (chain.rate = worth) / label.swap_share;
  chain.merit = useful_merit(label);
  return worth / tree.worth;
}

std::optional<Chain> ChainFinder::find(const Layout& layout, const ChainQuery& query, const PairTable<double>& spare,
                                       const PairTable<char>& blocked) {
  layout_ = &layout;
  query_ = &query;
  link_rate_ = 0;
  list_options();
  const auto is_spare = [&](double rate) { return rate > query.least; };
  if (usable_[query.to].empty() && std::ranges::none_of(spare.row(query.to), is_spare)) return std::nullopt;
  weighs_fidelity_ = false;
  const int widest = search(spare, blocked);
  if (widest < 0) return std::nullopt;
  if (grading_ == nullptr) return trace(widest);
  static const distribution::Link none;
  standing_ = PairTable<const distribution::Link*>(hardware_->stations(), &none);
  const auto note = [&](const distribution::Link& link) {
    if (link.rate() > standing_(link.from, link.to)->rate()) standing_.set(link.from, link.to, &link);
  };
  for (const distribution::Link& fibre : hardware_->fibres.links()) note(fibre);
  for (const Lightpath& lightpath : layout.lightpaths()) note(*lightpath.link);

  std::optional<Chain> best;
  // Returns the ebits a slot that each of its links must make.
  const auto weigh = [&](int end) {
    Chain chain = trace(end);
    const double ebits = tune(chain, labels_[end], spare);
    if (chain.rate > query.least && (!best || chain.merit > best->merit)) best = std::move(chain);
    return std::min(ebits / (usual_share_ = labels_[end].swap_share), labels_[end].rate);
  };
  constexpr int kMostRates = 12;
  constexpr double kFarNarrower = 1e-4;
  const double width = labels_[widest].rate;
  const double needed = weigh(widest);
  if (best && labels_[widest].links == 1 && best->rate > query.needed) return best;
  link_rate_ = std::max({query.least, needed / 3, kFarNarrower * width});
  weighs_fidelity_ = true;
  for (int tried = 0; tried < kMostRates; ++tried) {
    const int end = search(spare, blocked);
    if (end < 0 && (best || tried > 0)) break;
    const double merit = best ? best->merit : 0;
    // A chain that gives more is cleaner than this one at some rate that is no lower.
    const double enough = end < 0 ? 0 : weigh(end) * 1.01;
    link_rate_ = end < 0 ? query.least : std::max(enough, link_rate_ * (best && best->merit > merit ? 1.01 : 1.4));
  }
  return best;
}

}  // namespace quesat::planning::joint
