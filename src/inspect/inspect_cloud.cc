#include <fmt/core.h>

#include <algorithm>
#include <numeric>

#include "core/text.h"
#include "formats/ground/cloud_timeline.h"
#include "formats/text/text_table.h"
#include "inspect/inspection.h"

namespace quesat::inspect {
namespace {

using Described = std::pair<formats::Value::Table, std::vector<std::string>>;

Described describe_months(const formats::CloudSeries& series) {
  const double mean = std::accumulate(series.by_month.begin(), series.by_month.end(), 0.0) / 12;
  return {{{"rows", 12}, {"mean_cover", mean}, {"cloudy_share", mean}, {"by_month", formats::list_of(series.by_month)}},
          {"12", "January", "December", "none", formats::percent(mean), formats::percent(mean)}};
}

Described describe_rows(const formats::CloudSeries& series, const formats::CloudTimeline& timeline,
                        double cloudy_cover) {
  double mean = 0;
  for (const formats::CloudRecord& record : series.records) mean += record.cover;
  mean /= static_cast<double>(series.records.size());
  const auto span = timeline.span();
  const auto gaps = timeline.gaps();
  const auto cloudy = timeline.cloudy(cloudy_cover);
  const double gap_s = formats::seconds_in(gaps, span);
  double cloudy_s = formats::seconds_in(cloudy, span);
  for (const auto gap : gaps) cloudy_s -= formats::seconds_in(cloudy, gap);
  const double share = cloudy_s > 0 ? cloudy_s / (span.to_s - span.from_s - gap_s) : 0;
  const bool has_dates = timeline.has_dates();
  const auto value_at = [&](double seconds) {
    return has_dates ? formats::Value(orbit::UtcTime{}.plus(seconds)) : formats::Value(seconds);
  };
  const auto text_at = [&](double seconds) {
    return has_dates ? orbit::format_utc(orbit::UtcTime{}.plus(seconds)) : formats::figure(seconds) + " s";
  };
  return {{{"rows", series.records.size()},
           {"mean_cover", mean},
           {"cloudy_share", share},
           {has_dates ? "from_utc" : "from_s", value_at(span.from_s)},
           {has_dates ? "to_utc" : "to_s", value_at(span.to_s)},
           {"gap_count", gaps.size()},
           {"gap_s", gap_s}},
          {std::to_string(series.records.size()), text_at(span.from_s), text_at(span.to_s),
           gaps.empty() ? "none" : fmt::format("{}, of {} h in all", gaps.size(), formats::figure(gap_s / 3600)),
           formats::percent(share), formats::percent(mean)}};
}

}  // namespace

Inspection inspect_cloud(const formats::TextFile& file, const Settings& settings) {
  constexpr std::size_t kPlacesShown = 100;
  formats::CloudFile read = formats::read_cloud(file);
  std::ranges::stable_sort(read.places, {}, &formats::CloudSeries::label);
  formats::TextTable table("lrllrrr");
  table.add({"Station", "Rows", "From", "To", "Gaps", "Cloudy share", "Mean cover"});
  formats::Value::List stations;
  std::int64_t rows = 0;
  for (const formats::CloudSeries& series : read.places) {
    formats::CloudTimeline timeline(orbit::UtcTime{});
    timeline.add(series, file.name, read.has_corrections);
    auto [facts, cells] =
        timeline.empty() ? describe_months(series) : describe_rows(series, timeline, settings.ground.cloudy_cover);
    rows += std::ssize(series.records) + std::ssize(series.by_month);
    facts.insert(facts.begin(), {"name", series.label()});
    if (series.place)
      facts.insert(facts.end(),
                   {{"latitude_deg", series.place->latitude_deg}, {"longitude_deg", series.place->longitude_deg}});
    cells.insert(cells.begin(), series.label());
    if (stations.size() < kPlacesShown) table.add(cells);
    stations.emplace_back(std::move(facts));
  }
  return {{{"records", rows}, {"stations", stations}},
          fmt::format("cloud: {} for {}\n\n{}{}", count_of(rows, "row"), count_of(std::ssize(stations), "station"),
                      table.text(),
                      stations.size() > kPlacesShown
                          ? fmt::format("  ... and {} more, in --json\n", stations.size() - kPlacesShown)
                          : ""),
          read.notes};
}

}  // namespace quesat::inspect
