#include "planning/never_worse.h"

#include <algorithm>
#include <array>
#include <numeric>
#include <utility>

#include "core/parallel.h"
#include "distribution/distributor.h"
#include "planning/objective.h"

namespace quesat::planning {
namespace {

/// Keeps the part of a lightpath that is lit in `lit`.
void keep_lit(Lightpath& lightpath, SlotSpan lit) {
  if (const std::vector<double>& all = lightpath.survival_by_slot; !all.empty() && length(lit) > 0) {
    lightpath.set_survival_by_slot(
        {all.begin() + (lit.start - lightpath.lit_from), all.begin() + (lit.end - lightpath.lit_from)});
  }
  lightpath.lit_from = lit.start;
  lightpath.slots.end = lit.end;
}

}  // namespace

NeverWorse::NeverWorse(const Inputs& inputs, std::unique_ptr<LightpathPlanner> bold,
                       Settings::Lightpaths safe_lightpaths, Settings::Planner safe_planner)
    : inputs_(inputs),
      safe_lightpaths_(safe_lightpaths),
      safe_planner_(safe_planner),
      safe_trunks_(inputs.demand.pairs, inputs.ground.gateways) {
  bold_.planner = std::move(bold);
  safe_.planner = make_planner({inputs.clock, inputs.sky, inputs.ground, inputs.demand, inputs.swap_rules,
                                safe_lightpaths_, safe_planner_, inputs.optics, inputs.links, inputs.seed},
                               safe_trunks_, {});
  open(bold_);
  open(safe_);
}

void NeverWorse::open(Side& side) {
  const auto supply = [&side](SlotSpan /*slots*/) { return side.periods.back().plan; };
  side.source.emplace(inputs_, IntervalSource::Timing::of(inputs_.planner), supply);
}

void NeverWorse::plan_next_period() {
  const SlotSpan slots = inputs_.clock.period_of(SlotId(planned_until_), inputs_.planner.period_s);
  planned_until_ = slots.end;
  const std::array sides{&bold_, &safe_};
  parallel_for(sides.size(), [&](std::size_t side) {
    sides[side]->periods.push_back({slots, sides[side]->planner->plan(slots)});
  });
  for (Side* side : sides) {
    Period& period = side->periods.back();
    for (Lightpath& lightpath : period.plan.lightpaths)
      lightpath.lit.assign(lightpath.lit_from < lightpath.slots.end ? 1 : 0, {lightpath.lit_from, lightpath.slots.end});
    while (period.intervals.empty() || period.intervals.back().slots.end < slots.end)
      std::ranges::move(side->source->next_batch().intervals, std::back_inserter(period.intervals));
    Summary so_far{.stations = std::vector<StationSummary>(inputs_.ground.telescopes().size())};
    side->planner->summarise(so_far);
    period.stage_one_value =
        so_far.provisioning.value - std::exchange(side->stage_one_value, so_far.provisioning.value);
  }
}

double NeverWorse::score_each(Score kind, std::span<const Interval> intervals) const {
  const Objective objective = inputs_.swap_rules.objective;
  distribution::Distributor distributor(inputs_.swap_rules);
  distribution::TreeProgram quick(inputs_.swap_rules, intervals.front().demand->rates);
  double total = 0;
  for (const Interval& interval : intervals) {
    const auto [links, qualities] = AllLinks(inputs_.ground, interval);
    const std::vector<PairRate>& demands = interval.demand->rates;
    if (kind == Score::exact) {
      total += length(interval.slots) *
               objective_value(objective, distributor.plan(links, demands, qualities), demands, nullptr);
      continue;
    }
    quick.pose(objective, demands);
    quick.set_supply({inputs_.swap_rules, links, qualities});
    const distribution::Solution solution = quick.solve_within({.gap = 0.01});
    total +=
        length(interval.slots) * (kind == Score::low ? solution.value : objective_bound(objective, solution.bound));
  }
  return total;
}

double NeverWorse::score(Score kind, const Period& period, int end, double enough) const {
  constexpr std::size_t kPerTask = 32;
  const auto last =
      std::ranges::lower_bound(period.intervals, end, {}, [](const Interval& one) { return one.slots.start; });
  double total = 0;
  for (std::span<const Interval> left(period.intervals.begin(), last); !left.empty() && total < enough;) {
    const std::span<const Interval> part = left.first(std::min(left.size(), 2 * kPerTask));
    std::array<double, 2> values{};
    parallel_chunks(part.size(), kPerTask, [&](std::size_t begin, std::size_t stop) {
      values[begin / kPerTask] = score_each(kind, part.subspan(begin, stop - begin));
    });
    total += values[0] + values[1];
    left = left.subspan(part.size());
  }
  return total;
}

double NeverWorse::cost_of_joining(Score kind, const Period& period) const {
  return score(kind, period, period.slots.start + inputs_.dark_slots(), kInfinity);
}

bool NeverWorse::keeps_lead(Score of_bold, Score of_safe) {
  const Period& bold = bold_.periods.front();
  const Period& safe = safe_.periods.front();
  const double safe_value = score(of_safe, safe, safe.slots.end, kInfinity);
  const double reserve = safe_.periods.size() > 1 ? cost_of_joining(Score::exact, safe_.periods[1]) : 0;
  const double behind = safe_value + (followed_ == &safe_ ? cost_of_joining(Score::exact, bold) : 0) - lead_;
  // Where both meet all demand they tie, up to the solver's round-off.
  const double needed = behind + reserve - 1e-9 * safe_value;
  const double value = score(of_bold, bold, bold.slots.end, needed);
  if (value >= needed) lead_ = value - behind;
  return value >= needed;
}

NeverWorse::Side& NeverWorse::choose_side() {
  if (keeps_lead(Score::low, Score::high) || keeps_lead(Score::exact, Score::exact)) return bold_;
  if (followed_ == &bold_) lead_ -= cost_of_joining(Score::exact, safe_.periods.front());
  has_fallen_back_ = true;
  return safe_;
}

void NeverWorse::change_to(const Side& side, int slot, std::vector<Lightpath>& begun) {
  for (Lightpath& lightpath : decided_) keep_lit(lightpath, {lightpath.lit_from, std::min(slot, lightpath.slots.end)});
  begun.insert(begun.end(), side.standing.begin(), side.standing.end());
  for (Lightpath& lightpath : begun) {
    lightpath.slots.start = std::max(lightpath.slots.start, slot);
    const SlotSpan lit{std::max(lightpath.lit_from, slot + inputs_.dark_slots()), lightpath.slots.end};
    stage_one_value_ -= inputs_.source_rate() * lightpath.survival *
                        length({std::max(slot, lightpath.lit_from), std::min(lit.start, lit.end)});
    keep_lit(lightpath, lit);
  }
}

void NeverWorse::decide_next() {
  while (bold_.periods.size() < 2 && planned_until_ < inputs_.clock.slots) plan_next_period();
  const Side& side = choose_side();
  const Period& period = side.periods.front();
  std::vector<Lightpath> begun = period.plan.lightpaths;
  if (followed_ != nullptr && followed_ != &side) change_to(side, period.slots.start, begun);
  std::ranges::move(begun, std::back_inserter(decided_));

  stage_one_value_ += period.stage_one_value;
  followed_ = &side;
  decided_until_ = period.slots.end;
  for (Side* each : {&bold_, &safe_}) {
    std::ranges::move(each->periods.front().plan.lightpaths, std::back_inserter(each->standing));
    std::erase_if(each->standing, [&](const Lightpath& lightpath) { return lightpath.slots.end <= decided_until_; });
    each->periods.pop_front();
  }
}

PeriodPlan NeverWorse::plan(SlotSpan period) {
  const auto begins_in_it = [&](const Lightpath& lightpath) { return lightpath.slots.start < period.end; };
  const auto may_be_cut = [&](const Lightpath& lightpath) {
    return begins_in_it(lightpath) && lightpath.slots.end > decided_until_;
  };
  while (decided_until_ < period.end || std::ranges::any_of(decided_, may_be_cut)) decide_next();
  const auto later = std::stable_partition(decided_.begin(), decided_.end(), begins_in_it);
  PeriodPlan plan{{std::make_move_iterator(decided_.begin()), std::make_move_iterator(later)}};
  decided_.erase(decided_.begin(), later);
  return plan;
}

void NeverWorse::summarise(Summary& summary) const {
  bold_.planner->summarise(summary);
  if (has_fallen_back_) summary.provisioning.value = stage_one_value_;
}

}  // namespace quesat::planning
