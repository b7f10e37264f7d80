#include "study/task.h"

#include <boost/uuid/name_generator_sha1.hpp>
#include <boost/uuid/uuid_io.hpp>
#include <cmath>
#include <exception>

#include "core/fail.h"
#include "core/stop.h"
#include "engine/simulate.h"
#include "engine/slot_bins.h"
#include "formats/text/json.h"
#include "settings/settings_file.h"
#include "study/metrics.h"

namespace quesat::study {
namespace {

std::string digest_of(const std::string& bytes) {
  return to_string(boost::uuids::name_generator_sha1(boost::uuids::ns::oid())(bytes));
}

std::string record_of(const Task& task, formats::Value::Table outcome) {
  outcome.insert(outcome.begin(), {{"format", "quesat.run/1"}, {"id", task.id}, {"model", model_digest()}});
  outcome.emplace_back("scenario", task.scenario);
  return formats::to_json(outcome);
}

/// That of the pair that asks for most; empty if any pair got an ebit, or a key from trusted satellites.
std::string reason_for_nothing(const Summary& summary) {
  if (summary.delivered_per_slot > 0 || summary.finite_key_bits > 0) return "";
  const PairSummary pair = std::ranges::max(summary.pairs, {}, &PairSummary::asked_per_slot);
  return fmt::format("{} – {}: {}", pair.from, pair.to, pair.reason);
}

formats::Value::Table outcome_of(const Task& task, const std::function<void(double)>& on_progress,
                                 const engine::OwnStages& own) {
  constexpr int kMostBins = 10000;
  world::World world = world_of(task);
  engine::admit(own, world);
  engine::SlotBins bins(task.series_s ? std::max(1, world.clock.slot_from(*task.series_s)) : world.clock.slots);
  if (world.clock.slots / bins.slots_per_bin() > kMostBins)
    reject("series_s", "this makes more than {} bins", kMostBins);
  const Summary summary = engine::simulate(world, {&bins}, on_progress, own, engine::Trials::if_all_get_nothing);

  formats::Value::List series;
  for (const engine::SlotMeans& bin : task.series_s ? bins.means() : std::vector<engine::SlotMeans>()) {
    series.emplace_back(
        formats::Value::Table{{"time_s", world.clock.seconds(static_cast<int>(series.size()) * bins.slots_per_bin())},
                              {"throughput", bin.delivered / static_cast<double>(summary.pairs.size())},
                              {"satisfaction", bin.satisfaction}});
  }
  return {{"metrics", metrics_of(summary)},
          {"pairs", pair_metrics_of(summary)},
          {"series", series},
          {"warnings", formats::list_of(summary.warnings)},
          {"trust", summary.key_ledger ? "the satellites, and any stations that relay key" : "only their own stations"},
          {"reason", reason_for_nothing(summary)}};
}

}  // namespace

world::World world_of(const Task& task) {
  Settings settings = settings::read_settings({"scenario", task.scenario}, {});
  // Lines of a text that the user never wrote.
  for (auto& [key, place] : settings.places) place = within(settings.source, key);
  world::InputFiles files;
  for (const auto& [name, bytes] : task.files) files[name] = *bytes;
  return world::build_world(settings, std::move(files));
}

Task TaskMaker::make(const RunPosition& position, const Draw& draw) {
  Settings settings = study_->settings(position, draw);
  const Variant& variant = study_->variants[position.variant];
  Task task{.series_s = study_->series_s, .algorithm = variant.algorithm_version.empty() ? "" : variant.name};
  std::string identity = fmt::format("{}\n{}\n{}\n{}\n", model_digest(), task.series_s.value_or(0), task.algorithm,
                                     variant.algorithm_version);
  for (const auto& [path, role] : settings::file_settings(settings)) {
    if (!inputs_.contains(*path)) {
      const auto bytes = std::make_shared<const std::string>(formats::read_bytes(*path));
      inputs_[*path] = {bytes, digest_of(*bytes)};
    }
    const Input& input = inputs_[*path];
    *path = fmt::format("{}/{}{}", role, path->filename().string(), path->has_extension() ? "" : ".txt");
    task.files[path->string()] = input.bytes;
    identity += task.file_digests[path->string()] = input.digest;
  }
  task.scenario = settings::write_settings(settings, settings::Comments::none);
  task.id = digest_of(identity + task.scenario);
  return task;
}

std::string failure_record(const Task& task, const std::string& error) { return record_of(task, {{"error", error}}); }

std::string execute(const Task& task, const std::function<void(double)>& on_progress, const engine::OwnStages& own) {
  bool stopped = false;
  try {
    return record_of(task, outcome_of(
                               task,
                               [&](double share) {
                                 stopped = true;
                                 if (on_progress) on_progress(share);
                                 stopped = false;
                               },
                               own));
  } catch (const std::exception& error) {
    if (stopped || stop_is_requested()) throw;
    return failure_record(task, error.what());
  }
}

}  // namespace quesat::study
