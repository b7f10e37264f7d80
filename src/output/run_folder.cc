#include "output/run_folder.h"

#include <fmt/core.h>

#include <map>

#include "output/chain_table.h"
#include "output/key_digest.h"
#include "output/key_tables.h"
#include "output/page.h"
#include "output/run_digest.h"
#include "output/tables.h"
#include "output/wait_table.h"
#include "settings/settings_file.h"

namespace quesat::output {
namespace {

constexpr const char* kSummaryFile = "summary.json";
constexpr const char* kScenarioFile = "scenario.toml";

std::vector<std::string> ebit_files(const world::World& world) {
  std::vector<std::string> files = TableWriter::file_names();
  if (world.settings.planner.is_joint()) files.emplace_back(kChainsFile);
  if (world.swap_rules.waiting) files.emplace_back(kWaitsFile);
  return files;
}

Summary write_ebits(const world::World& world, const ResultFolder& folder, bool with_report, const Runner& runner) {
  TableWriter tables(world.clock, world.ground, world.sky.constellation, world.demand.pairs,
                     world.settings.lightpaths.rate(world.clock.slot_s), world.settings.time.series_step_s, folder);
  RunDigest digest(world);
  std::optional<ChainTable> chains;
  engine::Observers observers{&tables};
  if (with_report) observers.push_back(&digest);
  if (world.settings.planner.is_joint())
    observers.push_back(&chains.emplace(world.clock, world.ground, world.sky.constellation, world.demand.pairs,
                                        folder.draft(kChainsFile)));
  std::optional<WaitTable> waits;
  if (world.swap_rules.waiting)
    observers.push_back(&waits.emplace(world.clock, world.ground, world.demand.pairs, folder.draft(kWaitsFile)));
  Summary summary = runner(observers);
  tables.finish();
  if (chains) chains->finish();
  if (waits) waits->finish();
  if (with_report) formats::write_file(folder.draft(kReportFile), report_page(digest.page_data(summary)));
  return summary;
}

Summary write_keys(const world::World& world, const ResultFolder& folder, bool with_report, const Runner& runner) {
  KeyTables tables(world, folder);
  KeyDigest digest(world);
  Summary summary = runner({&tables, &digest});
  tables.finish();
  if (with_report) formats::write_file(folder.draft(kReportFile), report_page(digest.page_data(summary)));
  return summary;
}

}  // namespace

std::map<std::string, std::string> portable_scenario(Settings settings, const world::InputFiles& files,
                                                     const std::string& name) {
  std::map<std::string, std::string> contents;
  for (const auto& [path, role] : settings::file_settings(settings)) {
    const std::string copy =
        fmt::format("input_{}{}", role, path->has_extension() ? path->extension().string() : ".txt");
    contents[copy] = files.at(*path);
    *path = copy;
  }
  contents[name] = settings::write_settings(settings);
  return contents;
}

Summary run_into_folder(const world::World& world, const std::filesystem::path& out, bool with_report,
                        const Runner& runner, const std::function<double()>& elapsed_s) {
  const std::map<std::string, std::string> inputs =
      portable_scenario(world.settings, world.inputs.files, kScenarioFile);
  const bool is_trusted = world.settings.is_trusted();
  std::vector<std::string> files = is_trusted ? KeyTables::file_names() : ebit_files(world);
  files.insert(files.begin(), kSummaryFile);
  if (with_report) files.emplace_back(kReportFile);
  for (const auto& [name, content] : inputs) files.push_back(name);

  ResultFolder folder(out, files, kSummaryFile);
  for (const auto& [name, content] : inputs) formats::write_file(folder.draft(name), content);
  Summary summary = (is_trusted ? write_keys : write_ebits)(world, folder, with_report, runner);
  write_summary_tables(summary, world.ground, folder);
  summary.files = files;
  summary.elapsed_s = elapsed_s();
  formats::write_file(folder.draft(kSummaryFile), to_json(summary));
  folder.commit();
  return summary;
}

}  // namespace quesat::output
