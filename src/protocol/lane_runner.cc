#include "protocol/lane_runner.h"

#include <algorithm>
#include <boost/random/poisson_distribution.hpp>
#include <cmath>
#include <utility>

#include "core/range.h"
#include "optics/fidelity.h"

namespace quesat::protocol {

using distribution::Stage;

void LaneRunner::adopt(std::vector<distribution::Lane> lanes, Ledger& ledger) {
  std::vector<Running> before = std::exchange(running_, {});
  for (distribution::Lane& lane : lanes) {
    const auto same = std::ranges::find_if(before, [&](const Running& one) { return one.lane.has_shape_of(lane); });
    Running& running = running_.emplace_back();
    if (same != before.end()) std::swap(running, *same);
    running.queues.resize(lane.stages.size() - 1);
    running.lane = std::move(lane);
  }
  for (Running& ended : before) expire(ended, kInfinity, ledger);
}

std::int64_t LaneRunner::stored() const {
  std::int64_t count = 0;
  for (const Running& running : running_) {
    for (const std::deque<Ebit>& queue : running.queues) count += std::ssize(queue);
  }
  return count;
}

void LaneRunner::expire(Running& running, double now, Ledger& ledger) {
  for (std::size_t stage = 0; stage < running.queues.size(); ++stage) {
    std::deque<Ebit>& queue = running.queues[stage];
    for (; !queue.empty() && now - queue.front().since > running.lane.stages[stage].wait.longest; queue.pop_front())
      ++ledger.expired;
  }
}

/// A half keeps its mode through the swaps at its other end.
double LaneRunner::open_share(const Running& running, int link_stage) {
  const std::vector<Stage>& stages = running.lane.stages;
  const Stage& link = stages[link_stage];
  double share = 1;
  for (const int end : {0, 1}) {
    const int station = end == 0 ? link.from : link.to;
    const auto holds_it = [&](const Stage& stage) {
      return stage.next >= 0 && (stage.from == station || stage.to == station) && stage.measured_at != station;
    };
    double held = 0;
    for (int stage = link_stage; holds_it(stages[stage]); stage = stages[stage].next)
      held += static_cast<double>(running.queues[stage].size());
    share = std::min(share, link.source.ends[end].open_share(held));
  }
  return share;
}

void LaneRunner::pass_on(Running& running, int stage, Ebit ebit, Receipt& receipt, Ledger& ledger) {
  for (; stages_[stage].next >= 0; stage = stages_[stage].next) {
    const Stage& step = stages_[stages_[stage].next];
    const int other = step.second < 0 ? stage : step.first + step.second - stage;
    std::deque<Ebit>& partners = running.queues[other];
    if (partners.empty()) return running.queues[stage].push_back(ebit);
    const double waited =
        partners.front().werner * std::exp(-stages_[other].wait.fade * (ebit.since - partners.front().since));
    partners.pop_front();
    const auto [success, werner] =
        step.second < 0 ? optics::purified(ebit.werner, waited) : optics::Purified{step.success, ebit.werner * waited};
    const int made = random_.uniform() < success ? 1 : 0;
    if (step.second < 0) {
      ++ledger.purifications;
      ledger.lost_in_purification += 2 - made;
    } else {
      ledger.used_in_swaps += 2;
      ledger.made_by_swaps += made;
    }
    if (made == 0) return;
    ebit.werner = werner * step.factor;
  }
  receipt.take(1, ebit.werner, least_werner_);
}

/// Links try at their full rates, and each try goes ahead as often as its modes are free (Lewis and Shedler's
/// thinning).
void LaneRunner::follow_each(Running& running, double total_rate, Receipt& receipt, Ledger& ledger) {
  const double end = running.clock + running.lane.share;
  for (double now = running.clock; (now -= std::log1p(-random_.uniform()) / total_rate) < end;) {
    expire(running, now, ledger);
    double point = random_.uniform() * total_rate;
    int stage = 0;
    for (; stage < std::ssize(stages_) && point >= stages_[stage].source.rate; ++stage)
      point -= stages_[stage].source.rate;
    if (stage == std::ssize(stages_) || point >= stages_[stage].source.rate * open_share(running, stage)) continue;
    ++ledger.generated;
    pass_on(running, stage, {now, stages_[stage].source.werner}, receipt, ledger);
  }
  expire(running, end, ledger);
}

std::int64_t LaneRunner::poisson(double mean) {
  // Boost's method for a small mean loses one that is under the round-off of 1.
  constexpr std::int64_t kManyTrials = std::int64_t{1} << 50;
  if (mean < 10) return random_.binomial(kManyTrials, mean / static_cast<double>(kManyTrials));
  return boost::random::poisson_distribution<std::int64_t>(mean)(random_);
}

/// From the ebits delivered back to the links, adding at each stage those that fail or expire.
void LaneRunner::draw_counts(const Running& running, Receipt& receipt, Ledger& ledger) {
  const double span = running.lane.share;
  // A loss that falls as the root of the time has its mean over a first slot at a quarter of it.
  const std::vector<optics::Meeting> meetings = distribution::meetings_of(stages_, running.clock + span / 4);
  const optics::Stream& delivered = meetings.back().made;
  if (!(delivered.rate > 0)) return;
  std::vector<double> means = distribution::made_for_each(stages_, meetings);
  for (double& mean : means) mean *= delivered.rate * span;
  std::vector<std::int64_t> counts(stages_.size());
  counts.back() = poisson(means.back());
  receipt.take(counts.back(), delivered.werner, least_werner_);
  for (std::size_t index = stages_.size(); index-- > 0;) {
    const Stage& stage = stages_[index];
    if (stage.first < 0) {
      ledger.generated += counts[index];
      continue;
    }
    const std::int64_t attempts = counts[index] + poisson(means[index] * (1 / meetings[index].success - 1));
    if (stage.second < 0) {
      ledger.purifications += attempts;
      ledger.lost_in_purification += 2 * attempts - counts[index];
    } else {
      ledger.used_in_swaps += 2 * attempts;
      ledger.made_by_swaps += counts[index];
    }
    for (const int side : {0, 1}) {
      const int input = side == 0 ? stage.first : stage.second;
      if (input < 0) continue;
      const std::int64_t expired = poisson(means[input] * (1 - meetings[index].taken[side]));
      counts[input] = (stage.second < 0 ? 2 : 1) * attempts + expired;
      ledger.expired += expired;
    }
  }
}

void LaneRunner::step(const std::map<int, std::vector<double>>& strengths, int slot, std::span<Receipt> receipts,
                      Ledger& ledger) {
  constexpr double kMostFollowed = 300;
  for (Running& running : running_) {
    stages_ = running.lane.stages;
    double total_rate = 0;
    for (Stage& stage : stages_) {
      if (const auto varying = strengths.find(stage.link); varying != strengths.end())
        stage.source.rate *= std::max(0.0, varying->second[slot]);
      total_rate += stage.source.rate;
    }
    if (stages_.size() > 1 && total_rate * running.lane.share <= kMostFollowed) {
      follow_each(running, total_rate, receipts[running.lane.demand], ledger);
    } else {
      expire(running, kInfinity, ledger);
      draw_counts(running, receipts[running.lane.demand], ledger);
    }
    running.clock += running.lane.share;
  }
}

}  // namespace quesat::protocol
