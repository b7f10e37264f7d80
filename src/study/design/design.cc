#include "study/design/design.h"

#include <algorithm>
#include <stdexcept>

#include "core/fail.h"
#include "core/text.h"
#include "formats/text/json.h"
#include "formats/text/output_file.h"
#include "output/page.h"
#include "output/result_folder.h"
#include "output/run_folder.h"
#include "settings/settings_file.h"
#include "study/design/answer.h"

namespace quesat::study {
namespace {

constexpr const char* kDesignFile = "design.json";
constexpr const char* kDesignsFile = "designs.csv";
constexpr const char* kBestFile = "best.toml";
constexpr const char* kNearestFile = "nearest.toml";

}  // namespace

Design::Design(Study study, std::filesystem::path folder, bool with_report)
    : Campaign(std::move(study), std::move(folder), with_report),
      brief_(read_brief(study_)),
      judge_(study_, brief_,
             [this](const Trial& trial, std::span<const Draw> draws) { return outcomes_of(trial, draws); }),
      search_(axes_of(study_, brief_), costs_of(study_, brief_.prices), [this](std::size_t first, std::size_t second) {
        return judge_.compare(trial_of(first), trial_of(second));
      }) {
  std::vector<std::string> names = file_names();
  names.insert(names.end(), {kBestFile, kNearestFile});
  const output::ResultFolder tried(folder_, names, kDesignFile);  // to fail now, and not after hours of runs
}

std::vector<std::string> Design::file_names() const {
  std::vector<std::string> names{kDesignFile, kDesignsFile};
  if (with_report_) names.emplace_back(output::kReportFile);
  return names;
}

std::optional<Outcomes> Design::outcomes_of(const Trial& trial, std::span<const Draw> draws) {
  const std::size_t awaited = awaited_.size();
  Outcomes found;
  for (const Draw& draw : draws) {
    const auto [entry, is_new] = outcomes_.try_emplace({trial.design, draw});
    if (is_new) awaited_.push_back(&(entry->second = {draw, add_run(trial.position, draw)}));
    found.push_back(&entry->second);
  }
  return awaited_.size() == awaited ? std::optional(found) : std::nullopt;
}

void Design::load(Outcome& outcome) const {
  const formats::Value record =
      store_.find(id_of(outcome.run)).value_or(formats::Value::Table{{"error", "its record is lost"}});
  outcome.error = text_in(record, "error");
  outcome.reason = text_in(record, "reason");
  for (const Metric& metric : kMetrics) {
    if (const std::optional<double> value = number_in(record.find("metrics"), metric.name))
      outcome.metrics[metric.name] = *value;
  }
}

bool Design::choose_trials() {
  const auto promoted = static_cast<std::size_t>(std::ranges::count(trials_, true, &Trial::is_promoted));
  const std::size_t spent = trials_.size() + (brief_.has_chance() ? 0 : 2 * promoted);
  const std::size_t left = brief_.most_designs - std::min(brief_.most_designs, spent);
  // More draws wait until little is open, as most of the designs that lead for a while are beaten.
  const bool is_nearly_over = left <= brief_.most_designs / 5 || search_.open() == 0;
  if (is_nearly_over && search_.best() && judge_.needs_more_draws(trial_of(*search_.best()))) {
    Trial& best = trial_of(*search_.best());
    best.is_promoted = true;
    under_way_.push_back(&best - trials_.data());
    return true;
  }
  for (const std::size_t design :
       left > 0 ? search_.next(std::min(left, brief_.at_once)) : std::vector<std::size_t>()) {
    under_way_.push_back(trials_.size());
    trials_.push_back({design, study_.position(design * study_.seeds.size()), search_.cost(design)});
  }
  return !under_way_.empty();
}

void Design::check_winner(Trial& winner) {
  const bool is_shifted = judge_.should_shift(winner);
  if (!winner.check) {
    winner.check = judge_.check(winner, is_shifted);
  } else if (is_shifted && !winner.check->is_shifted && !shifted_check_) {
    shifted_check_ = judge_.check(winner, true);
  }
  if (awaited_.empty()) judge_.find_margin(winner);
}

void Design::advance() {
  while (!search_runs_) {
    std::erase_if(under_way_, [&](std::size_t index) {
      Trial& trial = trials_[index];
      if (!judge_.try_out(trial)) return false;
      search_.record(trial.design, judge_.score_of(trial));
      return true;
    });
    if (!under_way_.empty()) return;
    if (!choose_trials()) search_runs_ = outcomes_.size();
  }
  if (search_.best()) check_winner(trial_of(*search_.best()));
}

std::vector<std::size_t> Design::next_runs() {
  for (;;) {
    for (Outcome* outcome : std::exchange(awaited_, {})) load(*outcome);
    advance();
    if (awaited_.empty()) return {};
    std::vector<std::size_t> runs;
    for (const Outcome* outcome : awaited_) runs.push_back(outcome->run);
    if (runs = undone(runs); !runs.empty()) return runs;
  }
}

double Design::progress(double share) const {
  const double done = static_cast<double>(trials_.size()) - (1 - share) * static_cast<double>(under_way_.size());
  return std::clamp(done / static_cast<double>(std::min(brief_.most_designs, trials_.size() + search_.open()) + 1), 0.0,
                    1.0);
}

CampaignResult Design::finish() {
  if (!search_.nearest())
    throw std::runtime_error("every design of the search had a run that failed; the first: " + trials_.front().remark);
  const Trial& shown = trial_of(search_.best().value_or(*search_.nearest()));
  RunWarnings run_warnings;
  formats::Value record;
  for (const Outcome* outcome : shown.all_outcomes())
    run_warnings.add(record = store_.find(id_of(outcome->run)).value_or(formats::Value()));
  std::vector<std::string> warnings = warnings_;
  std::ranges::move(run_warnings.lines(), std::back_inserter(warnings));
  const Answer answer(
      study_, brief_, search_, trials_,
      {*search_runs_, outcomes_.size() - *search_runs_, shifted_check_, text_in(record, "trust"), std::move(warnings)});

  Settings settings = study_.settings(shown.position, judge_.typical_draw(shown));
  world::InputFiles inputs;
  for (const auto& [path, role] : settings::file_settings(settings)) inputs[*path] = formats::read_bytes(*path);
  std::map<std::string, std::string> contents =
      output::portable_scenario(settings, inputs, search_.best() ? kBestFile : kNearestFile);
  std::vector<std::string> names = file_names();
  for (const auto& [name, content] : contents) names.push_back(name);
  formats::Value::Table document = answer.facts();
  document.insert(document.begin(), {"format", "quesat.design/1"});
  document.emplace_back("files", formats::list_of(names));
  contents[kDesignFile] = formats::to_json(document);
  contents[kDesignsFile] = answer.designs_csv();
  if (with_report_) contents[output::kReportFile] = output::report_page(answer.page_data());

  output::ResultFolder folder(folder_, names, kDesignFile);
  for (const auto& [name, content] : contents) formats::write_file(folder.draft(name), content);
  folder.commit();
  return {contents[kDesignFile],
          answer.describe() + fmt::format("\nIts scenario is {}.\n",
                                          printable((folder_ / (search_.best() ? kBestFile : kNearestFile)).string())),
          0, answer.warnings()};
}

}  // namespace quesat::study
