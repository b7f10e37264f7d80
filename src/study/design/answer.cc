#include "study/design/answer.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "core/text.h"
#include "formats/text/csv_writer.h"
#include "formats/text/text_table.h"
#include "quesat/version.h"
#include "study/design/race.h"
#include "study/design/wording.h"

namespace quesat::study {
namespace {

bool has_failed(const Trial& trial) { return !trial.score; }

/// Without the token that breaks ties.
double shown_cost(const Trial& trial) { return formats::rounded(trial.cost, 11); }

/// The last part of its name, unless another key ends alike.
std::string heading_of(const SweptKey& key, std::span<const SweptKey> grid) {
  const auto last_part = [](const SweptKey& one) { return one.name.substr(one.name.rfind('.') + 1); };
  return !key.site && std::ranges::count(grid, last_part(key), last_part) == 1 ? last_part(key) : key.name;
}

}  // namespace

Answer::Answer(const Study& study, const Brief& brief, const Search& search, std::span<const Trial> trials, Notes notes)
    : study_(&study),
      brief_(&brief),
      search_(&search),
      trials_(trials),
      leader_(&*std::ranges::find(trials, search.best().value_or(search.nearest().value()), &Trial::design)),
      failed_(std::ranges::count_if(trials, has_failed)),
      notes_(std::move(notes)) {
  constexpr double kOften = 0.8;
  const std::optional<Check>& elsewhere = notes_.shifted_check ? notes_.shifted_check : leader_->check;
  const double expected =
      brief.has_chance() ? kOften * *std::ranges::min(brief.requirements, {},
                                                      [](const Requirement& one) { return one.chance.value_or(1); })
                                         .chance
                         : kOften;
  if (search.best() && elsewhere->passed < expected * elsewhere->tried()) {
    notes_.warnings.push_back(
        fmt::format("the winner often fails on other {}: it passed on {} of {}; to find one that holds, {}",
                    elsewhere->is_shifted ? "seeds and start times" : "draws", elsewhere->passed, elsewhere->tried(),
                    study.varied.empty() ? "draw time.start in [vary], and give the requirement a chance"
                                         : "give the requirement a chance"));
  }
  for (const Outcome* outcome : search.best() ? leader_->check->outcomes : Outcomes()) {
    if (outcome->error.empty()) continue;
    notes_.warnings.push_back(fmt::format("{} of the winner's fresh draws ended in an error, and count as failures: {}",
                                          leader_->check->outcomes.size() - leader_->check->finished().size(),
                                          outcome->error));
    break;
  }
  for (const std::size_t axis : search.distrusted())
    notes_.warnings.push_back(fmt::format("more of {} was seen to hurt, so the search stopped assuming that it helps",
                                          study.grid[axis - 1].name));
  if (const auto failed = std::ranges::find_if(trials, has_failed); failed != trials.end())
    notes_.warnings.push_back(fmt::format("{} could not be run, such as {}: {}", count_of(failed_, "design"),
                                          design_in_words(study, failed->position), failed->remark));
}

std::string Answer::sentence() const {
  std::vector<std::string> parts;
  for (const Requirement& requirement : brief_->requirements) {
    const std::optional<double> value = leader_->mean(requirement.metric.name);
    if (!search_->best() && !requirement.chance && requirement.score(value) >= 0) continue;
    parts.push_back(
        fmt::format("{} is {}{}, against {} {}{}", metric_in_words(requirement.metric),
                    value ? value_in_words(requirement.metric, *value) : "missing",
                    leader_->outcomes.size() > 1 ? " on average" : "", requirement.is_most ? "at most" : "at least",
                    value_in_words(requirement.metric, requirement.limit),
                    requirement.chance ? fmt::format(" in {:g}% of draws", 100 * *requirement.chance) : ""));
  }
  std::string figures = fmt::format("{}. It costs {}, and {}.", design_in_words(*study_, leader_->position),
                                    formats::figure(leader_->cost), join(parts, "; "));
  if (search_->best()) return "The cheapest design found is " + figures;
  if (brief_->has_chance()) {
    const auto passed = std::ranges::count_if(
        leader_->all_outcomes(), [&](const Outcome* one) { return score_of_means(brief_->requirements, {one}) >= 0; });
    figures += fmt::format(
        " It met every limit on {} of the {} that it was tried on, the hardest first; that does not show the chance "
        "required.",
        passed, count_of(std::ssize(leader_->outcomes), "draw"));
  }
  return fmt::format("No design tried meets the requirements. The nearest is {}{}", figures,
                     leader_->remark.empty()
                         ? ""
                         : fmt::format(" {} gives nothing; {}.",
                                       leader_->outcomes.size() > 1 ? "On some draws it" : "It", leader_->remark));
}

std::string Answer::assurance() const {
  if (!search_->best()) return "";
  const Check& check = *leader_->check;
  std::string text = fmt::format(
      "On {} fresh draws{}, it passed {} times, so its chance of meeting every limit is at least {:.0f}% with 95% "
      "confidence.",
      check.tried(), check.is_shifted ? " of the seed and the start time" : "", check.passed,
      std::floor(100 * least_likely_share(check.passed, check.tried())));
  for (const auto& [chance, passed] : check.passed_at_higher_chances)
    text += fmt::format(" It met the limits that must hold in {:g}% of draws {} times.", 100 * chance, passed);
  const std::map<std::string, Estimate> spread = estimates_of(check.finished());
  for (const Requirement& requirement : brief_->requirements) {
    const auto found = spread.find(requirement.metric.name);
    if (found == spread.end()) continue;
    text +=
        fmt::format(" From the 5th to the 95th percentile, {} went from {} to {}.", metric_in_words(requirement.metric),
                    value_in_words(requirement.metric, found->second.percentiles.front()),
                    value_in_words(requirement.metric, found->second.percentiles.back()));
  }
  return text + (leader_->margin_db ? fmt::format(" Its margin is {:.1f} dB on each link to the ground.",
                                                  std::floor(10 * *leader_->margin_db) / 10)
                                    : " No loss on the links to the ground makes it fail.");
}

formats::Value::Table Answer::leader_record() const {
  formats::Value::Table record = record_of(*leader_);
  record.emplace_back("description", design_in_words(*study_, leader_->position));
  if (!search_->best()) return record;
  const Check& check = *leader_->check;
  formats::Value::Table spread;
  for (const auto& [name, found] : estimates_of(check.finished())) {
    formats::Value::Table percentiles;
    for (std::size_t index = 0; index < kPercentiles.size(); ++index)
      percentiles.emplace_back(kPercentiles[index].first, found.percentiles[index]);
    spread.emplace_back(name, std::move(percentiles));
  }
  record.insert(record.end(),
                {{"chance", formats::Value::Table{{"passed", check.passed},
                                                  {"tried", check.tried()},
                                                  {"low", least_likely_share(check.passed, check.tried())}}},
                 {"spread", spread},
                 {"margin_db", leader_->margin_db}});
  return record;
}

std::pair<std::string, std::string> Answer::proof() const {
  const char* others = search_->best() ? "every cheaper design" : "every design";
  const char* proven = brief_->has_chance() || !study_->varied.empty()
                           ? "This holds over the grid, within the error of its draws"
                           : "This is proven over the grid";
  if (search_->unmeasured() == 0) return {"exhaustive", fmt::format("{}: {} was run, and failed.", proven, others)};
  if (search_->open() == 0 && failed_ == 0) {
    std::vector<std::string> keys;
    const std::vector<Axis> axes = axes_of(*study_, *brief_);
    for (std::size_t axis = 1; axis < axes.size(); ++axis) {
      if (axes[axis].helps && std::ranges::count(search_->distrusted(), axis) == 0)
        keys.push_back(study_->grid[axis - 1].name);
    }
    return {"monotone", fmt::format("{}, provided that more of {} never hurts: {} failed, or "
                                    "has less of it than a design that failed. No run contradicted that.",
                                    proven, join(keys, " or "), others)};
  }
  if (search_->open() == 0)
    return {"none", fmt::format("This is the best found, and is not proven, as {} ended in an error.",
                                count_of(failed_, "design"))};
  return {"none", fmt::format("This is the best found, and is not proven: {} neither run nor ruled out. To search "
                              "further, raise search.most_designs from {}.",
                              count_of(static_cast<std::int64_t>(search_->open()) + failed_,
                                       search_->best() ? "cheaper design" : "design") +
                                  (search_->open() + failed_ == 1 ? " was" : " were"),
                              brief_->most_designs)};
}

std::vector<const Trial*> Answer::front() const {
  std::vector<const Trial*> found;
  for (const Trial& trial : trials_) {
    const auto matches = [&](const Trial& other) {
      const auto is_as_good = [&](const Requirement& requirement) {
        const auto mine = trial.mean(requirement.metric.name);
        const auto theirs = other.mean(requirement.metric.name);
        return !mine || (theirs && (requirement.is_most ? *theirs <= *mine : *theirs >= *mine));
      };
      const bool comes_first =
          std::tuple(other.cost, trial.score, &other) < std::tuple(trial.cost, other.score, &trial);
      return other.score && comes_first && std::ranges::all_of(brief_->requirements, is_as_good);
    };
    if (trial.score && std::ranges::none_of(trials_, matches)) found.push_back(&trial);
  }
  std::ranges::stable_sort(found, {}, &Trial::cost);
  return found;
}

formats::Value::Table Answer::record_of(const Trial& trial) const {
  formats::Value::Table settings;
  for (const settings::Change& change : study_->variants[trial.position.variant].changes)
    settings.emplace_back(change.key, change.value);
  formats::Value::List sites;
  for (std::size_t key = 0; key < study_->grid.size(); ++key) {
    const SweptKey& swept = study_->grid[key];
    if (!swept.site) settings.emplace_back(swept.name, swept.values[trial.position.point[key]]);
    if (swept.site && trial.position.point[key] == 1) sites.emplace_back(swept.site->station.name);
  }
  formats::Value::Table metrics;
  for (const Metric& metric : kMetrics) metrics.emplace_back(metric.name, trial.mean(metric.name));
  return formats::Value::Table{{"settings", settings},
                               {"sites", sites},
                               {"variant", study_->variants[trial.position.variant].name},
                               {"cost", shown_cost(trial)},
                               {"passes", trial.score >= 0.0},
                               {"seeds", trial.outcomes.size()},
                               {"metrics", metrics}};
}

formats::Value::Table Answer::facts() const {
  const auto requirement_record = [](const Requirement& requirement) {
    return formats::Value::Table{{"metric", requirement.metric.name},
                                 {"label", requirement.metric.label},
                                 {requirement.is_most ? "at_most" : "at_least", requirement.limit},
                                 {"chance", requirement.chance}};
  };
  const auto [kind, words] = proof();
  return {{"title", study_->title},
          {"version", std::string(version())},
          {"runs", notes_.search_runs},
          {"check_runs", notes_.check_runs},
          {"designs", study_->points() * study_->variants.size()},
          {"tried", trials_.size()},
          {"failed", failed_},
          {"requirements", formats::list_of(brief_->requirements, requirement_record)},
          {"answer", sentence() + ' ' + words},
          {"assurance", assurance()},
          {"trust", fmt::format("Users must trust {}.", notes_.trust)},
          {"proof", kind},
          {"best", search_->best() ? formats::Value(leader_record()) : formats::Value()},
          {"nearest", search_->best() ? formats::Value() : formats::Value(leader_record())},
          {"front", formats::list_of(front(), [&](const Trial* trial) { return record_of(*trial); })},
          {"warnings", formats::list_of(notes_.warnings)}};
}

std::string Answer::designs_csv() const {
  std::string out = "variant,";
  for (const SweptKey& key : study_->grid) formats::append_cells(out, key.name);
  formats::append_cells(out, "cost", "passes", "seeds");
  for (const Metric& metric : kMetrics) formats::append_cells(out, metric.name);
  formats::append_row(out, "reason", "error");
  for (const Trial& trial : trials_) {
    out += study_->cells(trial.position);
    formats::append_cells(out, shown_cost(trial), trial.score >= 0.0 ? "true" : "false",
                          static_cast<int>(trial.outcomes.size()));
    for (const Metric& metric : kMetrics) formats::append_cells(out, trial.mean(metric.name));
    formats::append_row(out, trial.score ? trial.remark : "", trial.score ? "" : trial.remark);
  }
  return out;
}

formats::Value Answer::page_data() const {
  formats::Value::Table data = facts();
  data.insert(data.end(),
              {{"kind", "design"},
               {"trials", formats::list_of(trials_, [&](const Trial& trial) { return record_of(trial); })}});
  return data;
}

std::string Answer::describe() const {
  constexpr std::size_t kMostShown = 15;
  formats::TextTable table(std::string(1 + brief_->requirements.size(), 'r') +
                           std::string(2 + study_->grid.size(), 'l'));
  const bool has_variants = study_->variants.size() > 1;
  std::vector<std::string> row{"Cost"};
  for (const Requirement& requirement : brief_->requirements) row.emplace_back(requirement.metric.name);
  row.emplace_back("Passes");
  if (has_variants) row.emplace_back("variant");
  for (const SweptKey& key : study_->grid) row.push_back(heading_of(key, study_->grid));
  table.add(row);
  const std::vector<const Trial*> all = front();
  const std::ptrdiff_t leader = std::ranges::find(all, leader_) - all.begin();
  const std::span near_leader = std::span(all).subspan(std::max<std::ptrdiff_t>(0, leader - kMostShown / 2));
  for (const Trial* trial : near_leader.first(std::min(kMostShown, near_leader.size()))) {
    row = {formats::figure(trial->cost)};
    for (const Requirement& requirement : brief_->requirements) {
      const std::optional<double> value = trial->mean(requirement.metric.name);
      row.push_back(value ? formats::figure(*value) : "-");
    }
    row.emplace_back(trial->score >= 0.0 ? "yes" : "no");
    if (has_variants) row.push_back(study_->variants[trial->position.variant].name);
    std::ranges::move(study_->labels(trial->position), std::back_inserter(row));
    table.add(row);
  }
  return fmt::format("{}\n{}{}{}\nIt tried {} of the {}. Of those, these give the most for their cost:\n\n{}",
                     printable(sentence()), search_->best() ? assurance() + '\n' : "",
                     study_->asks_for_key() ? fmt::format("Users must trust {}.\n", notes_.trust) : "",
                     printable(proof().second), trials_.size(),
                     count_of(static_cast<std::int64_t>(study_->points() * study_->variants.size()), "design"),
                     table.text());
}

}  // namespace quesat::study
