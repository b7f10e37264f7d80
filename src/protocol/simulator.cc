#include "protocol/simulator.h"

#include <algorithm>
#include <cmath>
#include <tuple>

#include "optics/fidelity.h"
#include "quesat/error.h"

namespace quesat::protocol {
namespace {

void require_countable(const Ledger& ledger) {
  constexpr std::int64_t kMostCounted = std::int64_t{1} << 61;
  if (ledger.generated > kMostCounted) throw InputError("the run makes more ebits than can be counted; shorten it");
}

}  // namespace

Simulator::Simulator(int demand_count, std::uint64_t seed, Hardware hardware)
    : hardware_(std::move(hardware)),
      ages_(hardware_.coherence_slots || hardware_.lifetime_slots || !hardware_.memory_sizes.empty()),
      receipts_(demand_count),
      random_(seed, "protocol"),
      lanes_(seed, hardware_.least_werner) {}

void Simulator::put(Stock& stock, const Cohort& cohort) {
  const auto traits = [](const Cohort& one) { return std::tuple(one.born, one.rated, one.werner); };
  // An ebit that a swap has just made may be older than some that wait already.
  const auto is_older = [](const Cohort& one, const Cohort& other) { return one.born < other.born; };
  const auto place = std::upper_bound(stock.begin(), stock.end(), cohort, is_older);
  if (place != stock.begin() && traits(*std::prev(place)) == traits(cohort)) {
    std::prev(place)->count += cohort.count;
  } else {
    stock.insert(place, cohort);
  }
}

double Simulator::werner_now(const Cohort& cohort) const {
  if (!hardware_.coherence_slots || cohort.rated == slot_) return cohort.werner;
  return cohort.werner * std::exp(-2 * (slot_ - cohort.rated) / *hardware_.coherence_slots);  // both halves fade
}

void Simulator::adopt(Routine routine) {
  for (std::size_t buffer = 0; buffer < buffers_.size(); ++buffer) {
    for (const Cohort& cohort : buffers_[buffer]) put(idle_[routine_.buffer_ends[buffer]], cohort);
    buffers_[buffer].clear();
  }
  for (const auto& [kind, cohort] : std::exchange(inherited_, {})) put(idle_[routine_.kinds[kind].ends], cohort);
  routine_ = std::move(routine);
  lanes_.adopt(std::move(routine_.lanes), ledger_);
  if (ages_) order_swappers();
  slot_of_routine_ = 0;
  buffers_.resize(routine_.buffer_ends.size());
  std::erase_if(idle_, [&](const auto& held) {
    if (routine_.kind_for_stored(held.first, 1) < 0) return held.second.empty();
    for (const Cohort& cohort : held.second)
      inherited_.emplace_back(routine_.kind_for_stored(held.first, werner_now(cohort)), cohort);
    return true;
  });
  // The last is assigned first, and a buffer takes them soonest with the oldest first.
  if (ages_) std::ranges::stable_sort(inherited_, {}, [](const auto& entry) { return -entry.second.born; });
}

/// A depth-first search, which also copes with swaps that feed each other.
void Simulator::order_swappers() {
  order_.clear();
  std::vector<bool> is_seen(routine_.swappers.size());
  const auto visit = [&](int swapper, const auto& again) -> void {
    if (is_seen[swapper]) return;
    is_seen[swapper] = true;
    for (const Routine::Use& use : routine_.kinds[routine_.swappers[swapper].product].uses) {
      if (use.buffer >= 0) again(use.buffer / 2, again);
    }
    order_.push_back(swapper);
  };
  for (int swapper = 0; swapper < std::ssize(is_seen); ++swapper) visit(swapper, visit);
  std::ranges::reverse(order_);
}

void Simulator::assign_all() {
  while (!unassigned_.empty()) {
    const auto [kind, cohort] = unassigned_.back();
    unassigned_.pop_back();
    assign(kind, cohort, &Routine::Use::share_of_rest);
  }
}

/// A swap goes ahead only when all of the slot's ebits have reached it. Otherwise the new ebits of one input would be
/// spent on the stale stock of the other.
void Simulator::fire_in_order() {
  for (bool has_made = true; std::exchange(has_made, false);) {
    for (const int swapper : order_) {
      fire(swapper);
      has_made = has_made || !unassigned_.empty();
      assign_all();
    }
  }
}

const std::vector<Receipt>& Simulator::step() {
  std::ranges::fill(receipts_, Receipt());
  for (; !inherited_.empty(); inherited_.pop_back()) {
    assign(inherited_.back().first, inherited_.back().second, &Routine::Use::share_of_stored);
    assign_all();
  }
  generate();
  assign_all();
  fire_in_order();
  lanes_.step(routine_.strengths, slot_of_routine_, receipts_, ledger_);
  for (const Receipt& receipt : receipts_) {
    ledger_.delivered += receipt.ebits;
    ledger_.under_floor += receipt.under_floor;
  }
  require_countable(ledger_);
  if (hardware_.lifetime_slots) expire(*hardware_.lifetime_slots);
  if (!hardware_.memory_sizes.empty()) make_room();
  ++slot_;
  ++slot_of_routine_;
  return receipts_;
}

void Simulator::generate() {
  const auto add = [&](int kind, std::int64_t count, std::optional<double> werner) {
    if (count == 0) return;
    ledger_.generated += count;
    stored_ += count;
    unassigned_.push_back({kind, {count, stamp(), stamp(), werner.value_or(hardware_.source_werner)}});
    require_countable(ledger_);
  };
  for (const Routine::Source& source : routine_.sources) add(source.kind, source.ebits.draw(random_), source.werner);
  for (const Routine::VaryingSource& source : routine_.varying_sources) {
    add(source.kind, random_.binomial(source.trials, source.success_by_slot[slot_of_routine_]), source.werner);
  }
}

void Simulator::assign(int kind, Cohort cohort, double Routine::Use::*share) {
  std::int64_t left = cohort.count;
  for (const Routine::Use& use : routine_.kinds[kind].uses) {
    cohort.count = random_.binomial(left, use.*share);
    if (cohort.count == 0) continue;
    if (use.buffer < 0) {
      deliver(use.demand, cohort);
    } else {
      put(buffers_[use.buffer], cohort);
      if (!ages_) fire(use.buffer / 2);
    }
    left -= cohort.count;
    if (left == 0) return;
  }
}

void Simulator::deliver(int demand, const Cohort& cohort) {
  stored_ -= cohort.count;
  receipts_[demand].take(cohort.count, werner_now(cohort), hardware_.least_werner);
}

void Simulator::purify(int swapper, double fading) {
  Stock& stock = buffers_[2 * static_cast<std::size_t>(swapper)];
  while (stock.size() > 1 || (!stock.empty() && stock.back().count > 1)) {
    // The newest are paired among themselves, and an odd one with the next.
    Cohort& newest = stock.back();
    Cohort& partner = newest.count > 1 ? newest : stock[stock.size() - 2];
    const std::int64_t attempts = std::max<std::int64_t>(1, newest.count / 2);
    const auto [success, werner] = optics::purified(werner_now(newest), werner_now(partner));
    const Cohort made{random_.binomial(attempts, success), std::min(newest.born, partner.born), stamp(),
                      werner * fading};
    newest.count -= attempts;
    partner.count -= attempts;
    while (!stock.empty() && stock.back().count == 0) stock.pop_back();
    ledger_.purifications += attempts;
    ledger_.lost_in_purification += 2 * attempts - made.count;
    stored_ += made.count - 2 * attempts;
    if (made.count > 0) unassigned_.emplace_back(routine_.swappers[swapper].product, made);
  }
}

void Simulator::fire(int swapper) {
  if (const std::optional<double> fading = routine_.swappers[swapper].fading) return purify(swapper, *fading);
  Stock& left = buffers_[2 * static_cast<std::size_t>(swapper)];
  Stock& right = buffers_[2 * static_cast<std::size_t>(swapper) + 1];
  while (!left.empty() && !right.empty()) {
    const std::int64_t attempts = std::min(left.back().count, right.back().count);
    const Cohort made{random_.binomial(attempts, routine_.swappers[swapper].success),
                      std::min(left.back().born, right.back().born), stamp(),
                      werner_now(left.back()) * werner_now(right.back()) * hardware_.swap_werner};
    for (Stock* stock : {&left, &right}) {
      stock->back().count -= attempts;
      if (stock->back().count == 0) stock->pop_back();
    }
    ledger_.used_in_swaps += 2 * attempts;
    ledger_.made_by_swaps += made.count;
    stored_ += made.count - 2 * attempts;
    if (made.count > 0) unassigned_.emplace_back(routine_.swappers[swapper].product, made);
  }
}

template <typename Visit>
void Simulator::for_each_stock(Visit visit) {
  for (auto& [ends, stock] : idle_) visit(ends, stock, true);
  for (std::size_t buffer = 0; buffer < buffers_.size(); ++buffer)
    visit(routine_.buffer_ends[buffer], buffers_[buffer], false);
}

void Simulator::expire(int lifetime_slots) {
  for_each_stock([&](Ends /*ends*/, Stock& stock, bool /*is_idle*/) {
    std::erase_if(stock, [&](const Cohort& cohort) {
      if (slot_ + 1 - cohort.born < lifetime_slots) return false;
      ledger_.expired += cohort.count;
      stored_ -= cohort.count;
      return true;
    });
  });
}

/// A full station drops the ebits that the plan has no use for, and then the oldest. The other end's half goes too.
void Simulator::make_room() {
  std::vector<std::int64_t> room = hardware_.memory_sizes;
  for_each_stock([&](Ends ends, const Stock& stock, bool /*is_idle*/) {
    for (const Cohort& cohort : stock) {
      room[ends.from] -= cohort.count;
      room[ends.to] -= cohort.count;
    }
  });
  struct Held {
    bool is_wanted;
    Cohort* cohort;
    Ends ends;
  };
  std::vector<Held> crowded;
  for_each_stock([&](Ends ends, Stock& stock, bool is_idle) {
    if (room[ends.from] >= 0 && room[ends.to] >= 0) return;
    for (Cohort& cohort : stock) crowded.push_back({!is_idle, &cohort, ends});
  });
  if (crowded.empty()) return;
  std::ranges::stable_sort(crowded, {}, [](const Held& held) { return std::pair(held.is_wanted, held.cohort->born); });
  for (const Held& held : crowded) {
    const std::int64_t dropped =
        std::clamp<std::int64_t>(-std::min(room[held.ends.from], room[held.ends.to]), 0, held.cohort->count);
    held.cohort->count -= dropped;
    room[held.ends.from] += dropped;
    room[held.ends.to] += dropped;
    ledger_.overflowed += dropped;
    stored_ -= dropped;
  }
  for_each_stock([](Ends /*ends*/, Stock& stock, bool /*is_idle*/) {
    std::erase_if(stock, [](const Cohort& cohort) { return cohort.count == 0; });
  });
}

Ledger Simulator::ledger() const {
  Ledger ledger = ledger_;
  ledger.stored = lanes_.stored();
  ledger.discarded = ledger.expired + ledger.overflowed + ledger.under_floor + ledger.lost_in_purification;
  const auto count = [&](const Stock& stock) {
    for (const Cohort& cohort : stock) ledger.stored += cohort.count;
  };
  for (const Stock& stock : buffers_) count(stock);
  for (const auto& [ends, stock] : idle_) count(stock);
  for (const auto& [kind, cohort] : inherited_) ledger.stored += cohort.count;
  return ledger;
}

}  // namespace quesat::protocol
