#include "study/sweep.h"

#include <algorithm>
#include <set>
#include <utility>

#include "core/fail.h"
#include "core/text.h"
#include "formats/text/json.h"
#include "formats/text/output_file.h"
#include "output/page.h"
#include "output/result_folder.h"
#include "study/study_tables.h"

namespace quesat::study {
namespace {

constexpr const char* kStudyFile = "study.json";

}  // namespace

Sweep::Sweep(Study study, std::filesystem::path folder, bool with_report, Shard shard)
    : Campaign(std::move(study), std::move(folder), with_report), shard_(shard) {
  for (std::size_t run = 0; run < study_.runs(); ++run)
    add_run(study_.position(run), {study_.seeds[run % study_.seeds.size()]});
  const output::ResultFolder tried(folder_, file_names(), kStudyFile);  // to fail now, and not after hours of runs
}

std::vector<std::string> Sweep::file_names() const {
  std::vector<std::string> names{kStudyFile, "runs.csv", "means.csv", "pair_means.csv"};
  if (study_.series_s) names.emplace_back("series.csv");
  if (with_report_) names.emplace_back(output::kReportFile);
  return names;
}

std::vector<std::size_t> Sweep::pending() {
  std::vector<std::size_t> runs;
  std::set<std::string_view> seen;
  for (std::size_t run = 0; run < study_.runs(); ++run) {
    if (seen.insert(id_of(run)).second && run % shard_.count == shard_.index - 1) runs.push_back(run);
  }
  return undone(runs);
}

std::vector<std::size_t> Sweep::next_runs() {
  return std::exchange(has_begun_, true) ? std::vector<std::size_t>() : pending();
}

void Sweep::gather(std::span<const std::filesystem::path> folders) const {
  for (const std::filesystem::path& folder : folders) {
    if (!is_directory(folder)) reject(folder.string(), "there is no such folder");
    const RunStore shard(folder);
    for (std::size_t run = 0; run < study_.runs(); ++run) {
      const std::string& id = id_of(run);
      if (const std::optional<formats::Value> record = shard.find(id); record && !store_.has_result(id))
        store_.save(id, formats::to_json(*record));
    }
  }
}

CampaignResult Sweep::finish() {
  StudyTables tables(study_, warnings_);
  std::size_t missing = 0;
  for (std::size_t run = 0; run < study_.runs(); ++run) {
    const std::string& id = id_of(run);
    const std::optional<formats::Value> record = store_.find(id);
    if (!record) ++missing;
    if (missing == 0) tables.add(id, *record);
  }
  if (missing > 0) {
    reject(folder_.string(),
           "{} of the study's {} runs have no record; has every shard finished, with this same study and build of "
           "quesat? 'quesat sweep' does the rest",
           missing, study_.runs());
  }
  formats::Value::Table document = tables.facts();
  document.insert(document.begin(), {"format", "quesat.sweep/1"});
  document.emplace_back("files", formats::list_of(file_names()));
  CampaignResult result{formats::to_json(document), tables.describe(), tables.failed(), tables.warnings()};
  result.warnings.insert(result.warnings.end(), tables.failures().begin(), tables.failures().end());

  output::ResultFolder folder(folder_, file_names(), kStudyFile);
  formats::write_file(folder.draft("runs.csv"), tables.runs_csv());
  formats::write_file(folder.draft("means.csv"), tables.means_csv());
  formats::write_file(folder.draft("pair_means.csv"), tables.pair_means_csv());
  if (study_.series_s) formats::write_file(folder.draft("series.csv"), tables.series_csv());
  if (with_report_) formats::write_file(folder.draft(output::kReportFile), output::report_page(tables.page_data()));
  formats::write_file(folder.draft(kStudyFile), result.json);
  folder.commit();
  return result;
}

}  // namespace quesat::study
