#pragma once

#include <filesystem>
#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <string>

#include "engine/own_stages.h"
#include "formats/text/value.h"
#include "study/study.h"
#include "world/world.h"

namespace quesat::study {

/// Of all the code that can change a result. The build works it out.
const char* model_digest();

/// One run with all that it needs, so that any machine can do it.
struct Task {
  /// A digest of all the rest and of the model. A change to any of them makes another task.
  std::string id;
  std::string scenario;
  /// By the names that the scenario gives them.
  std::map<std::string, std::shared_ptr<const std::string>> files;
  std::map<std::string, std::string> file_digests;
  std::optional<double> series_s;
  /// The name of the caller's own algorithm that the run uses, if any.
  std::string algorithm;
};

/// Makes a study's tasks, reading each input file once. One object serves one thread at a time.
class TaskMaker {
 public:
  /// The study must outlive it.
  explicit TaskMaker(const Study& study) : study_(&study) {}

  /// Throws an InputError if a file cannot be read.
  Task make(const RunPosition& position, const Draw& draw);

 private:
  struct Input {
    std::shared_ptr<const std::string> bytes;
    std::string digest;
  };

  const Study* study_;
  std::map<std::filesystem::path, Input> inputs_;
};

/// The task's scenario and input files, as a run sees them.
world::World world_of(const Task& task);

/// Does the run, and returns its `quesat.run/1` record as JSON. If the run fails, the record has its "error".
/// `on_progress` may throw to stop it, and that is passed on.
std::string execute(const Task& task, const std::function<void(double)>& on_progress = {},
                    const engine::OwnStages& own = {});

/// The record of a run that could not be done.
std::string failure_record(const Task& task, const std::string& error);

}  // namespace quesat::study
