#include "engine/scorekeeper.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "optics/fidelity.h"
#include "optics/finite_key.h"
#include "planning/objective.h"
#include "quesat/error.h"

namespace quesat::engine {
namespace {

/// A plan this near a demand meets it.
constexpr double kRoundOff = 1e-6;

/// Where nothing is asked, all of it is served.
double share_of(double served, double asked) { return asked > 0 ? std::min(1.0, served / asked) : 1; }

std::optional<double> mean_fidelity(const PairTotals& totals) {
  if (totals.delivered == 0) return std::nullopt;
  return std::min(1.0, optics::fidelity_of(totals.werner_sum / static_cast<double>(totals.delivered)));
}

}  // namespace

Scorekeeper::Scorekeeper(const world::World& world, Observers observers)
    : clock_(world.clock),
      ground_(&world.ground),
      demand_(&world.demand),
      aim_(world.settings.planner.objective),
      objective_(world.swap_rules.objective),
      counts_key_(world.swap_rules.counts_key()),
      counts_finite_key_(world.settings.demand.unit == settings::DemandUnit::finite_key_bits),
      fidelity_(world.settings.fidelity),
      observers_(std::move(observers)),
      fibre_alone_(world.swap_rules),
      totals_(world.demand.pairs.size()),
      this_period_(totals_.size()),
      unreckoned_(totals_.size()) {}

void Scorekeeper::begin_interval(const planning::Interval& interval, const DistributionPlan& plan,
                                 std::span<const distribution::Lane> lanes) {
  for (Observer* observer : observers_) {
    observer->on_interval(interval, plan);
    observer->on_lanes(interval.slots, lanes);
  }
  const int slots = length(interval.slots);
  for (const distribution::Lane& lane : lanes) totals_[lane.demand].lost_to_waiting += lane.lost_to_waiting * slots;
  this_interval_ = {.planned = plan.total_rate, .lightpaths = static_cast<int>(interval.lightpaths.size())};
  // A volume is judged at the end of its period.
  const bool is_volume = demand_->due == network::Due::period;
  const double value = planning::objective_value(is_volume ? Objective::demand : objective_, plan,
                                                 interval.demand->rates, interval.routable.get());
  if (value > interval.bound * (1 + kRoundOff)) {
    throw SolverError(fmt::format("at {} s the planner's bound of {} is under its own plan's {}",
                                  clock_.seconds(interval.slots.start), interval.bound, value));
  }
  if (!counts_finite_key_ && (!is_volume || !distribution::seeks_common_share(objective_)))
    objective_value_ += slots * value;
  if (!is_volume) {
    const double served = distribution::served_total(plan);
    least_share_slots_ += plan.least_share * slots;
    if (plan.least_share * (served + plan.shortfall) < kRoundOff * served) starved_slots_ += slots;
    shortfall_ += plan.shortfall * slots;
  }
  int satisfied = 0;
  for (std::size_t pair = 0; pair < totals_.size(); ++pair) {
    const double asked = interval.demand->asked()[pair].rate;
    const double planned = plan.deliveries[pair].rate;
    this_interval_.asked += asked;
    this_period_[pair].planned += planned * slots;
    if (!plan.fidelities.empty()) totals_[pair].planned_fidelity_sum += planned * slots * plan.fidelities[pair];
    const bool has_route = !std::ranges::binary_search(plan.unreachable, static_cast<int>(pair));
    totals_[pair].reachable_slots += has_route ? slots : 0;
    const double promised = distribution::served_rate(plan, pair);
    Unreckoned& so_far = unreckoned_[pair];
    so_far.asked += asked * slots;
    so_far.promised += promised * slots;
    so_far.had_route = so_far.had_route || has_route;
    so_far.could_have_route = so_far.could_have_route || has_route || (interval.routable && (*interval.routable)[pair]);
    if (is_volume ? so_far.promised < so_far.asked * (1 - kRoundOff) : promised < asked * (1 - kRoundOff)) continue;
    totals_[pair].satisfied_slots += is_volume ? 0 : slots;
    ++satisfied;
  }
  this_interval_.satisfaction = static_cast<double>(satisfied) / static_cast<double>(totals_.size());
}

void Scorekeeper::record_slot(SlotId slot, std::span<const protocol::Receipt> receipts, std::int64_t stored) {
  SlotOutcome outcome = this_interval_;
  outcome.slot = slot;
  outcome.stored = stored;
  for (std::size_t pair = 0; pair < receipts.size(); ++pair) {
    this_period_[pair].delivered += receipts[pair].ebits;
    unreckoned_[pair].delivered += receipts[pair].ebits;
    unreckoned_[pair].werner_sum += receipts[pair].werner_sum;
    totals_[pair].werner_sum += receipts[pair].werner_sum;
    totals_[pair].under_floor += receipts[pair].under_floor;
    outcome.delivered += receipts[pair].ebits;
  }
  for (Observer* observer : observers_) observer->on_slot(outcome);
}

double Scorekeeper::in_unit(double ebits, double werner_sum) const {
  if (!counts_key_ || ebits == 0) return ebits;
  const double fidelity = std::min(1.0, optics::fidelity_of(werner_sum / ebits));
  return counts_finite_key_ ? optics::finite_key_of_ebits(ebits, optics::errors_of(fidelity),
                                                          fidelity_.error_correction, fidelity_.key_security)
                            : ebits * optics::key_bits_per_ebit(fidelity, fidelity_.error_correction);
}

void Scorekeeper::reckon(SlotSpan period_slots) {
  const int slots = length(period_slots);
  std::vector<PairBlock> blocks;
  std::optional<double> least_share;
  bool is_asked = false;
  bool is_one_left_dark = false;
  for (std::size_t pair = 0; pair < totals_.size(); ++pair) {
    Unreckoned period = std::exchange(unreckoned_[pair], {});
    PairTotals& totals = totals_[pair];
    const auto ebits = static_cast<double>(period.delivered);
    const double received = in_unit(ebits, period.werner_sum);
    blocks.push_back({period.asked, received, ebits, period.werner_sum});
    if (counts_finite_key_) {
      period.promised = aim_ == Objective::throughput ? received : std::min(period.asked, received);
      objective_value_ += distribution::seeks_common_share(objective_) ? 0 : period.promised;
    }
    totals.received += received;
    totals.served += std::min(period.asked, received);
    totals.promised += period.promised;
    if (demand_->due == network::Due::slot) continue;
    const bool is_met = period.promised >= period.asked * (1 - kRoundOff);
    totals.satisfied_slots += is_met ? slots : 0;
    shortfall_ += is_met ? 0 : period.asked - period.promised;
    is_asked = is_asked || period.asked > 0;
    is_one_left_dark = is_one_left_dark || (period.could_have_route && !period.had_route && period.asked > 0);
    if (period.had_route && period.asked > 0)
      least_share = std::min(least_share.value_or(1), is_met ? 1 : period.promised / period.asked);
  }
  for (Observer* observer : observers_) observer->on_blocks(period_slots, blocks);
  if (demand_->due == network::Due::slot) return;
  const double share_slots = slots * least_share.value_or(is_asked ? 0 : 1);
  least_share_slots_ += share_slots;
  if (distribution::seeks_common_share(objective_) && !is_one_left_dark) objective_value_ += share_slots;
}

void Scorekeeper::end_interval(const planning::Interval& interval) {
  const network::DemandPeriod& period = *interval.demand;
  if (interval.slots.end < period.slots.end) return;

  const DistributionPlan baseline = fibre_alone_.plan(ground_->fibres, period.rates, ground_->fibre_qualities);
  for (int pair = 0; pair < std::ssize(totals_); ++pair) {
    PairOutcome outcome = std::exchange(this_period_[pair], {});
    outcome.pair = pair;
    outcome.slots = period.slots;
    outcome.asked = period.asked()[pair].rate * length(period.slots);
    PairTotals& totals = totals_[pair];
    totals.asked += outcome.asked;
    totals.planned += outcome.planned;
    totals.fibre_alone += baseline.deliveries[pair].rate * length(period.slots);
    totals.delivered += outcome.delivered;

    for (Observer* observer : observers_) observer->on_pair_period(outcome);
  }
  // Not at each row of a demand file, or the share would depend on how finely the file is written.
  const SlotSpan whole = clock_.period_of(first_slot(period.slots), demand_->period_s);
  if (period.slots.end == whole.end) reckon(whole);
}

void Scorekeeper::summarise(Summary& summary) const {
  summary.asks_for_key = counts_key_;
  const double slots = summary.slots = clock_.slots;
  const auto pairs = static_cast<double>(totals_.size());
  summary.slot_s = clock_.slot_s;
  PairTotals all;
  double satisfied_slots = 0;
  for (std::size_t pair = 0; pair < totals_.size(); ++pair) {
    const PairTotals& totals = totals_[pair];
    const auto [from, to] = demand_->pairs[pair];
    summary.pairs.push_back({.from = ground_->stations[from].name,
                             .to = ground_->stations[to].name,
                             .asked_per_slot = totals.asked / slots,
                             .planned_per_slot = totals.planned / slots,
                             .delivered_per_slot = static_cast<double>(totals.delivered) / slots,
                             .fibre_alone_per_slot = totals.fibre_alone / slots,
                             .satisfaction = totals.satisfied_slots / slots,
                             .served_share = share_of(totals.served, totals.asked)});
    PairSummary& result = summary.pairs.back();
    result.fidelity = mean_fidelity(totals);
    if (totals.planned_fidelity_sum > 0)
      result.planned_fidelity = std::min(1.0, totals.planned_fidelity_sum / totals.planned);
    const double mean = result.fidelity.value_or(0.5);
    result.key_bits_per_slot = result.delivered_per_slot * optics::key_bits_per_ebit(mean, fidelity_.error_correction);
    result.finite_key_bits =
        counts_finite_key_ ? totals.received
                           : optics::finite_key_of_ebits(static_cast<double>(totals.delivered), optics::errors_of(mean),
                                                         fidelity_.error_correction, fidelity_.key_security);
    summary.finite_key_bits += result.finite_key_bits;
    summary.key_bits_per_slot += result.key_bits_per_slot;
    all.werner_sum += totals.werner_sum;
    all.asked += totals.asked;
    all.planned += totals.planned;
    all.fibre_alone += totals.fibre_alone;
    all.delivered += totals.delivered;
    all.served += totals.served;
    satisfied_slots += totals.satisfied_slots;
  }
  summary.asked_per_slot = all.asked / slots;
  summary.planned_per_slot = all.planned / slots;
  summary.fibre_alone_per_slot = all.fibre_alone / slots;
  summary.delivered_per_slot = static_cast<double>(all.delivered) / slots;
  summary.throughput = summary.delivered_per_slot / pairs;
  summary.satisfaction = satisfied_slots / slots / pairs;
  summary.served_share = share_of(all.served, all.asked);
  summary.fidelity = mean_fidelity(all);
  summary.least_share = least_share_slots_ / slots;
  summary.shortfall_per_slot = shortfall_ / slots;
  if (summary.joint) {
    JointSummary& joint = *summary.joint;
    joint.value = objective_value_ / slots;
    if (joint.value > joint.bound * (1 + kRoundOff))
      throw SolverError(fmt::format("the planner's bound of {} is under its own plan's {}", joint.bound, joint.value));
    // A plan that meets all demand can pass it in the last digits.
    joint.value = std::min(joint.value, joint.bound);
    summary.provisioning.value = joint.value * slots;
    summary.provisioning.bound = joint.bound * slots;
  }
  if (starved_slots_ > 0 && distribution::seeks_common_share(objective_)) {
    summary.warnings.push_back(
        fmt::format("in {} of {} slots some pair's routes, such as a long fibre, carry next to nothing; the least "
                    "share is then about 0, and the plan is no fairer than under \"demand\"",
                    starved_slots_, summary.slots));
  }
}

}  // namespace quesat::engine
