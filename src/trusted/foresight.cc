#include "trusted/foresight.h"

#include <algorithm>
#include <cmath>

#include "core/stop.h"
#include "lp/simplex/master_program.h"
#include "trusted/scheduler.h"
#include "trusted/timetable.h"

namespace quesat::trusted {
namespace {

/// One for each period in which some contact could end.
std::vector<Epoch> epochs_of(const Mission& mission, std::span<const Window> windows, Standing& standing) {
  std::vector<double> ends_s;
  for (const Window& window : windows) {
    for (int cut = 1; cut <= window.pieces(); ++cut) ends_s.push_back(window.cut_s(cut));
  }
  std::ranges::sort(ends_s, std::greater());
  std::vector<Epoch> epochs;
  for (Dues dues(mission);; dues.advance()) {
    if (!ends_s.empty() && ends_s.back() <= dues.end_s())
      epochs.push_back({dues.end_s(), std::vector<double>(standing.asked.size())});
    while (!ends_s.empty() && ends_s.back() <= dues.end_s()) ends_s.pop_back();
    for (std::size_t pair = 0; pair < standing.asked.size(); ++pair) {
      standing.asked[pair] += dues.volumes()[pair];
      if (!epochs.empty()) epochs.back().owed[pair] += whole_bits(dues.volumes()[pair]);
    }
    if (dues.is_last()) break;
  }
  if (mission.objective == Objective::throughput)
    return {{mission.run_s(), std::vector(standing.asked.size(), kInfinity)}};
  return epochs;
}

/// Scores timetables by the program of joins, each from the basis of the one before.
class TimetableScorer {
 public:
  explicit TimetableScorer(const JoinProgram& joins)
      : joins_(joins), duals_(joins.program.constraints.size()), made_(duals_) {
    for (const lp::LinearProgram::Variable& variable : joins.program.variables) master_.add_column(variable.gain, {});
    for (const lp::LinearProgram::Constraint& row : joins.program.constraints) master_.add_row(row.limit, row.terms);
  }

  /// `sign` is 1 for a contact that is made, and -1 for one that no longer is.
  void count(const Part& part, double sign) {
    if (part.window == nullptr) return;
    const int row = joins_.row_of(*part.window, part.end_s());
    made_[row] += sign * part.key();
    master_.set_rhs(row, made_[row] / joins_.unit);
  }

  /// In bits.
  double solve() {
    const std::int64_t pivots = master_.pivots();
    master_.solve();
    work += static_cast<double>((master_.rows() + master_.columns()) * (2 + master_.pivots() - pivots));
    double value = 0;
    for (int column = 0; column < master_.columns(); ++column)
      value += joins_.program.variables[column].gain * master_.value(column);
    return value * joins_.unit;
  }

  /// The last solve's duals become those of `worth`.
  void adopt() {
    for (int row = 0; row < master_.rows(); ++row) duals_[row] = master_.dual(row);
  }
  /// As the score is concave, no change of contacts adds more than their worth.
  [[nodiscard]] double worth(const Part& part) const {
    return part.window == nullptr ? 0 : part.key() * duals_[joins_.row_of(*part.window, part.end_s())];
  }

  [[nodiscard]] Joins joins() const {
    std::vector<double> values(master_.columns());
    for (int column = 0; column < master_.columns(); ++column) values[column] = master_.value(column);
    return joins_.joins_of(std::move(values));
  }

  double work = 0;

 private:
  const JoinProgram& joins_;
  lp::MasterProgram master_;
  std::vector<double> duals_;
  std::vector<double> made_;
};

/// One cooling, which ends on the best timetable that it has seen.
void anneal(Timetable& timetable, TimetableScorer& scorer, double hottest, double work, RandomStream& random) {
  constexpr double kCooling = 0.01;
  constexpr double kWorkOfAMove = 100;
  double value = scorer.solve();
  scorer.adopt();
  std::pair<double, std::vector<Part>> best{value, timetable.parts()};
  const auto count = [&](std::span<const Timetable::Change> changes, double sign) {
    for (const auto& [window, before] : changes) {
      scorer.count(before, -sign);
      scorer.count(timetable.parts()[window], sign);
    }
  };
  for (scorer.work = 0; scorer.work < work; scorer.work += kWorkOfAMove) {
    check_for_stop();
    const double least_gain = hottest * std::pow(kCooling, scorer.work / work) * std::log1p(-random.uniform());
    const std::span<const Timetable::Change> changes = timetable.move(random);
    double most_gain = 0;
    for (const auto& [window, before] : changes)
      most_gain += scorer.worth(timetable.parts()[window]) - scorer.worth(before);
    if (!changes.empty() && most_gain >= least_gain) {
      count(changes, 1);
      if (const double tried = scorer.solve(); tried - value >= least_gain) {
        scorer.adopt();
        if ((value = tried) > best.first) best = {value, timetable.parts()};
        continue;
      }
      count(changes, -1);
    }
    timetable.undo();
  }
  for (const Part& part : timetable.parts()) scorer.count(part, -1);
  timetable.restore(std::move(best.second));
  for (const Part& part : timetable.parts()) scorer.count(part, 1);
}

}  // namespace

std::optional<KeyPlan> plan_with_foresight(const Mission& mission, const KeyMaker& keys,
                                           const std::shared_ptr<const Stretch>& run) {
  constexpr double kMostWindows = 3000;
  constexpr double kMostFlows = 4000;
  constexpr double kWorkForAWindow = 2e5;
  constexpr double kMostWork = 1e7;
  const std::span<const Window> windows = run->windows;
  if (windows.empty() || static_cast<double>(windows.size()) > kMostWindows * mission.effort) return std::nullopt;
  Stores most(mission);
  double usual_key = 0;
  for (const Window& window : windows) {
    most.add(window, window.best_key());
    usual_key += window.best_key() / static_cast<double>(windows.size());
  }
  Standing standing{std::vector<double>(mission.pairs().size()), std::vector<double>(mission.pairs().size())};
  std::vector<Epoch> epochs = epochs_of(mission, windows, standing);
  const bool has_one_epoch = epochs.size() == 1;
  const std::optional<JoinProgram> joins =
      JoinProgram::make(mission, most, standing, std::move(epochs), kMostFlows * mission.effort);
  if (!joins) return std::nullopt;

  Account rehearsal(mission, keys, {});
  Timetable timetable(mission, windows, Scheduler(mission, rehearsal).advance(run));
  TimetableScorer scorer(*joins);
  for (const Part& part : timetable.parts()) scorer.count(part, 1);
  RandomStream random(0, "timetables");
  const double work = mission.effort * std::min(kMostWork, kWorkForAWindow * static_cast<double>(windows.size()));
  const auto is_wanted = [&](const Window& window) {
    return scorer.worth({&window, 0, window.pieces()}) > 0 ||
           scorer.worth(timetable.parts()[&window - windows.data()]) > 0;
  };
  for (const double heat : {0.3, 0.1, 0.03}) {
    const double value = scorer.solve();
    scorer.adopt();
    if (!timetable.has_choices() || (value > 0 && std::ranges::none_of(windows, is_wanted))) break;
    anneal(timetable, scorer, heat * (value > 0 ? std::min(usual_key, value) : usual_key), work, random);
  }

  scorer.solve();
  // With one epoch the account finds these joins itself, and shares what is left more evenly.
  KeyPlan plan{timetable.parts(), has_one_epoch ? Joins() : scorer.joins()};
  std::erase(plan.contacts, Part());
  std::ranges::stable_sort(plan.contacts, {}, &Part::start_s);
  return plan;
}

}  // namespace quesat::trusted
