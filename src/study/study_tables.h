#pragma once

#include <optional>
#include <string>
#include <vector>

#include "formats/text/value.h"
#include "study/effects.h"
#include "study/estimate.h"
#include "study/run_warnings.h"
#include "study/study.h"
#include "study/uncertainties.h"

namespace quesat::study {

/// A study's tables, from the record of each of its runs in order.
class StudyTables {
 public:
  /// The study must outlive it. `warnings` are of the sweep itself.
  StudyTables(const Study& study, std::vector<std::string> warnings);

  void add(const std::string& id, const formats::Value& record);

  [[nodiscard]] const std::string& runs_csv() const { return runs_csv_; }
  [[nodiscard]] std::string means_csv() const;
  [[nodiscard]] std::string series_csv() const;
  [[nodiscard]] const std::string& pair_means_csv() const { return pair_means_csv_; }
  /// The first few, each with its run.
  [[nodiscard]] const std::vector<std::string>& failures() const { return failures_; }

  [[nodiscard]] std::vector<std::string> warnings() const;
  [[nodiscard]] int failed() const { return failed_; }
  /// The members that `study.json` and the report share.
  [[nodiscard]] formats::Value::Table facts() const;
  /// What web/src/data.ts calls StudyData.
  [[nodiscard]] formats::Value page_data() const;
  /// The main metrics, for a terminal.
  [[nodiscard]] std::string describe() const;

 private:
  /// By seed; nothing for a run that failed or has no such value.
  using Samples = std::vector<std::optional<double>>;
  struct Mean {
    std::size_t first_run = 0;
    std::string metric;
    std::optional<double> time_s;
    int runs = 0;
    Estimate value;
    /// From the first variant, over the seeds that both have.
    std::optional<Estimate> change;
  };

  void add_pair_means();
  [[nodiscard]] std::vector<Effect> effects() const;
  [[nodiscard]] formats::Value series_for_page() const;
  void close_group();
  [[nodiscard]] std::string trust() const;

  [[nodiscard]] std::string header_start() const;
  [[nodiscard]] formats::Value record_of(const Mean& mean) const;

  const Study* study_;
  std::size_t added_ = 0;
  /// The records of one variant and point so far.
  std::vector<formats::Value> group_;
  /// The first variant's samples, by point and then metric.
  std::vector<Samples> reference_;
  std::string runs_csv_;
  std::vector<Mean> means_;
  std::vector<Mean> series_;
  std::vector<std::string> failures_;
  std::vector<std::string> own_warnings_;
  RunWarnings run_warnings_;
  std::string pair_means_csv_;
  /// The first of its rows, for the page.
  formats::Value::List pair_rows_;
  int failed_ = 0;
  bool asks_for_key_;
  Uncertainties uncertainties_;
  /// Whom its runs' users must trust; each only once.
  std::vector<std::string> trusts_;
};

}  // namespace quesat::study
