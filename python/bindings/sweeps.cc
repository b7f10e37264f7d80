#include <memory>

#include "bindings.h"
#include "core/parallel.h"
#include "study/design/design.h"
#include "study/estimate.h"
#include "study/sweep.h"

namespace quesat::python {
namespace {

using Assignments = std::vector<std::pair<std::string, std::string>>;

/// A study's file; or with no file, its text.
using StudySource = std::pair<std::filesystem::path, std::string>;

/// `algorithms` are names and versions. Each becomes a variant, after the study's own.
study::Study open_study(const StudySource& source, const Assignments& assignments, const Assignments& algorithms) {
  std::vector<settings::Change> changes;
  for (const auto& [key, value] : assignments) changes.push_back(settings::parse_change(key, value, ""));
  study::Study study = source.first.empty() ? study::read_study({"study", source.second}, {}, changes)
                                            : study::load_study(source.first, changes);
  for (const auto& [name, version] : algorithms) {
    const auto named = std::ranges::find(study.variants, name, &study::Variant::name);
    (named == study.variants.end() ? study.variants.emplace_back(study::Variant{name}) : *named).algorithm_version =
        version;
  }
  return study;
}

template <typename Kind>
void open_campaign(Kind* campaign, const StudySource& source, const Assignments& assignments,
                   const Assignments& algorithms, const std::filesystem::path& out, bool report) {
  new (campaign) Kind(open_study(source, assignments, algorithms), out, report);
}

void execute_here(study::Campaign& campaign, const std::vector<std::size_t>& runs, int threads,
                  const std::function<void(double)>& on_progress, const std::stop_source& stop) {
  with_threads(
      threads, [&] { campaign.execute_all(runs, threads, on_progress); }, stop.get_token());
}

void make_task(study::Task* task, const std::string& id, const std::string& scenario,
               const std::map<std::string, nb::bytes>& files, std::optional<double> series_s) {
  new (task) study::Task{.id = id, .scenario = scenario, .series_s = series_s};
  for (const auto& [name, bytes] : files)
    task->files[name] = std::make_shared<const std::string>(bytes.c_str(), bytes.size());
}

std::string execute_task(const study::Task& task, int threads, const JsonFunction& provision,
                         const JsonFunction& distribute, const std::optional<std::string>& access,
                         const std::stop_source& stop) {
  std::string record;
  with_threads(
      threads,
      [&] {
        record =
            study::execute(task, {}, {lightpath_chooser(provision), swap_planner(distribute), read_access(access)});
      },
      stop.get_token());
  return record;
}

std::tuple<double, std::optional<double>, std::optional<double>> interval_of(const std::vector<double>& samples) {
  const study::Estimate found = study::estimate(samples);
  return {found.mean, found.low, found.high};
}

}  // namespace

void bind_sweeps(nb::module_& module) {
  nb::class_<study::Task>(module, "Task")
      .def("__init__", make_task, nb::arg(), nb::arg(), nb::arg(), nb::arg().none())
      .def("execute", execute_task, nb::arg(), nb::arg().none(), nb::arg().none(), nb::arg().none(), nb::arg(),
           WithoutGil())
      .def_ro("algorithm", &study::Task::algorithm)
      .def_ro("id", &study::Task::id)
      .def_ro("scenario", &study::Task::scenario)
      .def_ro("series_s", &study::Task::series_s)
      .def_ro("file_digests", &study::Task::file_digests)
      .def("file",
           [](const study::Task& task, const std::string& name) {
             return nb::bytes(task.files.at(name)->data(), task.files.at(name)->size());
           })
      .def("failure_record", &study::failure_record);
  nb::class_<study::Campaign>(module, "Campaign")
      .def("next_runs", &study::Campaign::next_runs, WithoutGil())
      .def("progress", &study::Campaign::progress)
      .def("task", &study::Campaign::task)
      .def("save", &study::Campaign::save)
      .def("execute", execute_here, nb::arg(), nb::arg(), nb::arg().none(), nb::arg(), WithoutGil())
      .def(
          "finish", [](study::Campaign& campaign) { return campaign.finish().json; }, WithoutGil());
  nb::class_<study::Sweep, study::Campaign>(module, "Sweep").def("__init__", open_campaign<study::Sweep>);
  nb::class_<study::Design, study::Campaign>(module, "Design").def("__init__", open_campaign<study::Design>);
  module.def("interval", interval_of);
}

}  // namespace quesat::python
