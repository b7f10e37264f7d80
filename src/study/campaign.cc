#include "study/campaign.h"

#include <algorithm>
#include <mutex>
#include <set>
#include <utility>

#include "core/parallel.h"

namespace quesat::study {

Campaign::Campaign(Study study, std::filesystem::path folder, bool with_report)
    : study_(std::move(study)),
      folder_(std::move(folder)),
      with_report_(with_report),
      store_(folder_),
      tasks_(study_) {}

std::size_t Campaign::add_run(const RunPosition& position, const Draw& draw) {
  runs_.push_back({position, draw, tasks_.make(position, draw).id});
  return runs_.size() - 1;
}

std::vector<std::size_t> Campaign::undone(std::span<const std::size_t> runs) {
  std::vector<std::size_t> left;
  std::set<std::string_view> seen;
  for (const std::size_t run : runs) {
    if (seen.insert(id_of(run)).second && !store_.has_result(id_of(run))) left.push_back(run);
  }
  if (!left.empty() && !std::exchange(has_looked_for_other_builds_, true)) {
    if (const auto note = store_.note_of_other_builds()) warnings_.push_back(*note);
  }
  return left;
}

void Campaign::execute_all(std::span<const std::size_t> runs, int threads,
                           const std::function<void(double)>& on_progress) {
  const int available = thread_count(threads);
  const auto workers = static_cast<int>(std::min<std::size_t>(available, runs.size()));
  std::mutex mutex;
  std::size_t next = 0;
  double done = 0;
  const auto work = [&] {
    for (std::unique_lock lock(mutex); next < runs.size(); lock.lock()) {
      const std::size_t run = runs[next++];
      const Task job = task(run);
      lock.unlock();
      double reported = 0;
      const auto report = [&](double share) {
        const std::scoped_lock guard(mutex);
        done += share - std::exchange(reported, share);
        if (on_progress) on_progress(std::min(1.0, done / static_cast<double>(runs.size())));
      };
      with_threads(available / workers, [&] { save(run, execute(job, report)); });
      report(1);
    }
  };
  const auto work_or_stop_the_others = [&](std::size_t /*worker*/) {
    try {
      work();
    } catch (...) {
      const std::scoped_lock guard(mutex);
      next = runs.size();
      throw;
    }
  };
  with_threads(workers, [&] { parallel_for(workers, work_or_stop_the_others); });
}

}  // namespace quesat::study
