#pragma once

#include <set>
#include <string>
#include <vector>

#include "formats/text/value.h"

namespace quesat::study {

/// The first few of many runs' warnings, each with how many runs gave it.
class RunWarnings {
 public:
  void add(const formats::Value& record);
  [[nodiscard]] std::vector<std::string> lines() const;

 private:
  std::vector<std::pair<std::string, int>> counts_;
  std::set<std::string> with_other_figures_;
};

}  // namespace quesat::study
