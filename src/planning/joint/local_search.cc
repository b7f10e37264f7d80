#include "planning/joint/local_search.h"

#include <algorithm>
#include <cmath>
#include <map>

#include "core/range.h"
#include "core/stop.h"
#include "planning/joint/filler.h"
#include "planning/joint/handover.h"

namespace quesat::planning::joint {
namespace {

std::vector<int> signature_of(const Layout& layout, const PairTable<char>& blocked) {
  std::vector<std::array<int, 4>> ends;
  for (const Lightpath& path : layout.lightpaths())
    ends.push_back({path.source, path.receiver, path.satellites.front(), path.satellites.back()});
  std::ranges::sort(ends);
  std::vector<int> signature;
  for (const auto& one : ends) signature.insert(signature.end(), one.begin(), one.end());
  for (int station = 0; station < blocked.stations(); ++station)
    std::ranges::copy(blocked.row(station), std::back_inserter(signature));
  return signature;
}

}  // namespace

LocalSearch::LocalSearch(const Hardware& hardware, const Scene& scene, const Reach& reach, Layout& layout,
                         distribution::TreeProgram& swaps, Work solve_work, std::uint64_t seed)
    : hardware_(&hardware),
      scene_(&scene),
      reach_(&reach),
      layout_(&layout),
      solve_work_(solve_work),
      seeks_share_(distribution::seeks_common_share(hardware.swap_rules.objective)),
      builder_(hardware, scene, reach),
      chains_(hardware, scene, reach, builder_),
      swaps_(&swaps),
      appraiser_(hardware, scene, reach, builder_, swaps, now_),
      patience_(6 + static_cast<int>(std::min<std::size_t>(scene.demands.size(), 12))),
      random_(seed, "joint", scene.slot),
      blocked_(hardware.stations()) {
  swaps.pose(hardware.swap_rules.objective, routable_demands(scene, scene.demands));
  other_work_ = -swaps.work();
}

double LocalSearch::least_gain() const {
  const double pairs = seeks_share_ ? 1 : std::sqrt(static_cast<double>(scene_->demands.size()));
  // The last sliver of demand is worth having too.
  return std::min(1e-3 * now_.result.value / pairs, std::max(0.0, swaps_->ceiling() - now_.result.value) / 2);
}

bool LocalSearch::is_at_ceiling() const {
  return now_.result.cut_off == 0 && now_.result.value >= swaps_->ceiling() * (1 - 1e-9);
}

void LocalSearch::appraise() { appraiser_.adopt(appraiser_.solve(*layout_, true, 0, 2 * solve_work_), *layout_); }

/// A lightpath that would end well within the round is renewed now, while others on its routes are dark too.
void LocalSearch::release_short_lived() {
  const double soon = scene_->round.end - (seeks_share_ ? 0 : 0.1) * length(scene_->round);
  layout_->remove_if([&](const Lightpath& lightpath) {
    const auto ends_soon = [&](StationId station) {
      const int end = scene_->view_of(station, lightpath.satellite_at(station))->slots.end;
      return end < soon && end + hardware_->dark_slots < scene_->views[station].front().slots.end;
    };
    const auto adjoins_it = [&](const Lightpath& other) { return lightpath.adjoins(other); };
    return (ends_soon(lightpath.source) || ends_soon(lightpath.receiver)) &&
           std::ranges::any_of(carried_over_, adjoins_it);
  });
}

std::vector<Move> LocalSearch::moves(double optimism) {
  appraiser_.widen(*layout_, least_gain(), solve_work_);
  for (Lightpath& lightpath : layout_->lightpaths()) lightpath.price *= 1 - optimism * random_.uniform();
  const double room =
      std::min(swaps_->ceiling() - now_.result.value, now_.result.value > 0 ? now_.result.value : kInfinity);
  return propose_moves(*hardware_, *scene_, *reach_, builder_, *layout_, now_, std::max(room, 10 * least_gain()),
                       least_gain());
}

void LocalSearch::grow() {
  const auto drop_unused = [&] {
    const auto dropped = layout_->remove_if(
        [&](const Lightpath& path) { return path.number < 0 && now_.usage.loads(path.source, path.receiver) == 0; });
    for (const Lightpath& path : dropped)
      now_.rates.set(path.source, path.receiver, std::max(0.0, now_.rates(path.source, path.receiver) - path.rate));
  };
  if (is_at_ceiling()) return;
  if (Filler(*hardware_, *scene_, builder_, chains_, *layout_, now_, blocked_)
          .fill(seeks_share_ ? 0 : least_gain(), [&] { return has_time(); }))
    appraise();
  for (bool has_grown = true; has_grown && has_time() && !is_at_ceiling();) {
    drop_unused();
    const double before = now_.result.value;
    double best_gain = 0;
    PairTable<char> is_served(hardware_->stations());
    for (const Move& move : moves(0)) {
      const Ends ends = move.lightpaths.front();
      const StationId a = (*reach_)[ends.first].station;
      const StationId b = (*reach_)[ends.second].station;
      if (move.evicts || move.gain < 0.3 * best_gain || is_served(a, b) != 0 || blocked_(a, b) != 0) continue;
      if (!builder_.lay(*layout_, ends, least_gain() / now_.worth(a, b))) continue;
      is_served.set(a, b, 1);
      best_gain = std::max(best_gain, move.gain);
    }
    if (best_gain > 0) appraise();
    has_grown = now_.result.value > before + least_gain();
  }
  drop_unused();
}

/// The best chain for a pair if some of the stations, drawn at random, may turn to any satellite.
std::optional<Move> LocalSearch::chain_move(int pair) {
  const auto [from, to, asked] = scene_->demands[pair];
  const double delivered = now_.usage.delivered[pair];
  ChainQuery query{StationId(from), StationId(to),
                   hardware_->swap_rules.objective == Objective::demand ? asked : kInfinity, 0.2 * delivered};
  query.thrift = random_.uniform() < 0.5 ? 0 : 1;
  // The smaller the network, the more of it is shaken at once.
  const double share = std::min(1.0, 12.0 / hardware_->stations()) * (0.2 + random_.uniform());
  for (StationId station{0}; station < hardware_->stations(); ++station)
    query.may_turn.push_back(random_.uniform() < (station == query.from || station == query.to ? 0.6 : share));
  // Now and then a link in use is ruled out, or the same chain would come back each time.
  PairTable<char> blocked(hardware_->stations());
  PairTable<double> spare = now_.rates;
  const double ruled_out = random_.uniform() * 0.5;
  for (const Lightpath& lightpath : layout_->lightpaths()) {
    if (random_.uniform() >= ruled_out) continue;
    spare.set(lightpath.source, lightpath.receiver, 0);
    blocked.set(lightpath.source, lightpath.receiver, random_.uniform() < 0.5 ? 1 : 0);
  }
  // So is a satellite, where the best ones have left a pair with nothing, or one chain alone says little of the plan.
  const bool bars = now_.result.cut_off > 0 || (!hardware_->is_perfect() && ruled_out > 0.25);
  for (int option = 0; option < reach_->size() && bars; ++option)
    query.is_barred.push_back(random_.uniform() < ruled_out);
  const std::optional<Chain> chain = chains_.find(*layout_, query, spare, blocked);
  if (!chain) return std::nullopt;
  Move move{.worth =
                seeks_share_ ? std::max(now_.result.value, chain->rate / asked) : std::min(chain->rate, query.needed)};
  for (const Chain::Step& step : chain->steps) {
    if (step.ends) move.lightpaths.push_back(*step.ends);
  }
  return move.lightpaths.empty() ? std::nullopt : std::optional(move);
}

bool LocalSearch::carry_out(const Move& move, Layout& layout, std::vector<Lightpath>& removed) {
  std::vector<Lightpath> evicted;
  if (move.released >= 0) {
    const Option& held = (*reach_)[move.released];
    evicted = layout.remove_if([&](const Lightpath& path) {
      return path.ends_at(held.station) && path.satellite_at(held.station) == held.view.satellite;
    });
  }
  // In a chain, a lightpath that stands already is kept and not laid twice.
  std::vector<Ends> wanted = move.lightpaths;

  for (int index = 0; index < std::ssize(layout.lightpaths()) && move.gain == 0; ++index) {
    Lightpath& lightpath = layout.lightpaths()[index];
    const Ends ends = builder_.ends_of(lightpath);
    if (std::erase(wanted, ends) + std::erase(wanted, Ends(ends.second, ends.first)) > 0)
      lightpath.price = std::numeric_limits<double>::max() / 1e6;
  }

  const auto laid =
      std::ranges::count_if(wanted, [&](Ends ends) { return builder_.force(layout, ends, move.worth, evicted); });
  if (laid == 0 && evicted.empty()) return false;

  // Each eviction is made good as far as there is room, the dearest first; and a chain gets lightpaths side by side.
  const std::size_t forced = layout.lightpaths().size();
  std::ranges::stable_sort(evicted, std::greater(), &Lightpath::price);

  for (const Lightpath& lost : evicted) {
    if (now_.usage.loads(lost.source, lost.receiver) > 0)
      builder_.lay_best(layout, lost.source, lost.receiver,
                        0.01 * std::min(lost.rate, now_.usage.loads(lost.source, lost.receiver)));
  }
  std::ranges::move(evicted, std::back_inserter(removed));
  for (int path = 1; path < hardware_->max_paths && move.gain == 0 && now_.result.cut_off == 0 &&
                     std::ssize(layout.lightpaths()) < 4 * std::ssize(layout_->lightpaths()) + 64;
       ++path) {
    const auto lay_beside = [&](Ends ends) {
      return builder_.lay_best(layout, (*reach_)[ends.first].station, (*reach_)[ends.second].station,
                               0.05 * builder_.hoped_rate(ends));
    };
    if (std::ranges::count_if(wanted, lay_beside) == 0) break;
  }
  for (Lightpath& lightpath : std::span(layout.lightpaths()).subspan(forced)) lightpath.price = kInfinity;
  return laid > 0;
}

std::optional<Layout> LocalSearch::apply(std::span<const Move> moves, double& removed_dark_share) {
  Layout layout = *layout_;
  other_work_ += 2000 + 100.0 * static_cast<double>(layout.lightpaths().size() + hardware_->stations());
  std::vector<Lightpath> removed;
  if (std::ranges::count_if(moves, [&](const Move& move) { return carry_out(move, layout, removed); }) == 0)
    return std::nullopt;
  removed_dark_share = 0;
  for (const Lightpath& lightpath : removed)
    removed_dark_share += lightpath.dark_share / static_cast<double>(removed.size());
  return layout;
}

bool LocalSearch::attempt(std::span<const Move> moves) {
  if (moves.size() == 1 && !tried_.emplace(moves[0].lightpaths, moves[0].released).second) return false;
  double removed_dark_share = 0;
  std::optional<Layout> layout = apply(moves, removed_dark_share);
  if (!layout) return false;
  const double to_beat = now_.result.value + least_gain();
  const distribution::Solution after =
      appraiser_.solve(*layout, true, now_.result.cut_off > 0 ? 0 : to_beat, solve_work_);
  if (after.cut_off > now_.result.cut_off || (after.cut_off == now_.result.cut_off && after.value <= to_beat))
    return false;

  if (hardware_->dark_slots > 0 && after.cut_off == now_.result.cut_off) {
    double laid_rate = 0;
    double dark_share = 0;
    for (const Lightpath& lightpath : layout->lightpaths()) {
      const double weight = lightpath.price == kInfinity ? 1 : 0;
      laid_rate += weight;
      dark_share += weight * lightpath.dark_share;
    }
    dark_share /= laid_rate;
    const distribution::Solution dark = appraiser_.solve(*layout, false, 0, solve_work_);
    const double meanwhile = dark.cut_off > after.cut_off ? 0 : dark.value;
    if ((1 - dark_share) * (after.value - meanwhile) <=
        (1 - removed_dark_share) * (now_.result.value - meanwhile) + least_gain())
      return false;
    *layout_ = std::move(*layout);
    appraise();
  } else {
    *layout_ = std::move(*layout);
    appraiser_.adopt(after, *layout_);
  }
  return true;
}

/// Several moves for one solve: the best that change no station's lightpaths twice.
bool LocalSearch::attempt_batch(std::span<const Move> suggested, std::size_t most) {
  std::vector<Move> batch;
  std::vector<bool> is_touched(hardware_->stations());
  for (const Move& move : suggested) {
    std::vector<StationId> stations;
    for (const auto& [first, second] : move.lightpaths)
      stations.insert(stations.end(), {(*reach_)[first].station, (*reach_)[second].station});
    if (batch.size() == most || tried_.contains({move.lightpaths, move.released}) ||
        std::ranges::any_of(stations, [&](StationId one) { return is_touched[one]; }))
      continue;
    for (const StationId station : stations) is_touched[station] = true;
    batch.push_back(move);
  }
  return batch.size() > 1 && attempt(batch);
}

/// The moves that the duals suggest and chains for the pairs that hold the objective back, by turns.
void LocalSearch::descend(int patience) {
  std::size_t batch = hardware_->stations() / 4;
  for (int quiet_rounds = 0; quiet_rounds < 2 && has_time() && !is_at_ceiling();) {
    const std::vector<Move> suggested = moves(quiet_rounds * 0.7);
    std::vector<int> wanting;
    for (int pair = 0; pair < std::ssize(scene_->demands); ++pair) {
      const bool is_cut_off =
          scene_->routable[pair] && scene_->demands[pair].rate > 0 && now_.usage.delivered[pair] == 0;
      if (now_.result.cut_off > 0 ? is_cut_off : now_.usage.margins[pair] > 0) wanting.push_back(pair);
    }
    bool has_moved = false;
    for (; batch > 1 && has_time(); batch /= 2) {
      has_moved = attempt_batch(suggested, batch);
      if (has_moved) break;
    }
    auto next = suggested.begin();
    for (int chains = 0; !has_moved && has_time() && (next != suggested.end() || chains < patience);) {
      check_for_stop();
      for (int turn = 0; turn < 2 && !has_moved && next != suggested.end(); ++next) {
        turn += tried_.contains({next->lightpaths, next->released}) ? 0 : 1;
        has_moved = attempt({&*next, 1});
      }
      if (has_moved || chains++ >= patience || wanting.empty()) continue;
      const std::optional<Move> chain = chain_move(wanting[random_.index(std::ssize(wanting))]);
      has_moved = chain && attempt({&*chain, 1});
    }
    quiet_rounds = has_moved ? 0 : quiet_rounds + 1;
    if (quiet_rounds == 1) tried_.clear();
  }
}

/// Forces a chain on the layout, or takes some lightpaths out and moves them to other satellites, better or not.
bool LocalSearch::kick() {
  if (random_.uniform() < (scene_->graph->link_count() > 0 ? 0.3 : 0.7)) {
    const double share =
        std::min(0.5, 3.0 / static_cast<double>(layout_->lightpaths().size() + 1)) * (0.3 + random_.uniform());
    for (const Lightpath& lost :
         layout_->remove_if([&](const Lightpath& /*lightpath*/) { return random_.uniform() < share; })) {
      if (random_.uniform() < 0.5) blocked_.set(lost.source, lost.receiver, 1);
    }
    return true;
  }
  const auto pair = static_cast<int>(random_.index(std::ssize(scene_->demands)));
  const std::optional<Move> chain =
      scene_->routable[pair] && scene_->demands[pair].rate > 0 ? chain_move(pair) : std::nullopt;
  double unused = 0;
  std::optional<Layout> kicked = chain ? apply({&*chain, 1}, unused) : std::nullopt;
  if (kicked) *layout_ = std::move(*kicked);
  return kicked.has_value();
}

/// Keeps only a chain over other satellites. Where many lightpaths share a few, no smaller step leads away from those.
bool LocalSearch::start_afresh() {
  const int pair = static_cast<int>(random_.index(std::ssize(scene_->demands)));
  if (!scene_->routable[pair] || scene_->demands[pair].rate == 0) return false;
  ChainQuery query{StationId(scene_->demands[pair].from), StationId(scene_->demands[pair].to), kInfinity};
  for (int option = 0; option < reach_->size(); ++option)
    query.is_barred.push_back(layout_->tracks((*reach_)[option].station, (*reach_)[option].view.satellite));
  Layout fresh(*hardware_, scene_->satellite_loss.size());
  const std::optional<Chain> chain = chains_.find(fresh, query, hardware_->fibres.rates(), blocked_);
  const auto is_laid = [&](const Chain::Step& step) { return !step.ends || builder_.lay(fresh, *step.ends, 0); };
  if (!chain || !std::ranges::all_of(chain->steps, is_laid)) return false;
  *layout_ = std::move(fresh);
  return true;
}

/// Iterated local search: the best layout after each kick and descent is kept.
void LocalSearch::wander() {
  constexpr int kPatience = 300;
  constexpr int kKicksForAStart = 20;
  constexpr double kTemperature = 0.02;
  Layout best = *layout_;
  Layout base = best;
  // Where a solve is dear, no kick is followed up twice.
  std::map<std::vector<int>, int> visits;
  distribution::Solution best_result = now_.result;
  double base_value = now_.result.value;
  for (int failures = 0; failures < kPatience && has_time() && !is_at_ceiling(); ++failures) {
    tried_.clear();
    blocked_.fill(0);
    if (!(failures % kKicksForAStart == 0 ? start_afresh() : kick())) continue;
    if (!hardware_->is_perfect() && ++visits[signature_of(*layout_, blocked_)] > 1) {
      *layout_ = base;
      continue;
    }
    appraise();
    grow();
    descend(2);
    if (std::pair(-now_.result.cut_off, now_.result.value) >
        std::pair(-best_result.cut_off, best_result.value + least_gain())) {
      best = *layout_;
      best_result = now_.result;
      failures = 0;
    }
    // As in annealing, a slightly worse layout may be the next to start from.
    if (now_.result.cut_off <= best_result.cut_off &&
        now_.result.value >= base_value * (1 + kTemperature * std::log1p(-random_.uniform()))) {
      base = *layout_;
      base_value = now_.result.value;
    } else {
      *layout_ = base;
      appraise();
    }
  }
  *layout_ = std::move(best);
  appraise();
}

void LocalSearch::improve(Work most_work) {
  deadline_ = work() + most_work / 2;
  const bool begins_round = scene_->round.start == scene_->slot;
  // A few lightpaths are soon found again by the moves.
  constexpr std::size_t kFewLightpaths = 8;
  const bool hands_over = (hardware_->dark_slots == 0 || begins_round) && scene_->graph->link_count() > 0 &&
                          layout_->lightpaths().size() > kFewLightpaths;
  const std::vector<Lightpath> last = hands_over ? layout_->lightpaths() : std::vector<Lightpath>();
  builder_.carry_over(*layout_);
  for (Lightpath& lightpath : layout_->lightpaths()) lightpath.price = 0;
  if (hardware_->dark_slots > 0) carried_over_ = layout_->lightpaths();
  if (hands_over) hand_over(*hardware_, *reach_, builder_, last, *layout_);
  if (begins_round && hardware_->dark_slots == 0) builder_.straighten(*layout_);
  if (begins_round && hardware_->dark_slots > 0) release_short_lived();
  appraise();
  // What was spent so far had to be; and a search that only ever grew would never hand over.
  deadline_ = std::max(deadline_, work() + most_work / 4);
  grow();
  deadline_ = std::max(deadline_, work()) + most_work / 2;
  // Where a station turns no telescope that other lightpaths need, a satellite that has just risen is tried at once.
  const auto has_risen = [&](const std::vector<View>& views) {
    return std::ranges::any_of(views, [&](const View& view) { return view.slots.start == scene_->slot; });
  };
  if (begins_round)
    descend(patience_);
  else if (hardware_->dark_slots > 0 && !hardware_->architecture->has_hops() &&
           std::ranges::any_of(scene_->views, has_risen))
    descend(2);
}

void LocalSearch::consider(const Relaxed& relaxed, Work most_work) {
  deadline_ = most_work;
  const bool is_promising = scene_->round.start == scene_->slot &&
                            (relaxed.value > now_.result.value + least_gain() || now_.result.cut_off > 0);
  if (is_promising && !relaxed.lightpaths.empty() &&
      attempt(std::vector<Move>{{.lightpaths = relaxed.lightpaths, .worth = relaxed.value}})) {
    grow();
    descend(patience_);
  }
  // A plan near the bound will do, unless all demand might be met.
  const double near = relaxed.likely_bound < swaps_->ceiling() ? 0.98 : 1;
  if (hardware_->dark_slots == 0 && scene_->round.start == scene_->slot && has_time() &&
      (now_.result.value < near * relaxed.likely_bound || now_.result.cut_off > 0))
    wander();

  if (hardware_->swap_rules.objective != Objective::least_cost || !is_at_ceiling()) return;
  appraise();
  double generated = 0;
  for (const auto& [tree, worth] : swaps_->trees_in_use()) generated += worth * tree->generated();
  if (generated == 0) return;
  // So little that no share of demand is ever given up to save it.
  constexpr double kCostOfAll = 0.3;
  swaps_->pose(Objective::least_cost, routable_demands(*scene_, scene_->demands), {}, kCostOfAll / generated);
  deadline_ = work() + most_work;
  tried_.clear();
  appraise();
  grow();
  descend(patience_);
}

bool LocalSearch::finish(Work most_work) {
  deadline_ = work() + most_work;
  Filler filler(*hardware_, *scene_, builder_, chains_, *layout_, now_, blocked_);
  filler.fill(0, [&] { return has_time(); });
  const bool is_covered = hardware_->dark_slots == 0 || filler.cover_worst_slot();
  if (hardware_->dark_slots > 0) filler.stand_by();

  filler.release_idle(std::move(carried_over_));
  return is_covered && is_at_ceiling();
}

}  // namespace quesat::planning::joint
