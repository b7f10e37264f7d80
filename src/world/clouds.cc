#include "world/clouds.h"

#include <algorithm>

#include "core/fail.h"
#include "core/text.h"
#include "network/regional_cloud.h"
#include "world/recorded_years.h"

namespace quesat::world {
namespace {

/// Draws go by name, so that adding a station changes no other's.
RandomStream cloud_stream(const Settings& settings, const network::GroundStation& station, std::string_view purpose) {
  return {static_cast<std::uint64_t>(settings.seed), purpose, stable_hash(station.name)};
}

std::vector<double> cloud_shares(const Settings& settings, const network::GroundStation& station) {
  if (!station.cloud_by_month.empty()) return station.cloud_by_month;
  if (station.cloud_fraction) return {*station.cloud_fraction};
  if (!settings.ground.cloud_by_month.empty()) return settings.ground.cloud_by_month;
  return {settings.ground.cloud_fraction.draw(cloud_stream(settings, station, "cloud fraction"))};
}

ById<StationId, network::Spells> modelled_clouds(const Settings& settings, const network::Clock& clock,
                                                 std::span<const network::GroundStation> stations,
                                                 const ById<StationId, WeatherRecord>& records) {
  const bool is_regional = settings.ground.cloud_model == settings::CloudModel::regional;
  ById<StationId, network::Spells> clouds;
  std::vector<network::CloudSite> sites;
  std::vector<StationId> owners;
  for (const network::GroundStation& station : stations) {
    const WeatherRecord& record = records[StationId(clouds.size())];
    const std::vector<double> shares = record.by_month.empty() ? cloud_shares(settings, station) : record.by_month;
    if (shares.size() > 1 && !is_regional) {
      reject(!record.by_month.empty()
                 ? record.file
                 : settings.place_of(station.cloud_by_month.empty() ? "ground.cloud_fraction" : "ground.stations"),
             "monthly shares of cloud need ground.cloud_model = \"regional\"");
    }
    if (is_regional && station.telescope && station.place) {
      owners.emplace_back(clouds.size());
      sites.push_back({*station.place, shares, cloud_stream(settings, station, "regional clouds")});
    }
    clouds.emplace_back(is_regional ? 0 : shares.front(), settings.ground.cloud_spell_s, clock,
                        cloud_stream(settings, station, "clouds"));
  }
  if (sites.empty()) return clouds;
  const auto spells = network::regional_cloud(std::move(sites), settings.ground.cloud_scales, clock);
  for (std::size_t site = 0; site < owners.size(); ++site) clouds[owners[site]] = {spells[site], clock};
  return clouds;
}

void check_span(const WeatherRecord& record, const network::Clock& clock, const std::string& station,
                InputReader& reader) {
  const auto [first_s, end_s] = record.timeline.span();
  if (first_s <= 0 && clock.slot_from(end_s) >= clock.slots) return;
  const std::string fault =
      fmt::format("the rows of {} cover {} to {}, but the run is from {} to {}", station,
                  orbit::format_utc(clock.start.plus(first_s)), orbit::format_utc(clock.start.plus(end_s)),
                  orbit::format_utc(clock.start), orbit::format_utc(clock.start.plus(clock.seconds(clock.slots))));
  // An airport reports some minutes before each hour, so a day's file begins up to an hour late.
  constexpr double kHourS = 3600;
  if (record.timeline.has_dates() && first_s < kHourS && clock.slot_from(end_s) >= clock.slots &&
      clock.seconds(clock.slots) >= 20 * first_s)
    return;
  if (!record.timeline.lists_spells()) reject(record.file, "{}; set time.start and time.duration_s", fault);
  if (std::min(end_s, clock.seconds(clock.slots)) - std::max(first_s, 0.0) < 0.8 * clock.seconds(clock.slots))
    reader.warn({within(record.file, fault + "; outside its spells the sky is taken to be clear")});
}

network::Spells recorded_spells(const WeatherRecord& record, std::span<const Loan> loans, double cloudy_cover,
                                const network::Clock& clock, const std::string& station, InputReader& reader) {
  constexpr double kLongestUsualS = 6 * 3600;
  if (std::ranges::all_of(loans, [](const Loan& loan) { return loan.shift_s == 0; }))
    check_span(record, clock, station, reader);
  const auto cloudy = record.timeline.cloudy(cloudy_cover);
  const auto held = record.timeline.held_over(kLongestUsualS);
  std::vector<SlotSpan> spells;
  for (const auto& [stretch, shift_s] : loans) {
    for (const auto [from_s, to_s] : cloudy) {
      const double start_s = std::max(from_s - shift_s, stretch.from_s);
      const double end_s = std::min(to_s - shift_s, stretch.to_s);
      if (start_s < end_s) spells.push_back({clock.slot_from(start_s), clock.slot_from(end_s)});
    }
    if (formats::seconds_in(held, {stretch.from_s + shift_s, stretch.to_s + shift_s}) > 0)
      reader.warn({fmt::format("{}: {} has gaps of over 6 hours, in which its last cover is taken to hold", record.file,
                               station)});
  }
  return {spells, clock};
}

}  // namespace

ById<StationId, network::Spells> build_clouds(const Settings& settings, const network::Clock& clock,
                                              std::span<const network::GroundStation> stations, InputReader& reader) {
  const ById<StationId, WeatherRecord> records = read_weather(settings, clock, stations, reader);
  ById<StationId, network::Spells> clouds = modelled_clouds(settings, clock, stations, records);
  const std::vector<Loan> loans = borrow_years(settings, clock, records, reader);
  const std::vector<Loan> own{{{0, clock.seconds(clock.slots)}}};
  for (StationId station{0}; station < std::ssize(stations); ++station) {
    const WeatherRecord& record = records[station];
    if (record.timeline.empty()) continue;
    clouds[station] = recorded_spells(record, record.timeline.has_dates() ? loans : own, settings.ground.cloudy_cover,
                                      clock, stations[station].name, reader);
  }
  return clouds;
}

}  // namespace quesat::world
