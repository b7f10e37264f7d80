#include "cli/program.h"

#include <CLI/CLI.hpp>
#include <algorithm>
#include <exception>
#include <new>

#include "cli/commands.h"
#include "cli/terminal.h"
#include "core/text.h"
#include "distribution/names.h"
#include "formats/file_kind.h"
#include "provisioning/names.h"
#include "quesat/error.h"
#include "quesat/version.h"

namespace quesat::cli {
namespace {

constexpr int kFailed = 1;
constexpr int kBadInput = 2;

/// Declares one command, and the options that several share.
class Command {
 public:
  Command(CLI::App& app, Arguments& arguments, const char* name, const char* description,
          void (*action)(const Arguments&))
      : app_(app.add_subcommand(name, description)), arguments_(&arguments) {
    app_->add_flag("--json", arguments.json, "Print one JSON document, and nothing else");
    app_->callback([&arguments, action] { action(arguments); });
  }

  CLI::App* operator->() const { return app_; }
  void file(const char* name, const char* description) const {
    app_->add_option(name, arguments_->file, description)->required()->type_name("");
  }
  void sets() const {
    app_->add_option("--set", arguments_->sets, "Change a scenario key; may be repeated ('quesat keys' lists them)")
        ->type_name("KEY=VALUE")
        ->allow_extra_args(false);
  }
  void threads() const {
    app_->add_option("--threads", arguments_->threads,
                     "The most threads to use; results do not depend on it [one for each core]")
        ->type_name("N")
        ->check(CLI::Range(0, 4096).description(""));
  }
  void results() const {
    app_->add_option("--out", arguments_->out, "The result folder [results/NAME for NAME.toml]")->type_name("DIR");
    app_->add_flag("--no-report", arguments_->no_report, "Write no report.html");
  }
  void scheduler() const {
    app_->add_option("--scheduler", arguments_->scheduler, "Do the runs on the Dask cluster with this scheduler")
        ->type_name("ADDRESS");
  }
  void program_file() const {
    app_->add_option("--write-program", arguments_->program_file,
                     "Also write the program for Gurobi or HiGHS, as .lp or .mps")
        ->type_name("FILE");
  }
  template <typename Enum, std::size_t Count>
  void word(const char* option, Enum& member, const EnumNames<Enum, Count>& names,
            const std::string& description) const {
    const auto take = [&member, &names, option](const std::string& word) { member = names.parse(word, option); };
    app_->add_option_function<std::string>(
            option, take, description + ": " + join(names.all(), ", ") + " [" + names.name(member) + "]")
        ->type_name("WORD");
  }

 private:
  CLI::App* app_;
  Arguments* arguments_;
};

void declare_scenario_commands(CLI::App& app, Arguments& arguments) {
  const Command run(app, arguments, "run", "Plan and simulate a scenario, and write its results", run_command);
  run.file("SCENARIO", "A TOML scenario");
  run.sets();
  run.results();
  run.threads();
  run->add_flag("--explain", arguments.explain,
                "Run again with each limit lifted in turn, and rank them by what that gains");
  run->footer("Example: quesat run paper.toml --set lightpaths.handover=exact --out results/exact");

  const Command init(app, arguments, "init", "Print a commented scenario to start from", init_command);
  init->add_option("PRESET", arguments.preset, "What to start from")
      ->type_name("")
      ->check(CLI::IsMember(preset_names()));
  init.sets();
  init->footer("Example: quesat init paper > mine.toml");

  const Command keys(app, arguments, "keys", "List every scenario key, with its default and meaning", keys_command);

  const Command check(app, arguments, "check", "Say what a scenario or an input file holds, and what is skipped",
                      check_command);
  check.file("FILE", "A scenario, study, catalogue, station list, fibre map, demand file, link list or instance");
  check
      ->add_option("--kind", arguments.kind,
                   "Read it as one of: " + join(formats::kFileKindNames.all(), ", ") + " [by content]")
      ->type_name("WORD");
  check->add_flag("--ignore-checksums", arguments.ignore_checksums, "Read TLE lines whose checksums are wrong");
  check.sets();
  check->footer("Example: quesat check starlink.tle --set 'constellation.inclination_deg=[52, 54]'");

  const Command passes(app, arguments, "passes", "Print, as CSV, when each satellite is above each station's mask",
                       passes_command);
  passes.file("SCENARIO", "A TOML scenario");
  passes.sets();
  passes.threads();
  passes->footer("Example: quesat passes paper.toml --set time.duration_s=3600 > passes.csv");
}

void declare_study_commands(CLI::App& app, Arguments& arguments) {
  const Command sweep(app, arguments, "sweep", "Do a study's runs, or the rest of them, and write their means",
                      sweep_command);
  sweep.file("STUDY", "A TOML study");
  sweep.sets();
  sweep.results();
  sweep.threads();
  sweep->add_option("--shard", arguments.shard, "Do only part I of N, from 1, and write no tables")->type_name("I/N");
  sweep.scheduler();
  sweep->footer("Example: quesat sweep examples/studies/paper-distance.toml");

  const Command design(app, arguments, "design",
                       "Find the cheapest design in a study's grid that meets its requirements", design_command);
  design.file("STUDY", "A TOML study with a table [require]");
  design.sets();
  design.results();
  design.threads();
  design.scheduler();
  design->footer("Example: quesat design examples/studies/cheapest-key.toml");

  const Command merge(app, arguments, "merge", "Write a study's tables from the runs of its shards", merge_command);
  merge.file("STUDY", "The study that the shards ran");
  merge->add_option("FOLDER", arguments.folders, "The shards' result folders, if they differ from --out")
      ->type_name("");
  merge.sets();
  merge.results();
  merge->footer("Example: quesat merge study.toml part1 part2 --out whole");
}

void declare_link_command(CLI::App& app, Arguments& arguments) {
  inspect::LinkQuestion& question = arguments.link;
  const Command link(app, arguments, "link", "Itemise the loss of a hop, a ground link or a lightpath", link_command);
  const auto number = [&](const char* option, std::optional<double>& member, const char* description) {
    link->add_option_function<double>(
            option, [&member](double value) { member = value; }, description)
        ->type_name("X");
  };
  link->add_option("SCENARIO", arguments.file, "Gives the optics, and for a lightpath the sky [the defaults]")
      ->type_name("");
  number("--hop-km", question.hop_km, "A hop between two satellites, of this length");
  number("--uplink-km", question.uplink_km, "A link up from the ground, at this range");
  number("--downlink-km", question.downlink_km, "A link down to the ground, at this range");
  number("--elevation-deg", question.elevation_deg, "Of a ground link [90]");
  number("--altitude-km", question.altitude_km, "Of a ground link's satellite, in place of the elevation");
  number("--height-m", question.height_m, "Of a ground link's station, which decides its air and its turbulence [0]");
  link->add_option("--from", question.from, "The best lightpath from this station...")->type_name("NAME");
  link->add_option("--to", question.to, "...to this one")->type_name("NAME");
  link->add_option("--at", question.at, "...at a UTC time, or seconds or hh:mm:ss from the start [0]")
      ->type_name("TIME");
  number("--aperture-m", arguments.aperture_m, "The diameter of the satellites' telescopes [optics.aperture_m]");
  number("--wavelength-nm", arguments.wavelength_nm, "[optics.wavelength_nm]");
  number("--target-loss-db", question.target_loss_db, "Also give the satellite aperture at which the total is this");
  link.sets();
  link->footer(
      "Examples:\n  quesat link --hop-km 2900 --aperture-m 0.6 --target-loss-db 1\n"
      "  quesat link paper.toml --from London --to Tokyo --at 600 --set optics.model=physical");
}

void declare_stage_commands(CLI::App& app, Arguments& arguments) {
  ProvisioningOptions& options = arguments.provisioning;
  const Command provision(app, arguments, "provision", "Stage one alone: choose lightpaths on any graph",
                          provision_command);
  provision.file("INSTANCE", "A quesat.provisioning/1 JSON file");
  provision.word("--algorithm", options.algorithm, provisioning::kAlgorithmNames, "How to choose");
  provision->add_option("--effort", options.effort, "How hard 'refined' works [1]")->type_name("X");
  provision.word("--relaxation", options.relaxation, provisioning::kRelaxationNames,
                 "What the two roundings start from");
  provision.word("--lens-count", options.lens_count, provisioning::kLensCountNames,
                 "One lens set on each satellite, or for each link end");
  provision->add_option("--threshold", options.threshold, "The least fraction that 'deterministic' rounds up [0.5]")
      ->type_name("X");
  provision->add_option("--time-limit-s", options.time_limit_s, "How long 'exact' may take [60]")->type_name("X");
  provision->add_option("--seed", options.seed, "Decides every random draw [1]")
      ->type_name("N")
      ->check(CLI::NonNegativeNumber.description(""));
  provision.program_file();
  provision.threads();
  provision->footer("Example: quesat provision examples/provisioning.json --algorithm exact");

  const Command distribute(app, arguments, "distribute", "Stage two alone: plan swaps on any graph",
                           distribute_command);
  distribute.file("INSTANCE", "A quesat.distribution/1 JSON file");
  distribute.word("--objective", arguments.objective, distribution::kObjectiveNames, "What to aim for");
  distribute.program_file();
  distribute.threads();
  distribute->footer("Example: quesat distribute examples/distribution.json --objective fair");
}

int dispatch(std::vector<std::string> words, Arguments arguments) {
  CLI::App app("Plans and simulates satellite-assisted quantum networks.", "quesat");
  app.set_version_flag("--version", "quesat " + std::string(version()), "Print the version");
  app.require_subcommand(0, 1);
  declare_scenario_commands(app, arguments);
  declare_study_commands(app, arguments);
  declare_link_command(app, arguments);
  declare_stage_commands(app, arguments);
  app.footer(
      "To begin:\n  quesat init paper > paper.toml\n  quesat run paper.toml\n\nExit status: 0 done, 2 bad input or "
      "usage, 1 anything else.");
  try {
    std::ranges::reverse(words);  // as CLI11 wants them
    app.parse(words);
  } catch (const CLI::ParseError& error) {
    return app.exit(error) == 0 ? 0 : kBadInput;
  }
  if (!app.get_subcommands().empty()) return 0;
  std::cerr << app.help();
  return kBadInput;
}

}  // namespace

int run_program(std::vector<std::string> words, RemoteRunner remote_runner) {
  try {
    clean_up_on_signals();
    return dispatch(std::move(words), {.remote_runner = std::move(remote_runner)});
  } catch (const InputError& error) {
    complain(error.what());
    return kBadInput;
  } catch (const std::bad_alloc&) {
    complain("out of memory");
  } catch (const std::exception& error) {
    complain(error.what());
  }
  return kFailed;
}

}  // namespace quesat::cli
