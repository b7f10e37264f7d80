#include "study/design/judge.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "world/world.h"

namespace quesat::study {
namespace {

constexpr std::int64_t kSeedLimit = std::int64_t{1} << 62;
/// A plain failure fails them all, which ends its race.
constexpr int kFirstDraws = 3;

std::vector<Requirement> those_of(std::span<const Requirement> requirements, bool capacity_only) {
  std::vector<Requirement> some;
  std::ranges::copy_if(requirements, std::back_inserter(some),
                       [&](const Requirement& one) { return one.grows_with_hardware || !capacity_only; });
  return some;
}

/// From the lowest score.
std::vector<std::pair<double, const Outcome*>> by_score(std::span<const Requirement> requirements,
                                                        const Outcomes& outcomes) {
  std::vector<std::pair<double, const Outcome*>> ranked;
  for (const Outcome* outcome : outcomes) ranked.emplace_back(score_of_means(requirements, {outcome}), outcome);
  std::ranges::stable_sort(ranked, {}, &std::pair<double, const Outcome*>::first);
  return ranked;
}

std::size_t failures_allowed(double chance, std::size_t draws) {
  return static_cast<std::size_t>((1 - chance) * static_cast<double>(draws) + 1e-9);
}

/// The search's draws, and the fresh ones if they are of the same kind.
Outcomes pooled(const Trial& trial) {
  Outcomes all = trial.all_outcomes();
  if (trial.check && !trial.check->is_shifted)
    all.insert(all.end(), trial.check->outcomes.begin(), trial.check->outcomes.end());
  return all;
}

Outcomes first_outcomes(const Trial& trial, int count) {
  Outcomes all = trial.all_outcomes();
  all.resize(std::min<std::size_t>(all.size(), count));
  return all;
}

bool has_error(const Trial& trial) {
  return std::ranges::any_of(trial.outcomes, [](const auto& entry) { return !entry.second->error.empty(); });
}

}  // namespace

Judge::Judge(const Study& study, const Brief& brief, Run run) : study_(&study), brief_(&brief), run_(std::move(run)) {
  std::map<double, std::vector<Requirement>> by_chance;
  for (const Requirement& requirement : brief.requirements)
    (requirement.chance ? by_chance[*requirement.chance] : of_means_).push_back(requirement);
  for (const auto& [chance, requirements] : by_chance) {
    levels_.push_back({chance, {}});
    for (Level& level : levels_)
      level.requirements.insert(level.requirements.end(), requirements.begin(), requirements.end());
  }
}

Draw Judge::draw_at(int position) const {
  const std::vector<std::int64_t>& seeds = study_->seeds;
  return {position < std::ssize(seeds) ? seeds[position]
                                       : std::ranges::max(seeds) % kSeedLimit + 1 + position - std::ssize(seeds)};
}

int Judge::draws_for_means(const Trial& trial) const {
  const int seeds = static_cast<int>(study_->seeds.size());
  if (levels_.empty()) return trial.is_promoted ? seeds + std::max(2, seeds) : seeds;
  int in_order = 0;
  while (trial.outcomes.contains(in_order)) ++in_order;
  return std::max({kFirstDraws, of_means_.empty() ? 0 : seeds, trial.is_promoted ? in_order : 0});
}

bool Judge::run_draws(Trial& trial, std::span<const int> positions) const {
  std::vector<Draw> draws;
  for (const int position : positions) draws.push_back(draw_at(position));
  const std::optional<Outcomes> outcomes = run_(trial, draws);
  for (std::size_t index = 0; outcomes && index < positions.size(); ++index)
    trial.outcomes[positions[index]] = (*outcomes)[index];
  return outcomes.has_value();
}

Race::Verdict Judge::verdict(const Trial& trial, const Level& level) const {
  std::map<int, bool> met;
  for (const auto& [position, outcome] : trial.outcomes)
    met[position] = score_of_means(level.requirements, {outcome}) >= 0;
  return Race(level.chance).verdict(met);
}

std::vector<int> Judge::next_draws(const Trial& trial) const {
  constexpr int kMostUnranked = 8;
  const auto has = [&](Race::Verdict wanted) {
    return std::ranges::any_of(levels_, [&](const Level& level) { return verdict(trial, level) == wanted; });
  };
  if (has_error(trial) || has(Race::Verdict::fails) || !has(Race::Verdict::open)) return {};
  if (score_of_means(of_means_, first_outcomes(trial, draws_for_means(trial))) < 0 && !trial.is_promoted) return {};
  std::vector<int> order = hardest_;
  while (order.size() < trial.outcomes.size() + kMostUnranked) order.push_back(static_cast<int>(order.size()));
  std::vector<int> next;
  int lead = 0;
  for (const int position : order) {
    if (const auto had = trial.outcomes.find(position); had == trial.outcomes.end()) {
      next.push_back(position);
    } else if (next.empty()) {
      lead = score_of_means(levels_.front().requirements, {had->second}) >= 0 ? lead + 1 : 0;
    }
  }
  // Once it passes a few of the hardest draws in a row, it is likely to pass the easier ones.
  if (!trial.is_promoted && lead >= (hardest_.empty() ? kMostUnranked : 2)) return {};
  next.resize(std::min<std::size_t>(next.size(), trial.is_promoted ? 4 : 2));
  return next;
}

bool Judge::is_confirmed(const Trial& trial, const Level& level) const {
  // Of the many designs that are a little short, one would else get through by luck.
  const double with_room = level.chance + std::min((1 - level.chance) / 5, 0.02);
  const auto fails = [&](const Outcome* outcome) { return score_of_means(level.requirements, {outcome}) < 0; };
  return std::cmp_less_equal(std::ranges::count_if(pooled(trial), fails),
                             failures_allowed(with_room, trial.outcomes.size() + count_of_checks(false)));
}

bool Judge::confirm(Trial& trial) const {
  constexpr int kSteps = 6;
  const auto holds = [&](const Level& level) { return is_confirmed(trial, level); };
  for (int step = 1; step <= kSteps; ++step) {
    trial.check = check_on(count_of_checks(false) * step / kSteps, trial, false);
    if (!trial.check) return false;
    if (!std::ranges::all_of(levels_, holds)) break;
  }
  return true;
}

double Judge::score_against(const Trial& trial, bool capacity_only) const {
  double score = score_of_means(those_of(of_means_, capacity_only), first_outcomes(trial, draws_for_means(trial)));
  for (const Level& whole : levels_) {
    const Level level{whole.chance, those_of(whole.requirements, capacity_only)};
    const auto ranked = by_score(level.requirements, trial.all_outcomes());
    const double at_chance =
        ranked[std::min(ranked.size() - 1, failures_allowed(level.chance, trial.outcomes.rbegin()->first + 1))].first;
    const bool fails = verdict(trial, level) == Race::Verdict::fails || (trial.check && !is_confirmed(trial, level));
    score = std::min(score, fails ? std::min(at_chance, -2 * Search::kNoise) : std::max(at_chance, 0.0));
  }
  return score;
}

std::optional<Search::Score> Judge::score_of(const Trial& trial) const {
  if (has_error(trial)) return std::nullopt;
  return Search::Score{score_against(trial, false), score_against(trial, true)};
}

bool Judge::try_out(Trial& trial) {
  std::vector<int> positions(draws_for_means(trial));
  std::iota(positions.begin(), positions.end(), 0);
  for (; !positions.empty(); positions = next_draws(trial)) {
    if (!run_draws(trial, positions)) return false;
  }
  if (!levels_.empty() && trial.is_promoted && !has_error(trial)) {
    if (score_against(trial, false) >= 0 && !confirm(trial)) return false;
    if (const int count = draws_for_means(trial); count > std::ssize(hardest_)) {
      hardest_.resize(count);
      std::iota(hardest_.begin(), hardest_.end(), 0);
      std::vector<double> scores;
      for (const int position : hardest_)
        scores.push_back(score_of_means(levels_.front().requirements, {trial.outcomes[position]}));
      std::ranges::stable_sort(hardest_, {}, [&](int position) { return scores[position]; });
    }
  }
  trial.metrics = estimates_of(first_outcomes(trial, draws_for_means(trial)));
  trial.remark.clear();
  for (const auto& [position, outcome] : trial.outcomes) {
    if (trial.remark.empty()) trial.remark = has_error(trial) ? outcome->error : outcome->reason;
  }
  const std::optional<Search::Score> score = score_of(trial);
  trial.score = score ? std::optional(score->all) : std::nullopt;
  return true;
}

bool Judge::needs_more_draws(const Trial& trial) const {
  const auto is_close = [&](const Requirement& requirement) {
    const Estimate& found = trial.metrics.at(requirement.metric.name);
    const std::optional<double> edge = requirement.is_most ? found.high : found.low;
    return edge ? requirement.score(std::max(*edge, 0.0)) < 0 : requirement.score(found.mean) < Search::kNoise;
  };
  return !trial.is_promoted && (!levels_.empty() || std::ranges::any_of(of_means_, is_close));
}

std::pair<double, double> Judge::compare(const Trial& first, const Trial& second) const {
  const std::vector<Requirement> requirements = those_of(brief_->requirements, true);
  std::array<Outcomes, 2> common;
  int wins = 0;
  for (const auto& [position, outcome] : first.outcomes) {
    const auto other = second.outcomes.find(position);
    if (other == second.outcomes.end()) continue;
    common[0].push_back(outcome);
    common[1].push_back(other->second);
    const double lead = score_of_means(requirements, {outcome}) - score_of_means(requirements, {other->second});
    wins += lead > 0 ? 1 : (lead < 0 ? -1 : 0);
  }
  // A mean that one draw has decided says nothing.
  if (2 * wins <= std::ssize(common[0])) return {0, 0};
  return {score_of_means(requirements, common[0]), score_of_means(requirements, common[1])};
}

bool Judge::should_shift(const Trial& trial) const {
  const Settings settings = study_->settings(trial.position);
  return study_->varied.empty() && settings.ground.cloud_files.empty() && settings.demand.file.empty();
}

int Judge::count_of_checks(bool is_shifted) const {
  constexpr int kFewestChecks = 20;
  constexpr double kFailuresExpected = 6;
  return levels_.empty() || is_shifted
             ? kFewestChecks
             : static_cast<int>(std::lround(kFailuresExpected / std::min(0.1, 1 - levels_.back().chance)));
}

std::optional<Check> Judge::check_on(int count, const Trial& trial, bool is_shifted) const {
  constexpr std::int64_t kSeedsApart = 10000;
  const Settings settings = study_->settings(trial.position);
  const std::optional<orbit::UtcTime> start =
      is_shifted && !settings.time.start ? world::build_geometry(settings).clock.start : settings.time.start;
  // An element set is good for only a few days.
  const int most_days = settings.constellation.catalogue.empty() ? 15 : 2;
  std::vector<Draw> draws;
  for (int index = 0; index < count; ++index) {
    // Each design that is confirmed has its own, so that none has helped to choose it.
    const std::int64_t series = levels_.empty() ? 1 : 1 + static_cast<std::int64_t>(trial.design);
    Draw& draw = draws.emplace_back(Draw{draw_at(0).seed % kSeedLimit + kSeedsApart * (100 + series) + index});
    if (!is_shifted) continue;
    RandomStream random(draw.seed, "start");
    const std::int64_t days = random.index(2 * most_days + 1) - most_days;
    draw.start = start->plus(static_cast<double>(days) * orbit::kSecondsPerDay +
                             static_cast<double>(random.index(121) - 60) * 60);
  }
  std::optional<Outcomes> outcomes = run_(trial, draws);
  if (!outcomes) return std::nullopt;
  const auto passes_of = [&](std::span<const Requirement> requirements) {
    return static_cast<int>(
        std::ranges::count_if(*outcomes, [&](const Outcome* one) { return score_of_means(requirements, {one}) >= 0; }));
  };
  Check done{passes_of(levels_.empty() ? of_means_ : levels_.front().requirements), *outcomes, is_shifted};
  for (std::size_t level = 1; level < levels_.size(); ++level)
    done.passed_at_higher_chances[levels_[level].chance] = passes_of(levels_[level].requirements);
  return done;
}

std::optional<bool> Judge::passes_with(const Trial& trial, double more_loss_db) const {
  constexpr std::size_t kSpareDraws = 4;
  const auto with_loss = [&](const Outcomes& outcomes) {
    std::vector<Draw> draws;
    for (const Outcome* outcome : outcomes) draws.push_back({outcome->draw.seed, outcome->draw.start, more_loss_db});
    return run_(trial, draws);
  };
  if (!of_means_.empty()) {
    const std::optional<Outcomes> lossy = with_loss(first_outcomes(trial, draws_for_means(trial)));
    if (!lossy) return std::nullopt;
    if (score_of_means(of_means_, *lossy) < 0) return false;
  }
  for (const Level& level : levels_) {
    // Only the draws that it passes most narrowly are run again. Those that it fails are taken to fail still.
    auto ranked = by_score(level.requirements, pooled(trial));
    const std::size_t allowed = failures_allowed(level.chance, ranked.size());
    const std::size_t spare = allowed - std::erase_if(ranked, [](const auto& one) { return one.first < 0; });
    Outcomes narrow;
    for (const auto& [score, outcome] : std::span(ranked).first(std::min(ranked.size(), spare + 1 + kSpareDraws)))
      narrow.push_back(outcome);
    const std::optional<Outcomes> lossy = with_loss(narrow);
    if (!lossy) return std::nullopt;
    if (by_score(level.requirements, *lossy)[spare].first < 0) return false;
  }
  return true;
}

bool Judge::find_margin(Trial& trial) const {
  constexpr double kMostDb = 64;
  double low = 0;
  std::optional<double> high;
  while (high ? *high - low > std::max(0.0625, low / 32) : low < kMostDb) {
    const double tried = high ? (low + *high) / 2 : std::max(1.0, 4 * low);
    const std::optional<bool> passes = passes_with(trial, tried);
    if (!passes) return false;
    if (*passes) {
      low = tried;
    } else {
      high = tried;
    }
  }
  trial.margin_db = high ? std::optional(std::floor(100 * low) / 100) : std::nullopt;
  return true;
}

Draw Judge::typical_draw(const Trial& trial) const {
  const auto all = by_score(brief_->requirements, pooled(trial));
  const double median = all[all.size() / 2].first;
  const auto distance = [&](const std::pair<double, const Outcome*>& one) {
    return one.first == median ? 0 : std::abs(one.first - median);
  };
  return std::ranges::min(by_score(brief_->requirements, trial.all_outcomes()), {}, distance).second->draw;
}

}  // namespace quesat::study
