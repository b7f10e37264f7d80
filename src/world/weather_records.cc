#include "world/weather_records.h"

#include <algorithm>
#include <memory>
#include <mutex>
#include <set>

#include "core/fail.h"
#include "core/text.h"
#include "network/station_names.h"

namespace quesat::world {
namespace {

constexpr double kFarthestKm = 50;

/// A study's runs all read the same files, and ten years of hours take longer to read than to run.
std::shared_ptr<const formats::CloudFile> parsed_once(const formats::TextFile& text) {
  constexpr std::size_t kMostBytesKept = std::size_t{1} << 28U;
  static std::mutex mutex;
  static std::map<std::string, std::pair<std::string, std::shared_ptr<const formats::CloudFile>>> by_name;
  const std::scoped_lock lock(mutex);
  if (const auto known = by_name.find(text.name); known != by_name.end() && known->second.first == text.text)
    return known->second.second;
  std::size_t bytes = 0;
  for (const auto& [name, entry] : by_name) bytes += entry.first.size();
  if (bytes > kMostBytesKept) by_name.clear();
  return (by_name[text.name] = {text.text, std::make_shared<formats::CloudFile>(formats::read_cloud(text))}).second;
}

struct Source {
  std::string file;
  std::shared_ptr<const formats::CloudFile> read;
  const formats::CloudSeries* series;
};

void add_source(const Source& source, const std::string& station, WeatherRecord& record) {
  if (record.file.empty()) record.file = source.file;
  record.timeline.add(*source.series, source.file, source.read->has_corrections);
  if (source.series->by_month.empty()) return;
  if (!record.by_month.empty() && record.by_month != source.series->by_month)
    reject(source.file, "{} has another table of months already", station);
  record.by_month = source.series->by_month;
}

/// Those at the nearest place; none if that is too far. Several files may hold one place's years.
std::vector<Source> nearest_to(const network::GroundStation& station, std::span<const Source> sources,
                               InputReader& reader) {
  /// Nearer than this is within a cell of the usual grids.
  constexpr double kNearKm = 20;
  constexpr double kOnePlaceKm = 0.1;
  std::vector<Source> nearest;
  double least_km = kFarthestKm;
  for (const Source& source : sources) {
    if (!station.place || !source.series->place) continue;
    if (!nearest.empty() && orbit::great_circle_km(*nearest[0].series->place, *source.series->place) < kOnePlaceKm) {
      nearest.push_back(source);
    } else if (const double km = orbit::great_circle_km(*station.place, *source.series->place); km < least_km) {
      least_km = km;
      nearest = {source};
    }
  }
  if (!nearest.empty() && least_km > kNearKm)
    reader.warn({fmt::format("{}: {} takes the cloud of {}, {:.0f} km away", nearest[0].file, station.name,
                             nearest[0].series->label(), least_km)});
  return nearest;
}

/// Gives each station the places that are named for it. Returns the rest.
std::vector<Source> take_by_name(const Settings& settings, std::span<const network::GroundStation> stations,
                                 ById<StationId, WeatherRecord>& records, InputReader& reader) {
  const network::StationIndex index(stations);
  const std::string key = settings.place_of("ground.cloud_file");
  std::vector<Source> others;
  for (const auto& [path, owner] : settings.ground.cloud_files) {
    const formats::TextFile text = reader.read(path, key);
    const std::shared_ptr<const formats::CloudFile> read = parsed_once(text);
    reader.warn(read->notes);
    if (!owner.empty() && read->places.size() > 1)
      reject(text.name, "it is given for {} alone, but holds {} places", owner, read->places.size());
    for (const formats::CloudSeries& series : read->places) {
      std::optional<StationId> station;
      if (!owner.empty()) station = index.require(owner, key);
      for (auto name = series.names.begin(); !station && name != series.names.end(); ++name) {
        // Two cities of one name are told apart by their coordinates.
        if (series.place && index.matches(*name).size() > 1) continue;
        station = index.find(*name, series.records.empty() ? text.name : text.place(series.records.front().line));
      }
      if (!owner.empty() && series.is_named_by_heading && index.matches(series.label()).empty())
        reject(text.name, "its column '{}' is neither a station nor the cloud cover; if it is cloud, head it 'cover'",
               series.label());
      if (station) {
        const std::optional<orbit::Place>& place = stations[*station].place;
        if (const double km = place && series.place ? orbit::great_circle_km(*place, *series.place) : 0;
            km > kFarthestKm)
          reader.warn({fmt::format("{}: {} takes the cloud of a place {:.0f} km away", text.name,
                                   stations[*station].name, km)});
        add_source({text.name, read, &series}, stations[*station].name, records[*station]);
      } else {
        others.push_back({text.name, read, &series});
      }
    }
  }
  return others;
}

}  // namespace

ById<StationId, WeatherRecord> read_weather(const Settings& settings, const network::Clock& clock,
                                            std::span<const network::GroundStation> stations, InputReader& reader) {
  ById<StationId, WeatherRecord> records(stations.size(), WeatherRecord{formats::CloudTimeline(clock.start)});
  if (settings.ground.cloud_files.empty()) return records;
  const std::vector<Source> others = take_by_name(settings, stations, records, reader);
  std::set<const formats::CloudSeries*> used;
  std::vector<std::string> missing;
  for (StationId station{0}; station < std::ssize(stations); ++station) {
    if (!stations[station].telescope) continue;
    for (const Source& source :
         records[station].file.empty() ? nearest_to(stations[station], others, reader) : std::vector<Source>()) {
      add_source(source, stations[station].name, records[station]);
      used.insert(source.series);
    }
    if (records[station].file.empty()) missing.push_back(stations[station].name);
  }
  const auto stranger = std::ranges::find_if(others, [&](const Source& one) { return !used.contains(one.series); });
  if (std::ranges::all_of(records, [](const WeatherRecord& one) { return one.file.empty(); })) {
    reject(stranger->file,
           "it names none of the scenario's stations, and has no place within 50 km of one; its first is '{}'. To say "
           "whose it is, write ground.cloud_file = {{ \"{}\" = FILE }}",
           stranger->series->label(), stations.front().name);
  }
  if (!missing.empty()) {
    const auto& files = settings.ground.cloud_files;
    reader.warn({fmt::format(
        "{} has no rows for {}, whose cloud follows ground.cloud_fraction{}",
        files.size() == 1 ? files[0].file.string() : "ground.cloud_file", join(missing, ", "),
        stranger == others.end() ? "" : "; it has rows for '" + stranger->series->label() + "', which is no station")});
  } else if (stranger != others.end() && stranger->read->places.size() == 1) {
    reader.warn({fmt::format("{} is not used: '{}' is no station, and not the nearest place to one", stranger->file,
                             stranger->series->label())});
  }
  return records;
}

}  // namespace quesat::world
