#include "core/parallel.h"

#include <oneapi/tbb/info.h>
#include <oneapi/tbb/parallel_for.h>
#include <oneapi/tbb/parallel_pipeline.h>
#include <oneapi/tbb/task_arena.h>

#include <algorithm>
#include <utility>

#include "quesat/error.h"

namespace quesat {
namespace {

/// Of the work that this thread is doing. Each task takes it over from the thread that made the task.
thread_local const std::stop_token* current_stop = nullptr;

class StopScope {
 public:
  explicit StopScope(const std::stop_token* stop) : outer_(std::exchange(current_stop, stop)) {}
  ~StopScope() { current_stop = outer_; }
  StopScope(const StopScope&) = delete;
  StopScope& operator=(const StopScope&) = delete;

 private:
  const std::stop_token* outer_;
};

template <typename Work>
auto under_current_stop(Work work) {
  return [work, stop = current_stop](auto&&... arguments) {
    const StopScope scope(stop);
    check_for_stop();
    return work(arguments...);
  };
}

}  // namespace

bool stop_is_requested() { return current_stop != nullptr && current_stop->stop_requested(); }

void check_for_stop() {
  if (stop_is_requested()) throw Stopped();
}

void parallel_for(std::size_t count, const std::function<void(std::size_t)>& work) {
  if (count == 1) {
    work(0);
  } else {
    // A context of its own: a loop that a failure elsewhere had cancelled would return with its work half done.
    tbb::task_group_context context(tbb::task_group_context::isolated);
    tbb::parallel_for(std::size_t{0}, count, under_current_stop(std::cref(work)), context);
  }
}

void parallel_chunks(std::size_t count, std::size_t chunk, const std::function<void(std::size_t, std::size_t)>& work) {
  parallel_for((count + chunk - 1) / chunk,
               [&](std::size_t index) { work(index * chunk, std::min(count, (index + 1) * chunk)); });
}

void run_pipeline(const std::function<PipelineJob()>& next) {
  const auto take = [&](tbb::flow_control& control) {
    PipelineJob job = next();
    if (!job) control.stop();
    return job;
  };
  const auto work = [](const PipelineJob& job) { return job(); };
  const auto finish = [](const PipelineResult& result) { result(); };
  tbb::parallel_pipeline(
      4 * static_cast<std::size_t>(tbb::this_task_arena::max_concurrency()),
      tbb::make_filter<void, PipelineJob>(tbb::filter_mode::serial_in_order, under_current_stop(take)) &
          tbb::make_filter<PipelineJob, PipelineResult>(tbb::filter_mode::parallel, under_current_stop(work)) &
          tbb::make_filter<PipelineResult, void>(tbb::filter_mode::serial_in_order, under_current_stop(finish)));
}

int thread_count(int threads) {
  const int cores = tbb::info::default_concurrency();
  return threads > 0 ? std::min(threads, cores) : cores;
}

void with_threads(int threads, const std::function<void()>& work, const std::stop_token& stop) {
  const StopScope scope(stop.stop_possible() ? &stop : current_stop);
  tbb::task_arena arena(thread_count(threads));
  arena.execute(under_current_stop(std::cref(work)));
}

}  // namespace quesat
