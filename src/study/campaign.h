#pragma once

#include <filesystem>
#include <functional>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "study/run_store.h"
#include "study/task.h"

namespace quesat::study {

struct CampaignResult {
  /// The index of the result folder.
  std::string json;
  /// For a person.
  std::string text;
  /// Runs whose failure leaves the result incomplete.
  int failed = 0;
  std::vector<std::string> warnings;
};

/// A study's runs on their way into a result folder. They may be done here, or anywhere that a Task can go: the caller
/// does and saves `next_runs` until there are none, and then calls `finish`.
class Campaign {
 public:
  Campaign(Study study, std::filesystem::path folder, bool with_report);
  Campaign(const Campaign&) = delete;
  Campaign& operator=(const Campaign&) = delete;
  virtual ~Campaign() = default;

  [[nodiscard]] const Study& study() const { return study_; }
  /// Runs that have no result yet, and can be done side by side.
  virtual std::vector<std::size_t> next_runs() = 0;
  /// The share of the whole that is done, when `share` of the last `next_runs` is.
  [[nodiscard]] virtual double progress(double share) const { return share; }
  /// Writes the tables and the report.
  [[nodiscard]] virtual CampaignResult finish() = 0;

  Task task(std::size_t run) { return tasks_.make(runs_[run].position, runs_[run].draw); }
  void save(std::size_t run, const std::string& record) const { store_.save(runs_[run].id, record); }
  /// Does the runs on all threads, and saves each as it ends.
  void execute_all(std::span<const std::size_t> runs, int threads, const std::function<void(double)>& on_progress);

 protected:
  /// Returns its number. Throws an InputError if an input file cannot be read.
  std::size_t add_run(const RunPosition& position, const Draw& draw);
  [[nodiscard]] const std::string& id_of(std::size_t run) const { return runs_[run].id; }
  /// Those with no result; of several that are the same task, the first.
  std::vector<std::size_t> undone(std::span<const std::size_t> runs);

  Study study_;
  std::filesystem::path folder_;
  bool with_report_;
  RunStore store_;
  std::vector<std::string> warnings_;

 private:
  struct Run {
    RunPosition position;
    Draw draw;
    std::string id;
  };

  TaskMaker tasks_;
  std::vector<Run> runs_;
  bool has_looked_for_other_builds_ = false;
};

}  // namespace quesat::study
