#include "study/run_warnings.h"

#include <fmt/core.h>

#include <algorithm>

#include "core/text.h"
#include "study/metrics.h"

namespace quesat::study {
namespace {

constexpr std::size_t kMostWarningsShown = 20;

/// Warnings that differ only in their figures are of one kind, for which the first stands.
std::string without_figures(std::string text) {
  std::erase_if(text, [](char letter) { return (letter >= '0' && letter <= '9') || letter == '.'; });
  return text;
}

}  // namespace

void RunWarnings::add(const formats::Value& record) {
  for (const formats::Value& warning : list_in(record, "warnings")) {
    const auto* text = warning.get<std::string>();
    if (text == nullptr) continue;
    const auto known =
        std::ranges::find(counts_, without_figures(*text), [](const auto& one) { return without_figures(one.first); });
    if (known != counts_.end()) {
      ++known->second;
      if (known->first != *text) with_other_figures_.insert(known->first);
    } else if (counts_.size() <= kMostWarningsShown) {
      counts_.emplace_back(*text, 1);
    }
  }
}

std::vector<std::string> RunWarnings::lines() const {
  std::vector<std::string> lines;
  for (const auto& [text, runs] : counts_)
    lines.push_back(fmt::format("in {}: {}{}", count_of(runs, "run"), text,
                                with_other_figures_.contains(text) ? " (the figures differ by run)" : ""));
  if (lines.size() > kMostWarningsShown) lines.back() = "there are more warnings, in the records under runs/";
  return lines;
}

}  // namespace quesat::study
