#include "output/tables.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <functional>

namespace quesat::output {
namespace {

constexpr const char* kTimeSeries = "timeseries.csv";
constexpr const char* kLightpaths = "lightpaths.csv";

}  // namespace

double seconds_at(const network::Clock& clock, int slot) { return std::round(clock.seconds(slot) * 1e6) / 1e6; }

std::optional<std::string> series_size_warning(const network::Clock& clock, std::optional<double> series_step_s) {
  // A mean has more digits than a count.
  const double slots_per_row = std::max(1.0, series_step_s.value_or(0) / clock.slot_s);
  const double megabytes = clock.slots / slots_per_row * (slots_per_row > 1 ? 80 : 50) / 1e6;
  if (megabytes <= 100) return std::nullopt;
  return fmt::format("{} will take about {:.0f} MB; set time.series_step_s, say to 3600, for fewer rows", kTimeSeries,
                     megabytes);
}

std::vector<std::string> TableWriter::file_names() {
  return {kTimeSeries, kPairsFile, kPairPeriodsFile, kLightpaths, kStationsFile};
}

TableWriter::TableWriter(const network::Clock& clock, const world::Ground& ground,
                         const orbit::Constellation& constellation, std::span<const network::StationPair> pairs,
                         double source_rate, std::optional<double> series_step_s, const ResultFolder& folder)
    : clock_(clock),
      ground_(&ground),
      constellation_(&constellation),
      ends_(pairs),
      source_rate_(source_rate),
      series_step_s_(series_step_s),
      time_series_(folder.draft(kTimeSeries)),
      lightpaths_(folder.draft(kLightpaths)),
      pair_periods_(folder.draft(kPairPeriodsFile)) {
  time_series_.write_row("slot", "time_s", "asked_per_slot", "planned_per_slot", "delivered_per_slot", "satisfaction",
                         "lightpaths", "stored");
  lightpaths_.write_row("from", "to", "start_s", "lit_from_s", "end_s", "survival", "rate_per_slot", "time_dark_s",
                        "satellites");
  pair_periods_.write_row("from", "to", "start_s", "end_s", "asked_per_slot", "planned_per_slot", "delivered_per_slot");
}

void TableWriter::on_slot(const engine::SlotOutcome& outcome) {
  if (!series_step_s_) {
    time_series_.write_row(outcome.slot, seconds_at(clock_, outcome.slot), outcome.asked, outcome.planned,
                           outcome.delivered, outcome.satisfaction, outcome.lightpaths, outcome.stored);
    return;
  }
  if (outcome.slot >= step_.end) step_ = clock_.period_of(outcome.slot, *series_step_s_);
  const std::array values{outcome.asked,
                          outcome.planned,
                          static_cast<double>(outcome.delivered),
                          outcome.satisfaction,
                          static_cast<double>(outcome.lightpaths),
                          static_cast<double>(outcome.stored)};
  std::ranges::transform(sums_, values, sums_.begin(), std::plus());
  if (outcome.slot + 1 < step_.end) return;
  const auto mean = [&](std::size_t column) { return sums_[column] / length(step_); };
  time_series_.write_row(step_.start, seconds_at(clock_, step_.start), mean(0), mean(1), mean(2), mean(3), mean(4),
                         mean(5));
  sums_ = {};
}

void TableWriter::on_lightpath(const planning::Lightpath& lightpath) {
  std::string satellites;
  for (const SatelliteId satellite : lightpath.satellites)
    satellites.append(satellites.empty() ? "" : " ").append(constellation_->name(satellite));
  int dark_slots = lightpath.slots.end - lightpath.lit_from;
  for (const SlotSpan slots : lightpath.lit) dark_slots -= length(slots);

  lightpaths_.write_row(name(lightpath.stations.first), name(lightpath.stations.second),
                        seconds_at(clock_, lightpath.slots.start), seconds_at(clock_, lightpath.lit_from),
                        seconds_at(clock_, lightpath.slots.end), lightpath.survival, lightpath.survival * source_rate_,
                        seconds_at(clock_, dark_slots), satellites);
}

void TableWriter::on_pair_period(const engine::PairOutcome& outcome) {
  const auto [from, to] = ends_[outcome.pair];
  const double slots = length(outcome.slots);
  pair_periods_.write_row(name(from), name(to), seconds_at(clock_, outcome.slots.start),
                          seconds_at(clock_, outcome.slots.end), outcome.asked / slots, outcome.planned / slots,
                          static_cast<double>(outcome.delivered) / slots);
}

void TableWriter::finish() {
  for (formats::CsvFile* file : {&time_series_, &lightpaths_, &pair_periods_}) file->close();
}

void write_summary_tables(const Summary& summary, const world::Ground& ground, const ResultFolder& folder) {
  formats::CsvFile pairs(folder.draft(kPairsFile));
  formats::CsvFile stations(folder.draft(kStationsFile));
  pairs.write_row("from", "to", "asked_per_slot", "planned_per_slot", "delivered_per_slot", "fibre_alone_per_slot",
                  "satisfaction", "served_share", "fidelity", "key_bits_per_slot", "limited_by", "reason",
                  "finite_key_bits", "planned_fidelity", "cause");
  for (const PairSummary& pair : summary.pairs) {
    pairs.write_row(pair.from, pair.to, pair.asked_per_slot, pair.planned_per_slot, pair.delivered_per_slot,
                    pair.fibre_alone_per_slot, pair.satisfaction, pair.served_share, pair.fidelity,
                    pair.key_bits_per_slot, pair.limited_by, pair.reason, pair.finite_key_bits, pair.planned_fidelity,
                    pair.cause);
  }
  stations.write_row("name", "latitude_deg", "longitude_deg", "height_m", "telescope", "swap_success", "handovers",
                     "time_without_satellite_s", "time_closed_by_daylight_s", "time_under_cloud_s");
  auto tally = summary.stations.begin();
  for (StationId index{0}; index < std::ssize(ground.stations); ++index) {
    const network::GroundStation& station = ground.stations[index];
    const auto coordinate = [&](double orbit::Place::*member) {
      return station.place ? std::optional((*station.place).*member) : std::nullopt;
    };
    const StationSummary* sky = station.telescope ? &*tally++ : nullptr;
    const auto of_sky = [&](auto member) { return sky != nullptr ? std::optional(sky->*member) : std::nullopt; };
    stations.write_row(station.name, coordinate(&orbit::Place::latitude_deg), coordinate(&orbit::Place::longitude_deg),
                       coordinate(&orbit::Place::height_m), station.telescope ? "true" : "false",
                       ground.swap_success[index], of_sky(&StationSummary::handovers),
                       of_sky(&StationSummary::time_without_satellite_s),
                       of_sky(&StationSummary::time_closed_by_daylight_s), of_sky(&StationSummary::time_under_cloud_s));
  }
  pairs.close();
  stations.close();
}

}  // namespace quesat::output
