#include "core/fail.h"
#include "formats/ground/place_columns.h"
#include "formats/ground/station_file.h"
#include "network/cities.h"
#include "settings/bindings.h"
#include "settings/limits.h"

namespace quesat::settings::bind {
namespace {

constexpr std::string_view kSunSynchronous = "sun_synchronous";

void read_inclination(const formats::Field& field, orbit::WalkerShell& shell) {
  if (!field.is_text()) {
    shell.inclination_deg = field.number({0, 180});
    return;
  }
  if (!field.is_word(kSunSynchronous)) field.expected("a number, or \"sun_synchronous\"");
  const std::optional<double> inclination_deg = orbit::sun_synchronous_inclination_deg(shell.altitude_km);
  if (!inclination_deg)
    reject(field.place(), "no orbit at {} km is sun-synchronous; the highest is at about 5,970 km", shell.altitude_km);
  shell.inclination_deg = *inclination_deg;
  shell.is_sun_synchronous = true;
}

std::vector<double> read_months(const formats::Field& field) {
  std::vector<double> shares;
  for (const formats::Field& item : field.items()) shares.push_back(item.number(kProbability));
  if (shares.size() != network::kMonths) field.expected("one share, or twelve from January");
  return shares;
}

orbit::WalkerShell read_shell(const formats::Field& field) {
  field.allow_only({"planes", "satellites_per_plane", "altitude_km", "inclination_deg", "pattern", "phasing",
                    "first_node_deg", "first_phase_deg", "node_local_time_h"});
  orbit::WalkerShell shell;
  const auto read = [&](const char* key, const Binding& binding) {
    if (const std::optional<formats::Field> member = field.find(key)) binding.read(*member);
  };
  read("planes", whole(shell.planes, {1, 10000}));
  read("satellites_per_plane", whole(shell.satellites_per_plane, {1, 10000}));
  read("altitude_km", number(shell.altitude_km, {100, 50000}));
  if (const auto inclination = field.find("inclination_deg")) read_inclination(*inclination, shell);
  read("pattern", word(shell.pattern, orbit::kWalkerPatternNames));
  read("phasing", whole(shell.phasing, {0, shell.size() - 1.0}));
  read("first_node_deg", number(shell.first_node_deg, {-360, 360}));
  read("first_phase_deg", number(shell.first_phase_deg, {-360, 360}));
  read("node_local_time_h", optional_number(shell.node_local_time_h, {0, 24}));
  if (shell.node_local_time_h && shell.first_node_deg != 0)
    reject(field.place(), "node_local_time_h takes the place of first_node_deg; give one of the two");
  return shell;
}

formats::Value write_shell(const orbit::WalkerShell& shell) {
  formats::Value::Table table{
      {"planes", shell.planes},
      {"satellites_per_plane", shell.satellites_per_plane},
      {"altitude_km", shell.altitude_km},
      {"inclination_deg",
       shell.is_sun_synchronous ? formats::Value(std::string(kSunSynchronous)) : formats::Value(shell.inclination_deg)},
      {"pattern", orbit::kWalkerPatternNames.name(shell.pattern)},
      {"phasing", shell.phasing},
      {"first_node_deg", shell.first_node_deg},
      {"first_phase_deg", shell.first_phase_deg}};
  if (shell.node_local_time_h) table.emplace_back("node_local_time_h", *shell.node_local_time_h);
  return table;
}

ListedStation read_station(const formats::Field& field) {
  if (!field.is_table()) return {{field.identifier()}, field.place()};
  field.allow_only({"name", "latitude_deg", "longitude_deg", "height_m", "telescope", "swap_success", "night_only",
                    "cloud_fraction", "memory_size", "telescopes", "min_elevation_deg", "aperture_m", "fried_length_cm",
                    "visibility_km"});
  network::GroundStation station{field["name"].identifier()};
  if (trim(station.name).empty()) field["name"].expected("a name");
  if (field.find("latitude_deg") || field.find("longitude_deg") || field.find("height_m")) {
    const std::optional<formats::Field> height = field.find("height_m");
    const double latitude = field["latitude_deg"].number({});
    station.place = formats::checked_place(latitude, field["longitude_deg"].number({}), height ? height->number({}) : 0,
                                           field.place());
  }
  if (const auto telescope = field.find("telescope")) station.telescope = telescope->flag();
  if (const auto success = field.find("swap_success")) station.swap_success = success->number(kProbability);
  if (const auto night = field.find("night_only")) station.night_only = night->flag();
  if (const auto cloud = field.find("cloud_fraction"); cloud && cloud->is_list()) {
    station.cloud_by_month = read_months(*cloud);
  } else if (cloud) {
    station.cloud_fraction = cloud->number(kProbability);
  }
  if (const auto mask = field.find("min_elevation_deg")) station.min_elevation_deg = mask->number(network::kMaskDeg);
  if (const auto aperture = field.find("aperture_m")) station.aperture_m = aperture->number(network::kApertureM);
  if (const auto fried = field.find("fried_length_cm"))
    station.fried_length_cm = fried->number(network::kFriedLengthCm);
  if (const auto visibility = field.find("visibility_km"))
    station.visibility_km = visibility->number(network::kVisibilityKm);
  if (const auto size = field.find("memory_size")) station.memory_size = size->whole(kRate);
  if (const auto count = field.find("telescopes")) station.telescopes = count->whole(network::kTelescopes);
  if (station.telescopes == 0) station.telescope = false;
  return {station, field.place()};
}

formats::Value write_station(const ListedStation& listed) {
  const network::GroundStation& station = listed.station;
  formats::Value::Table table{{"name", station.name}};
  if (station.place) {
    table.emplace_back("latitude_deg", station.place->latitude_deg);
    table.emplace_back("longitude_deg", station.place->longitude_deg);
    table.emplace_back("height_m", station.place->height_m);
  }
  for (auto& member : formats::own_values(station)) table.push_back(std::move(member));
  if (table.size() == 1) return station.name;
  return table;
}

bool names_a_file(const formats::Field& field, const Settings& settings) {
  std::error_code ignored;
  return field.is_text() && !network::find_city(field.text()) && is_regular_file(read_path(field, settings), ignored);
}

Named read_name(const formats::Field& field) { return {field.identifier(), field.place()}; }

std::array<double, 3> three_numbers(const formats::Field& field, Range range) {
  if (!field.is_list() || field.items().size() != 3) field.expected("three numbers");
  return {field.items()[0].number(range), field.items()[1].number(range), field.items()[2].number(range)};
}

}  // namespace

Binding shells(Settings& settings) {
  auto& sky = settings.constellation;
  const auto read = [&](const formats::Field& field) {
    sky.shells.clear();
    std::int64_t satellites = 0;
    for (const formats::Field& item : field.one_or_more())
      satellites += sky.shells.emplace_back(read_shell(item)).size();
    if (satellites > kMostSatellites)
      reject(field.place(), "{} satellites are more than the limit of {}", satellites, kMostSatellites);
  };
  return {"a list of shells", read,
          [&] { return sky.catalogue.empty() ? formats::list_of(sky.shells, write_shell) : formats::Value(); }};
}

Binding outages(Settings& settings) {
  std::vector<ListedOutage>& outages = settings.constellation.outages;
  const auto read = [&](const formats::Field& field) {
    outages.clear();
    for (const formats::Field& item : field.one_or_more()) {
      item.allow_only({"satellite", "start_s", "end_s"});
      const double start_s = item["start_s"].number({0, 1e9});
      outages.push_back({read_name(item["satellite"]), start_s, item["end_s"].number(above(start_s, 1e9))});
    }
  };
  const auto write_one = [](const ListedOutage& outage) {
    return formats::Value::Table{
        {"satellite", outage.satellite.name}, {"start_s", outage.start_s}, {"end_s", outage.end_s}};
  };
  return {"a list of outages", read,
          [&outages, write_one] { return outages.empty() ? formats::Value() : formats::list_of(outages, write_one); },
          [&] { outages.clear(); }};
}

Binding cloud_fraction(Settings& settings) {
  std::vector<double>& months = settings.ground.cloud_by_month;
  const Binding yearly = spread(settings.ground.cloud_fraction, kProbability);
  const auto read = [&months, yearly](const formats::Field& field) {
    months = field.is_list() && field.items().size() > 2 ? read_months(field) : std::vector<double>();
    if (months.empty()) yearly.read(field);
  };
  return {yearly.accepts + ", or twelve months", read,
          [&months, yearly] { return months.empty() ? yearly.write() : formats::Value(formats::list_of(months)); }};
}

Binding cloud_files(Settings& settings) {
  auto& sources = settings.ground.cloud_files;
  const auto read = [&](const formats::Field& field) {
    sources.clear();
    for (const formats::Field& item : field.one_or_more()) {
      for (const auto& [station, files] :
           item.is_table() ? item.members() : std::vector{std::pair(std::string(), item)}) {
        for (const formats::Field& file : files.one_or_more()) sources.push_back({read_path(file, settings), station});
      }
    }
  };
  const auto write = [&] {
    const auto item = [](const Settings::Ground::CloudSource& one) {
      return one.station.empty() ? formats::Value(one.file.string())
                                 : formats::Value::Table{{one.station, one.file.string()}};
    };
    if (sources.size() == 1 && sources[0].station.empty()) return item(sources[0]);
    formats::Value::Table by_station;
    for (const auto& [file, station] : sources) {
      if (station.empty() || std::ranges::count(by_station, station, &formats::Value::Table::value_type::first) > 0)
        return formats::Value(formats::list_of(sources, item));
      by_station.emplace_back(station, file.string());
    }
    return sources.empty() ? formats::Value() : formats::Value(by_station);
  };
  return {"a file, a list of files, or a table of files by station", read, write, [&] { sources.clear(); }, true};
}

Binding cloud_year(Settings& settings) {
  Settings::Ground& ground = settings.ground;
  const auto read = [&](const formats::Field& field) {
    if (field.is_text() && !field.is_word("auto") && !field.is_word("drawn"))
      field.expected(R"("auto", "drawn" or a year)");
    ground.cloud_year = field.is_text() ? std::nullopt : std::optional(field.small_whole({1800, 2200}));
    ground.prefers_own_year = field.is_word("auto");
  };
  return {R"("auto", "drawn", or a year)", read, [&] {
            return ground.cloud_year ? formats::Value(*ground.cloud_year)
                                     : formats::Value(ground.prefers_own_year ? "auto" : "drawn");
          }};
}

Binding sun_radiance(Settings& settings) {
  auto& radiance = settings.noise.sun_radiance;
  const auto read = [&](const formats::Field& field) {
    if (!field.is_list() || field.items().size() != radiance.size()) field.expected("five numbers");
    for (std::size_t step = 0; step < radiance.size(); ++step) radiance[step] = field.items()[step].number({0, 1000});
  };
  return {"five numbers in 0..1000", read, [&] { return formats::Value(formats::list_of(radiance)); }};
}

Binding decoy_intensities(std::array<double, 3>& member) {
  const auto read = [&](const formats::Field& field) {
    const std::array<double, 3> given = three_numbers(field, {0, 10});
    if (given[1] <= given[2] || given[0] <= given[1] + given[2])
      reject(field.place(), "the first must be more than the other two together, and the second more than the third");
    member = given;
  };
  return {"three numbers in 0..10", read, [&] { return formats::Value(formats::list_of(member)); }};
}

Binding decoy_shares(std::array<double, 3>& member) {
  constexpr double kRounding = 0.002;
  const auto read = [&](const formats::Field& field) {
    const std::array<double, 3> given = three_numbers(field, above(0, 1));
    if (const double sum = given[0] + given[1] + given[2]; std::abs(sum - 1) > kRounding)
      reject(field.place(), "these add up to {:g}, and not to 1", sum);
    member = given;
  };
  return {"three numbers that add up to 1", read, [&] { return formats::Value(formats::list_of(member)); }};
}

Binding stations(Settings& settings) {
  auto& ground = settings.ground;
  const auto unset = [&] {
    ground.stations.clear();
    ground.station_file.clear();
  };
  const auto read = [&, unset](const formats::Field& field) {
    unset();
    const std::vector<formats::Field> items = field.one_or_more();
    if (items.empty()) field.expected("at least one station");
    if (items.size() == 1 &&
        ((field.is_text() && !network::find_city(field.text())) || names_a_file(items[0], settings))) {
      ground.station_file = read_path(items[0], settings);
      return;
    }
    for (const formats::Field& item : items) ground.stations.push_back(read_station(item));
  };
  const auto write = [&]() -> formats::Value {
    if (!ground.station_file.empty()) return ground.station_file.string();
    if (ground.stations.empty()) return {};
    return formats::list_of(ground.stations, write_station);
  };
  return {"a list of stations, or a file", read, write, unset};
}

Binding users(Settings& settings) {
  std::vector<Named>& users = settings.demand.users;
  const auto read = [&](const formats::Field& field) {
    users.clear();
    if (field.is_word("all")) return;
    for (const formats::Field& item : field.items()) users.push_back(read_name(item));
    if (users.size() < 2) field.expected("at least two stations, or \"all\"");
  };
  return {"a list of stations, or \"all\"", read,
          [&] {
            return users.empty() ? formats::Value()
                                 : formats::list_of(users, [](const Named& user) { return user.name; });
          },
          [&] { users.clear(); }};
}

Binding pairs(Settings& settings) {
  using List = std::vector<std::pair<Named, Named>>;
  auto& pairs = settings.demand.pairs;
  const auto read = [&](const formats::Field& field) {
    if (field.is_text()) {
      if (!field.is_word("all")) field.expected("a count, \"all\", or a list of [from, to]");
      pairs = AllPairs();
    } else if (field.is_list()) {
      List& list = pairs.emplace<List>();
      for (const formats::Field& item : field.items()) {
        const std::vector<formats::Field> ends = item.is_list() ? item.items() : std::vector<formats::Field>();
        if (ends.size() != 2) item.expected("[from, to]");
        list.emplace_back(read_name(ends[0]), read_name(ends[1]));
      }
      if (list.empty()) field.expected("at least one pair");
    } else {
      pairs = field.whole({1, kMostPairs});
    }
  };
  const auto write = [&]() -> formats::Value {
    if (const auto* count = std::get_if<std::int64_t>(&pairs)) return *count;
    if (const auto* list = std::get_if<List>(&pairs)) {
      return formats::list_of(*list, [](const auto& pair) {
        return formats::Value::List{pair.first.name, pair.second.name};
      });
    }
    return std::holds_alternative<AllPairs>(pairs) ? formats::Value("all") : formats::Value();
  };
  return {"a count, \"all\", or a list of [from, to]", read, write, [&] { pairs = {}; }};
}

}  // namespace quesat::settings::bind
