#include "trusted/account.h"

#include <algorithm>
#include <cmath>
#include <queue>
#include <utility>

#include "quesat/error.h"

namespace quesat::trusted {

Account::Account(const Mission& mission, const KeyMaker& keys, std::vector<Observer*> observers)
    : mission_(&mission),
      keys_(&keys),
      observers_(std::move(observers)),
      dues_(mission),
      stores_(mission),
      standing_{dues_.volumes(), std::vector<double>(mission.pairs().size())},
      totals_{standing_.received, std::vector<int>(mission.pairs().size()), ById<StationId, int>(mission.stations()),
              ById<StationId, int>(mission.stations())},
      busy_until_s_(mission.satellites, -kInfinity),
      last_satellite_(mission.stations()) {
  for (const int count : mission.telescopes) telescope_busy_until_s_.emplace_back(count, -kInfinity);
}

void Account::make(const Part& part) {
  const Window& window = *part.window;
  double& telescope = *std::ranges::min_element(telescope_busy_until_s_[window.station]);
  if (part.start_s() - mission_->setup_s < std::max(telescope, busy_until_s_[window.satellite]))
    throw SolverError("a schedule gives a satellite or a telescope two contacts at once");
  telescope = busy_until_s_[window.satellite] = part.end_s();
  ++totals_.contacts[window.station];
  const SatelliteId last = std::exchange(last_satellite_[window.station], window.satellite);
  totals_.handovers[window.station] += last.exists() && last != window.satellite ? 1 : 0;
  Contact& contact = contacts_.emplace_back(Contact{window, part.start_s(), part.end_s(), part.exposure(), {}});
  if (mission_->has_period_blocks) return;
  const bool is_polished = window.polished && window.best_part == Window::part_index(part.first, part.last);
  contact.key = is_polished ? *window.polished : keys_->key(contact.exposure, optics::BlockLength::finite);
}

void Account::make_block_keys(std::span<Contact> contacts) const {
  std::map<StoreId, std::vector<Contact*>> blocks;
  for (Contact& contact : contacts) blocks[contact].push_back(&contact);
  for (const auto& [store, parts] : blocks) {
    optics::Exposure whole;
    for (const Contact* contact : parts) whole = whole + contact->exposure;
    const BlockKey key =
        mission_->is_small() ? keys_->polished_key(whole) : keys_->key(whole, optics::BlockLength::finite);
    for (Contact* contact : parts) {
      contact->key = keys_->key_with(contact->exposure, key.settings, optics::BlockLength::finite);
      contact->key.bits = contact == parts.back() ? key.bits : 0;
    }
  }
}

void Account::credit_contacts() {
  const auto later = std::stable_partition(contacts_.begin(), contacts_.end(),
                                           [&](const Contact& one) { return one.end_s <= dues_.end_s(); });
  const std::span<Contact> ended(contacts_.begin(), later);
  if (mission_->has_period_blocks) make_block_keys(ended);
  for (const Contact& contact : ended) {
    stores_.add(contact, contact.key.bits);
    for (Observer* observer : observers_) observer->on_contact(contact);
  }
  contacts_.erase(contacts_.begin(), later);
}

double Account::carry_out(const Join& join) {
  const double bits = std::min({join.bits, owed_[join.pair], stores_.most_along(join.route)});
  if (bits == 0) return 0;
  stores_.spend(join.route, bits);
  owed_[join.pair] -= bits;
  standing_.received[join.pair] += bits;
  joined_[{join.pair, join.route}] += bits;
  return bits;
}

void Account::fill(bool may_relay) {
  constexpr double kSteps = 8;
  const std::vector<network::StationPair>& pairs = mission_->pairs();
  const auto weight = [&](int pair) { return standing_.asked[pair] > 0 ? standing_.asked[pair] : 1; };
  std::priority_queue<std::pair<double, int>> poorest;
  ById<StationId, double> weight_at(mission_->stations());
  for (int pair = 0; pair < std::ssize(pairs); ++pair) {
    if (owed_[pair] == 0 || stores_.find_route(pairs[pair], may_relay).empty()) continue;
    poorest.emplace(-standing_.received[pair] / weight(pair), pair);
    for (const StationId end : {pairs[pair].first, pairs[pair].second}) weight_at[end] += weight(pair);
  }
  // A step is a part of what the pair would get if its two stations shared evenly. It grows, in case others cannot.
  std::vector<double> steps(poorest.empty() ? 0 : pairs.size());
  const auto evenly_at = [&](StationId station) { return stores_.held_at(station) / weight_at[station]; };
  while (!poorest.empty()) {
    const int pair = poorest.top().second;
    poorest.pop();
    const auto [from, to] = pairs[pair];
    const double step =
        steps[pair] > 0 ? steps[pair] : std::ceil(weight(pair) * std::min(evenly_at(from), evenly_at(to)) / kSteps);
    const double given =
        carry_out({pair, stores_.find_route(pairs[pair], may_relay), poorest.empty() ? kInfinity : step});
    if (given == 0) continue;
    steps[pair] = std::ceil(step + given / kSteps);
    if (owed_[pair] > 0) poorest.emplace(-standing_.received[pair] / weight(pair), pair);
  }
}

void Account::join_stores() {
  // A program is worth its time where it is small beside the period, or is the last.
  constexpr double kFlowsForADay = 1000;
  constexpr double kFewestFlows = 100;
  constexpr double kMostFlows = 30000;
  const bool has_promises = !promised_.empty();
  for (auto& [from_s, join] : promised_) {
    if (from_s > dues_.end_s()) break;
    join.bits -= carry_out(join);
  }
  std::erase_if(promised_, [](const auto& promise) { return promise.second.bits == 0; });
  if (has_promises && !dues_.is_last()) return;

  const double days = mission_->clock.seconds(length(dues_.slots())) / orbit::kSecondsPerDay;
  if (const double flows = dues_.is_last() ? kMostFlows : std::min(kMostFlows, kFlowsForADay * days);
      flows >= kFewestFlows) {
    if (auto joins =
            JoinProgram::make(*mission_, stores_, standing_, {{dues_.end_s(), owed_}}, flows * mission_->effort)) {
      for (const StoreId store : joins->stores())
        joins->program.constraints[joins->row_of(store, 0)].limit = stores_.held(store) / joins->unit;
      for (const auto& [from_s, join] : joins->joins_of(lp::solve_relaxed(joins->program).values)) carry_out(join);
    }
  }
  // A relay spends twice the bits, so it comes last unless the poorest must come first.
  if (mission_->objective != Objective::fair) fill(false);
  fill(true);
}

void Account::close_until(double time_s) {
  while (!is_over_ && dues_.end_s() <= time_s) {
    credit_contacts();
    if (const bool is_capped = mission_->objective != Objective::throughput; is_capped || dues_.is_last()) {
      const std::vector<double>& asked = is_capped ? dues_.volumes() : standing_.asked;
      const SlotSpan slots{is_capped ? dues_.slots().start : 0, dues_.slots().end};
      owed_.clear();
      for (const double volume : asked) owed_.push_back(is_capped ? whole_bits(volume) : kInfinity);
      join_stores();
      std::vector<double> received(asked.size());
      for (const auto& [way, bits] : std::exchange(joined_, {})) {
        const Join join{way.first, way.second, bits};
        received[join.pair] += bits;
        totals_.relayed_bits += bits * static_cast<double>(join.route.size() - 2);
        for (std::size_t index = 0; index < join.route.size(); index += 2) {
          totals_.satellites.insert(join.route[index].satellite);
          if (index > 0) totals_.relays.insert(join.route[index].station);
        }
        for (Observer* observer : observers_) observer->on_join(dues_.end_s(), join);
      }
      for (std::size_t pair = 0; pair < asked.size(); ++pair) {
        totals_.served[pair] += std::min(asked[pair], received[pair]);
        totals_.satisfied_slots[pair] += received[pair] >= whole_bits(asked[pair]) ? length(slots) : 0;
      }
      for (Observer* observer : observers_) observer->on_due(slots, asked, received);
    }
    is_over_ = dues_.is_last();
    dues_.advance();
    for (std::size_t pair = 0; pair < standing_.asked.size() && !is_over_; ++pair)
      standing_.asked[pair] += dues_.volumes()[pair];
  }
}

}  // namespace quesat::trusted
