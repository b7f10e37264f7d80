#include "quesat/run.h"

#include <algorithm>
#include <chrono>

#include "api/scenario_settings.h"
#include "core/parallel.h"
#include "engine/explain.h"
#include "engine/simulate.h"
#include "output/run_folder.h"
#include "output/tables.h"

namespace quesat {

Summary run(const Scenario& scenario, const RunOptions& options) {
  const auto began = std::chrono::steady_clock::now();
  const auto elapsed_s = [&] {
    return std::chrono::duration<double>(std::chrono::steady_clock::now() - began).count();
  };
  const engine::OwnStages own{options.provision, options.distribute, options.access};
  Summary summary;
  const auto work = [&] {
    world::World world = world::build_world(settings_of(scenario));
    if (!options.out.empty() && (own.provision || own.distribute || own.access))
      world.inputs.warn(
          {"a stage was planned by the caller's own function, so the scenario alone reruns to another result"});
    engine::admit(own, world);
    if (const auto size = output::series_size_warning(world.clock, world.settings.time.series_step_s);
        size && !options.out.empty() && !world.settings.is_trusted())
      world.inputs.warn({*size});
    if (options.on_warning) std::ranges::for_each(world.inputs.warnings, options.on_warning);
    const auto runner = [&](const engine::Observers& observers) {
      return options.explain ? engine::simulate_and_explain(world, observers, options.on_progress, own)
                             : engine::simulate(world, observers, options.on_progress, own);
    };
    if (options.out.empty()) {
      summary = runner({});
      summary.elapsed_s = elapsed_s();
    } else {
      summary = output::run_into_folder(world, options.out, options.report, runner, elapsed_s);
    }
  };
  with_threads(options.threads, work, options.stop);
  return summary;
}

}  // namespace quesat
