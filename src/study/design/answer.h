#pragma once

#include <span>
#include <string>
#include <vector>

#include "study/design/brief.h"
#include "study/design/search.h"
#include "study/design/trial.h"

namespace quesat::study {

/// What a finished search found, as documents and sentences. Some design must have a score, and all must outlive it.
class Answer {
 public:
  struct Notes {
    std::size_t search_runs = 0;
    std::size_t check_runs = 0;
    /// Of the winner at other start times, if its own check was not.
    std::optional<Check> shifted_check;
    /// Whom its users must trust.
    std::string trust;
    std::vector<std::string> warnings;
  };

  Answer(const Study& study, const Brief& brief, const Search& search, std::span<const Trial> trials, Notes notes);

  /// The members of design.json.
  [[nodiscard]] formats::Value::Table facts() const;
  [[nodiscard]] std::string designs_csv() const;
  /// What web/src/data.ts calls DesignData.
  [[nodiscard]] formats::Value page_data() const;
  [[nodiscard]] std::string describe() const;
  [[nodiscard]] const std::vector<std::string>& warnings() const { return notes_.warnings; }

 private:
  [[nodiscard]] formats::Value::Table record_of(const Trial& trial) const;
  [[nodiscard]] std::string sentence() const;
  /// "exhaustive", "monotone" or "none", and a sentence that says so.
  [[nodiscard]] std::pair<std::string, std::string> proof() const;
  /// The designs tried that no cheaper one matches in every required metric, the cheapest first.
  [[nodiscard]] std::vector<const Trial*> front() const;
  /// How often it passed on fresh draws, its spread and its margin.
  [[nodiscard]] std::string assurance() const;
  [[nodiscard]] formats::Value::Table leader_record() const;

  const Study* study_;
  const Brief* brief_;
  const Search* search_;
  std::span<const Trial> trials_;
  /// The best, or else the nearest.
  const Trial* leader_;
  std::ptrdiff_t failed_;
  Notes notes_;
};

}  // namespace quesat::study
