#pragma once

#include <array>
#include <optional>
#include <string>
#include <vector>

#include "engine/observer.h"
#include "formats/text/csv_writer.h"
#include "output/result_folder.h"
#include "quesat/summary.h"
#include "world/ground.h"

namespace quesat::output {

/// When a slot starts, to the microsecond, so that three slots of 0.1 s show as 0.3.
double seconds_at(const network::Clock& clock, int slot);

/// What to say before a time series of over 100 MB is written.
std::optional<std::string> series_size_warning(const network::Clock& clock, std::optional<double> series_step_s);

inline constexpr const char* kPairPeriodsFile = "pair_periods.csv";
inline constexpr const char* kPairsFile = "pairs.csv";
inline constexpr const char* kStationsFile = "stations.csv";

/// Those of the pairs and the stations, which every run has.
void write_summary_tables(const Summary& summary, const world::Ground& ground, const ResultFolder& folder);

/// Writes a run's CSV tables as its results come.
class TableWriter : public engine::Observer {
 public:
  static std::vector<std::string> file_names();

  /// All must outlive it.
  TableWriter(const network::Clock& clock, const world::Ground& ground, const orbit::Constellation& constellation,
              std::span<const network::StationPair> pairs, double source_rate, std::optional<double> series_step_s,
              const ResultFolder& folder);

  void on_lightpath(const planning::Lightpath& lightpath) override;
  void on_slot(const engine::SlotOutcome& outcome) override;
  void on_pair_period(const engine::PairOutcome& outcome) override;
  void finish();

 private:
  [[nodiscard]] const std::string& name(StationId station) const { return ground_->stations[station].name; }

  network::Clock clock_;
  const world::Ground* ground_;
  const orbit::Constellation* constellation_;
  std::span<const network::StationPair> ends_;
  double source_rate_;
  std::optional<double> series_step_s_;
  /// The row of the time series that is being gathered: its slots, and their sums.
  SlotSpan step_;
  std::array<double, 6> sums_{};
  formats::CsvFile time_series_;
  formats::CsvFile lightpaths_;
  formats::CsvFile pair_periods_;
};

}  // namespace quesat::output
