#pragma once

#include <chrono>
#include <span>
#include <string>
#include <string_view>

namespace quesat::cli {

/// To standard output. Throws a std::system_error if that fails.
void print(std::string_view text);
/// To standard error, as one line.
void complain(std::string_view message);
void warn(std::span<const std::string> warnings);

/// From now on Ctrl-C, a hang-up or a request to end removes unfinished results before it ends the program. Must be
/// called before any thread starts.
void clean_up_on_signals();

/// Draws on standard error if that is a terminal, and wipes itself at the end.
class ProgressBar {
 public:
  ProgressBar();
  ~ProgressBar();
  ProgressBar(const ProgressBar&) = delete;
  ProgressBar& operator=(const ProgressBar&) = delete;

  void show(double share_done);

 private:
  bool visible_;
  int percent_shown_ = -1;
  std::chrono::steady_clock::time_point began_ = std::chrono::steady_clock::now();
};

}  // namespace quesat::cli
