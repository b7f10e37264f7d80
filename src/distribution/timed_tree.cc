#include "distribution/timed_tree.h"

#include <algorithm>
#include <cmath>

#include "core/range.h"
#include "distribution/supply.h"
#include "optics/fidelity.h"

namespace quesat::distribution {

void mark_measured_halves(SwapTree& tree) {
  std::vector<Step>& steps = tree.steps;
  for (const int user : {steps.back().from, steps.back().to}) {
    for (const Step* step = &steps.back(); step->second >= 0;) {
      Step& first = steps[step->first];
      Step& outer = first.from == user || first.to == user ? first : steps[step->second];
      outer.measured_at = user;
      step = &outer;
    }
  }
}

TimedTree::TimedTree(const Rules& rules, std::span<const Link> links, SwapTree& tree)
    : rules_(&rules), links_(links), tree_(&tree), meetings_(tree.steps.size()) {
  const Waiting& waiting = *rules.waiting;
  // By step, the time that light takes along its links.
  std::vector<double> flights;
  for (const Step& step : tree.steps) {
    const int index = static_cast<int>(stages_.size());
    Stage stage{step.from, step.to, step.first, step.second, step.link, step.measured_at};
    stage.wait.fade = (step.measured_at < 0 ? 2 : 1) * waiting.fade;
    double age = 0;
    if (step.first < 0) {
      age = curve(step).age_s() / waiting.slot_s;
      flights.push_back(age / 2);
    } else if (step.purifies()) {
      flights.push_back(flights[step.first]);
      age = (*waiting.messages)(step.from, step.to) > 0 ? (*waiting.messages)(step.from, step.to) : flights.back();
      stage.factor = age < waiting.cutoff ? std::exp(-2 * waiting.fade * age) : 0;
    } else {
      flights.push_back(flights[step.first] + flights[step.second]);
      stage.success = rules.swap_success[repeater_of(step, tree.steps[step.first])];
      stage.factor = rules.grading->rules().swap_werner;
      stages_[step.second].next = index;
    }
    if (step.first >= 0) stages_[step.first].next = index;
    longest_waits_.push_back(std::max(0.0, waiting.cutoff - age));
    stages_.push_back(stage);
  }
  share_out_sizes();
}

/// Only one of a swap's inputs waits at a time. But the parts of the other may, so then each side has half the room.
void TimedTree::share_out_sizes() {
  const std::vector<double>& sizes = rules_->waiting->sizes;
  sizes_.assign(stages_.size(), {kInfinity, kInfinity});
  if (sizes.empty()) return;
  const auto own = [&](int station) {
    return std::isinf(sizes[station]) ? kInfinity : std::min(sizes[station], tree_->steps.back().places);
  };
  sizes_.back() = {own(stages_.back().from), own(stages_.back().to)};
  for (std::size_t index = stages_.size(); index-- > 0;) {
    const Stage& stage = stages_[index];
    if (stage.first >= 0 && stage.second < 0) sizes_[stage.first] = sizes_[index];
    if (stage.second < 0) continue;
    const int at = repeater_of(stage, stages_[stage.first]);
    const bool has_parts = stages_[stage.first].first >= 0 || stages_[stage.second].first >= 0;
    const int larger = stages_[stage.first].first >= 0 ? stage.first : stage.second;
    for (const int input : {stage.first, stage.second}) {
      const double whole_half = input == larger ? std::ceil(own(at) / 2) : std::floor(own(at) / 2);
      const double half = is_whole_ || own(at) == sizes[at] ? whole_half : own(at) / 2;
      const auto size_at = [&](int station) {
        return station == at ? (has_parts ? half : own(at)) : sizes_[index][station == stage.to ? 1 : 0];
      };
      sizes_[input] = {size_at(stages_[input].from), size_at(stages_[input].to)};
    }
  }
}

void TimedTree::take(int step) {
  const Step& set = tree_->steps[step];
  Stage& stage = stages_[step];
  stage.wait.longest = std::min(set.wait, longest_waits_[step]);
  if (set.first >= 0) return;
  const optics::Output given = curve(set).giving(set.link_rate);
  stage.share = set.share;
  stage.source = {set.share * given.rate, given.werner, given.werner};
  if (!(given.rate > 0)) return;
  optics::Places places;
  if (const double own = set.share * modes(set); own < kInfinity) {
    places.modes = is_whole_ ? std::floor(own + 1e-6) : own;
    const double needed = std::max(1.0, own * curve(set).busy_share(given));
    stage.source.rate *= std::min(1.0, places.modes / needed);
    places.needed = std::max(1.0, std::min(needed, places.modes));
  }
  for (const int end : {0, 1}) {
    if (set.measured_at == (end == 0 ? set.from : set.to)) continue;
    stage.source.ends[end] = places;
    if ((stage.source.ends[end].size = sizes_[step][end]) < 1) stage.source.rate = 0;
  }
}

void TimedTree::work_out(bool is_whole) {
  is_whole_ = is_whole;
  share_out_sizes();
  for (int step = 0; step < std::ssize(stages_); ++step) {
    take(step);
    meetings_[step] = meeting_at(stages_, step, meetings_);
  }
  work += 300.0 * static_cast<double>(stages_.size());
}

void TimedTree::work_out_from(int step) {
  if (stages_[step].next < 0) return work_out(is_whole_);
  take(step);
  for (; step >= 0; step = stages_[step].next) {
    meetings_[step] = meeting_at(stages_, step, meetings_);
    work += 300;
  }
}

double TimedTree::places_needed() const {
  double needed = 0;
  for (std::size_t index = 0; index < stages_.size(); ++index) {
    const Stage& stage = stages_[index];
    for (const int side : {0, 1}) {
      if (stage.second < 0) continue;
      const double arrivals = stream(side == 0 ? stage.first : stage.second).rate * meetings_[index].waits[side];
      needed = std::max(needed, arrivals + 3 * std::sqrt(arrivals) + 1);
    }
  }
  const auto rounds = std::ranges::count_if(tree_->steps, &Step::purifies);
  return std::ceil((stages_.size() > 3 ? 2 : 1) * (needed + static_cast<double>(rounds) + 1));
}

double TimedTree::generated() const {
  const std::vector<double> made = made_for_each(stages_, meetings_);
  double ebits = 0;
  for (std::size_t step = 0; step < made.size(); ++step) ebits += stages_[step].first < 0 ? made[step] : 0;
  return ebits;
}

double TimedTree::worth() const {
  const Grading& grading = *rules_->grading;
  const std::optional<double> floor = grading.rules().floor;
  const bool is_too_poor = floor && delivered().worst_werner < optics::werner_of(*floor) - optics::kFidelityRoundOff;
  return delivered().rate < kLeastLinkRate || is_too_poor ? 0 : grading.worth(delivered().werner);
}

void TimedTree::write_back() {
  tree_->worth = worth();
  tree_->pace = delivered().rate;
  if (tree_->worth == 0) return;
  const std::vector<double> made = made_for_each(stages_, meetings_);
  for (std::size_t index = 0; index < made.size(); ++index) {
    Step& step = tree_->steps[index];
    step.rate = made[index];
    step.werner = meetings_[index].made.werner;
    step.success = meetings_[index].success;
    if (step.first >= 0) continue;
    step.link_rate = curve(step).giving(step.link_rate).rate;
    step.slowness = step.share * step.link_rate / (step.rate * tree_->pace);
  }
}

Lane TimedTree::lane(double share) const {
  Lane lane{tree_->demand, share, stages_};
  std::vector<Stage> free = stages_;
  for (std::size_t index = 0; index < stages_.size(); ++index) {
    const Stage& stage = stages_[index];
    if (stage.first >= 0) lane.stages[stage.first].wait.longest = meetings_[index].waits[0];
    if (stage.second >= 0) lane.stages[stage.second].wait.longest = meetings_[index].waits[1];
    free[index].wait = {kInfinity, 0};
    free[index].source.ends = {};
  }
  const optics::Stream ideal = meetings_of(free).back().made;
  lane.lost_to_waiting = share * (ideal.rate * rules_->grading->worth(ideal.werner) - delivered().rate * worth());
  return lane;
}

}  // namespace quesat::distribution
