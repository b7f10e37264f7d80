#include <filesystem>

#include "api/scenario_settings.h"
#include "cli/commands.h"
#include "cli/terminal.h"
#include "core/fail.h"
#include "core/parallel.h"
#include "core/text.h"
#include "formats/text/json.h"
#include "formats/text/toml.h"
#include "inspect/inspection.h"
#include "inspect/pass_list.h"
#include "output/describe.h"
#include "presets.h"
#include "quesat/run.h"
#include "settings/settings_file.h"
#include "study/design/brief.h"
#include "world/world.h"

namespace quesat::cli {
namespace {

Scenario with_sets(const Scenario& scenario, const Arguments& arguments) {
  Settings settings = settings_of(scenario);
  settings::make_changes(settings, arguments.changes());
  return scenario_of(std::move(settings));
}

Scenario load_scenario(const Arguments& arguments) { return with_sets(Scenario::load(arguments.file), arguments); }

inspect::Inspection inspect_file(const formats::TextFile& file, formats::FileKind kind, const Arguments& arguments) {
  if (kind == formats::FileKind::study) {
    const study::Study study = study_of(arguments);
    if (formats::parse_toml(file.text, file.name).find("require") != nullptr) study::read_brief(study);
    return inspect::inspect_study(study);
  }
  Scenario scenario = kind == formats::FileKind::scenario ? load_scenario(arguments) : with_sets(Scenario(), arguments);
  if (arguments.ignore_checksums) scenario.set("constellation.ignore_checksums", "true");
  if (kind == formats::FileKind::scenario) return inspect::inspect_scenario(settings_of(scenario));
  if (kind == formats::FileKind::cloud) return inspect::inspect_cloud(file, settings_of(scenario));
  return kind == formats::FileKind::catalogue ? inspect::inspect_catalogue(file, settings_of(scenario))
                                              : inspect::inspect_input(file, kind);
}

}  // namespace

std::vector<std::string> preset_names() {
  std::vector<std::string> names{"default"};
  for (const Preset& preset : kPresets) names.emplace_back(preset.name);
  return names;
}

void run_command(const Arguments& arguments) {
  const Scenario scenario = load_scenario(arguments);
  const std::filesystem::path out = arguments.result_folder();
  std::ptrdiff_t warned = 0;
  const Summary summary = [&] {
    ProgressBar bar;
    return run(scenario, {.out = out,
                          .threads = arguments.threads,
                          .on_progress = [&](double share) { bar.show(share); },
                          .report = !arguments.no_report,
                          .on_warning =
                              [&](const std::string& warning) {
                                warn(std::vector{warning});
                                ++warned;
                              },
                          .explain = arguments.explain});
  }();
  warn(std::vector(summary.warnings.begin() + warned, summary.warnings.end()));
  print(arguments.json ? to_json(summary)
                       : fmt::format("{}\nResults are in {} ({:.2f} s).\n",
                                     output::describe(summary, settings_of(scenario).planner.objective),
                                     printable(out.string()), summary.elapsed_s));
}

Scenario preset(std::string_view name) {
  for (const Preset& known : kPresets) {
    if (known.name == name) return Scenario::parse(known.toml);
  }
  if (name != "default") reject("preset", "'{}' is not one of {}", name, join(preset_names(), ", "));
  return {};
}

void init_command(const Arguments& arguments) {
  const std::string toml = with_sets(preset(arguments.preset), arguments).to_toml();
  print(arguments.json ? formats::to_json(formats::Value::Table{{"format", "quesat.init/1"}, {"toml", toml}}) : toml);
}

void keys_command(const Arguments& arguments) {
  print(arguments.json ? formats::to_json(settings::keys_document()) : settings::key_reference().substr(1));
}

void check_command(const Arguments& arguments) {
  const formats::TextFile file = formats::read_text(arguments.file);
  formats::FileKind kind =
      arguments.kind.empty() ? formats::detect_kind(file) : formats::kFileKindNames.parse(arguments.kind, "--kind");
  if (kind == formats::FileKind::scenario && arguments.kind.empty() && study::looks_like_study(file))
    kind = formats::FileKind::study;
  inspect::Inspection inspection = inspect_file(file, kind, arguments);
  warn(inspection.warnings);
  inspection.facts.insert(inspection.facts.begin(),
                          {{"format", "quesat.check/1"}, {"kind", formats::kFileKindNames.name(kind)}});
  inspection.facts.emplace_back("warnings", formats::list_of(inspection.warnings));
  print(arguments.json ? formats::to_json(inspection.facts) : printable(file.name) + ": " + inspection.text);
}

void link_command(const Arguments& arguments) {
  const Scenario scenario = arguments.file.empty() ? with_sets(Scenario(), arguments) : load_scenario(arguments);
  Settings settings = settings_of(scenario);
  if (arguments.aperture_m) settings::set_key(settings, "optics.aperture_m", *arguments.aperture_m, "--aperture-m");
  if (arguments.wavelength_nm)
    settings::set_key(settings, "optics.wavelength_nm", *arguments.wavelength_nm, "--wavelength-nm");
  if ((arguments.aperture_m || arguments.link.target_loss_db) && !arguments.link.from.empty() &&
      settings.optics.model == optics::OpticsModel::fixed) {
    reject(arguments.aperture_m ? "--aperture-m" : "--target-loss-db",
           "fixed optics have no aperture; add --set optics.model=physical");
  }
  const inspect::LinkBudget budget = inspect::answer(arguments.link, settings);
  warn(budget.warnings);
  print(arguments.json ? formats::to_json(inspect::budget_document(budget)) : inspect::describe(budget));
}

void passes_command(const Arguments& arguments) {
  Settings settings = settings_of(load_scenario(arguments));
  settings.constellation.links = {"none"};
  const world::World world = world::build_geometry(settings);
  warn(world.inputs.warnings);
  std::vector<inspect::PassRow> rows;
  with_threads(arguments.threads, [&] {
    rows =
        inspect::list_passes(world.sky.constellation, world.ground, world.clock.start, {0, settings.time.duration_s});
  });
  if (rows.empty()) complain("no satellite rises above the mask at any telescope in this time");
  print(arguments.json ? formats::to_json(inspect::passes_document(rows)) : inspect::passes_csv(rows));
}

}  // namespace quesat::cli
