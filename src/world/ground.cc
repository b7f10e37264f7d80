#include "world/ground.h"

#include <algorithm>

#include "core/fail.h"
#include "core/text.h"
#include "distribution/instance.h"
#include "formats/ground/fibre_map.h"
#include "formats/ground/station_file.h"
#include "network/cities.h"
#include "network/station_names.h"
#include "optics/fibre.h"
#include "world/clouds.h"

namespace quesat::world {
namespace {

/// A station and a node of one name are one place only if they are this near.
constexpr double kSamePlaceKm = 100;

std::vector<settings::ListedStation> listed_stations(const Settings& settings, InputReader& reader) {
  const auto& ground = settings.ground;
  std::vector<settings::ListedStation> listed = ground.stations;
  if (!ground.station_file.empty()) {
    const formats::StationFile file =
        formats::read_stations(reader.read(ground.station_file, settings.place_of("ground.stations")));
    reader.warn(file.notes);
    for (const network::GroundStation& station : file.stations)
      listed.push_back({station, ground.station_file.string()});
  }
  return listed;
}

[[noreturn]] void refuse_unknown_city(const settings::ListedStation& listed, const network::StationIndex& nodes) {
  std::vector<std::string> known = nodes.names();
  for (const network::GroundStation& city : network::built_in_cities()) known.push_back(city.name);
  const std::string nearest = suggest(listed.station.name, known);
  reject(listed.place, "unknown city '{}'{} it as {{ name = ..., latitude_deg = ..., longitude_deg = ... }}",
         listed.station.name, nearest.empty() ? "; give" : nearest + " If not, give");
}

/// Puts the listed stations first, then the map's other nodes. Returns each node's position among them.
std::vector<StationId> gather_stations(const Settings& settings, const formats::FibreMap& map,
                                       std::vector<network::GroundStation>& stations, InputReader& reader) {
  const std::vector<settings::ListedStation> listed = listed_stations(settings, reader);
  const network::StationIndex nodes(map.nodes);
  std::vector<StationId> positions(map.nodes.size());
  for (const settings::ListedStation& entry : listed) {
    network::GroundStation station = entry.station;
    StationId node = nodes.find(station.name, entry.place).value_or(StationId());
    const std::optional<orbit::Place> on_map = node.exists() ? map.nodes[node].place : std::nullopt;
    if (station.place && on_map && orbit::geodesic_km(*station.place, *on_map) > kSamePlaceKm) node = {};
    if (!station.place) {
      const std::optional<network::GroundStation> known =
          node.exists() && on_map ? map.nodes[node] : network::find_city(station.name);
      if (!known && node.exists())
        reject(entry.place, "the fibre map has no coordinates for '{}'; give its latitude_deg and longitude_deg here",
               station.name);
      if (!known) refuse_unknown_city(entry, nodes);
      station.name = known->name;
      station.place = known->place;
      if (std::ranges::count(stations, station.name, &network::GroundStation::name) > 0)
        reject(entry.place, "'{}' is listed twice", station.name);
    }
    if (node.exists() && !positions[node].exists()) positions[node] = StationId(stations.size());
    stations.push_back(std::move(station));
  }
  for (std::size_t node = 0; node < map.nodes.size(); ++node) {
    if (positions[node].exists()) continue;
    positions[node] = StationId(stations.size());
    network::GroundStation& station = stations.emplace_back(map.nodes[node]);
    if (const auto city = station.place ? std::nullopt : network::find_city(station.name)) station.place = city->place;
    station.telescope = station.telescope && station.place && listed.empty();
  }
  if (stations.size() > distribution::kMostStations) {
    reject(settings.place_of("ground.stations"), "{} stations and nodes are more than the limit of {}", stations.size(),
           distribution::kMostStations);
  }
  if (const auto note = network::tell_apart(stations)) reader.warn({*note});
  return positions;
}

network::Fibre fibre_of_length(const Settings::Fibres& keys, StationId from, StationId to, double length_km) {
  return {from, to, keys.channels, length_km * keys.distance_scale * keys.loss_db_per_km,
          length_km * keys.distance_scale};
}

void lay_mesh(const Settings::Fibres& keys, std::span<const network::GroundStation> stations,
              std::vector<network::Fibre>& fibres) {
  for (StationId from{0}; from < std::ssize(stations); ++from) {
    for (StationId to{from + 1}; to < std::ssize(stations); ++to) {
      const double length_km = orbit::great_circle_km(stations[from].place.value(), stations[to].place.value());
      fibres.push_back(fibre_of_length(keys, from, to, length_km));
    }
  }
}

void lay_map(const Settings::Fibres& keys, std::span<const network::GroundStation> stations,
             const formats::FibreMap& map, std::span<const StationId> positions, std::vector<network::Fibre>& fibres) {
  for (const formats::MapEdge& edge : map.edges) {
    const network::GroundStation& from = stations[positions[edge.from]];
    const network::GroundStation& to = stations[positions[edge.to]];
    std::optional<double> length_km = edge.length_km;
    if (!length_km && from.place && to.place) length_km = orbit::geodesic_km(*from.place, *to.place);
    if (!length_km && !edge.loss_db) {
      reject(fmt::format("{}:{}", keys.topology.file.string(), edge.line),
             "this fibre has no length, and '{}' is no station or built-in city{}", from.place ? to.name : from.name,
             suggest(from.place ? to.name : from.name,
                     network::StationIndex(stations.first(positions[from.place ? edge.to : edge.from])).names()));
    }
    network::Fibre& fibre =
        fibres.emplace_back(fibre_of_length(keys, positions[edge.from], positions[edge.to], length_km.value_or(0)));
    const double db_per_km = edge.loss_db_per_km.value_or(keys.loss_db_per_km);
    fibre.loss_db = edge.loss_db.value_or(fibre.length_km * db_per_km);
    if (!length_km && db_per_km > 0) fibre.length_km = fibre.loss_db / db_per_km;
    fibre.channels = edge.channels.value_or(fibre.channels);
  }
}

/// Returns a description of each new fibre.
std::vector<std::string> attach_to_map(const Settings::Fibres& keys, std::span<const network::GroundStation> stations,
                                       std::span<const StationId> positions, std::vector<network::Fibre>& fibres) {
  std::vector<std::string> attached;
  for (StationId station{0}; station < std::ssize(stations); ++station) {
    if (std::ranges::count(positions, station) > 0) continue;
    std::pair<double, StationId> nearest{kInfinity, {}};
    for (const StationId node : positions) {
      if (const auto& place = stations[node].place)
        nearest = std::min(nearest, {orbit::geodesic_km(stations[station].place.value(), *place), node});
    }
    if (nearest.first > keys.attach_km) continue;
    fibres.push_back(fibre_of_length(keys, station, nearest.second, nearest.first));
    attached.push_back(
        fmt::format("{} to {} ({:.1f} km)", stations[station].name, stations[nearest.second].name, nearest.first));
  }
  return attached;
}

/// A station's own value, or else the scenario's. Draws go by name, so that adding a station changes no other's.
void equip_stations(const Settings::Ground& keys, const optics::Optics& optics, std::uint64_t seed, Ground& ground) {
  for (const network::GroundStation& station : ground.stations) {
    const orbit::Place place = station.place.value_or(orbit::Place());
    optics::Optics own = optics;
    if (station.visibility_km) own.visibility_km = station.visibility_km;
    own = optics::at_height(own, place.height_m);
    own.ground_aperture_m = station.aperture_m.value_or(own.ground_aperture_m);
    own.fried_length_cm = station.fried_length_cm.value_or(own.fried_length_cm);
    ground.sites.push_back({orbit::Site::at(place, station.min_elevation_deg.value_or(keys.min_elevation_deg)), own});
    ground.swap_success.push_back(station.swap_success.value_or(
        keys.swap_success.draw(RandomStream(seed, "swap success", stable_hash(station.name)))));
    ground.telescope_counts.push_back(static_cast<int>(station.telescopes.value_or(keys.telescopes)));
    ground.highest_sun_deg.push_back(
        station.night_only.value_or(keys.night_only) ? std::optional(keys.night_sun_elevation_deg) : std::nullopt);
  }
}

}  // namespace

Ground build_ground(const Settings& settings, const network::Clock& clock, const optics::LinkHardware& links,
                    InputReader& reader) {
  const auto& keys = settings.fibre;
  const formats::FibreMap map =
      keys.topology.file.empty()
          ? formats::FibreMap()
          : formats::read_fibre_map(reader.read(keys.topology.file, settings.place_of("fibre.topology")));
  reader.warn(map.notes);
  Ground ground;
  const std::vector<StationId> positions = gather_stations(settings, map, ground.stations, reader);

  // The map's reader has judged the lengths between the nodes that the map places itself.
  if (std::ranges::any_of(map.nodes, [](const network::GroundStation& node) { return !node.place; })) {
    std::vector<network::GroundStation> placed;
    for (const StationId position : positions) placed.push_back(ground.stations[position]);
    reader.warn(formats::doubts_about_lengths(keys.topology.file.string(), placed, map.edges));
  }

  std::vector<network::Fibre> fibres;
  if (keys.topology.word == "mesh") lay_mesh(keys, ground.stations, fibres);
  lay_map(keys, ground.stations, map, positions, fibres);
  if (const auto attached = attach_to_map(keys, ground.stations, positions, fibres); !attached.empty())
    reader.warn({"joined to the fibre map: " + join(attached, ", ")});
  if (keys.attempts_per_s && std::ranges::any_of(map.edges, [](const auto& edge) { return edge.channels.has_value(); }))
    reader.warn({"the fibre map's channels have no effect, as fibre.attempts_per_s is set"});
  ground.gateways = network::find_gateways(ground.stations, fibres);

  for (const network::Fibre& fibre : fibres) {
    const double capacity =
        keys.attempts_per_s ? *keys.attempts_per_s * clock.slot_s : static_cast<double>(fibre.channels);
    const double success = optics::generation_success(optics::survival_of_db(fibre.loss_db), keys.source_efficiency,
                                                      keys.attempts_per_s ? 1 : static_cast<double>(keys.attempts));
    ground.fibres.push_back({fibre.from, fibre.to, capacity, success});
    if (links.is_ideal()) continue;
    ground.fibre_qualities.push_back(links.fibre(keys.source_efficiency * optics::survival_of_db(fibre.loss_db),
                                                 capacity * success / clock.slot_s, fibre.length_km));
  }
  equip_stations(settings.ground, settings.optics, settings.seed, ground);
  ground.clouds = build_clouds(settings, clock, ground.stations, reader);
  return ground;
}

std::vector<StationId> Ground::telescopes() const {
  std::vector<StationId> found = all_ids<StationId>(stations.size());
  std::erase_if(found, [&](StationId station) { return !stations[station].telescope; });
  return found;
}

std::vector<orbit::Site> Ground::sites_of(std::span<const StationId> placed_stations) const {
  std::vector<orbit::Site> found;
  for (const StationId station : placed_stations) found.push_back(sites[station]);
  return found;
}

std::optional<std::string> Ground::doubt_about_air(std::span<const StationId> placed_stations) const {
  for (const StationId station : placed_stations) {
    if (auto doubt = optics::doubt_about_air(sites[station].optics, stations[station].place->height_m)) return doubt;
  }
  return std::nullopt;
}

PairTable<double> Ground::fibre_rates() const {
  PairTable<double> rates(static_cast<int>(stations.size()));
  for (const StationLink& fibre : fibres) rates.add(fibre.from, fibre.to, fibre.capacity * fibre.success);
  return rates;
}

double Ground::distance_km(StationId from, StationId to) const {
  // Not by orbit::great_circle_km, which takes far longer: planners ask for this in their inner loops.
  constexpr double kMeanRadiusKm = 6371.0088;
  if (!stations[from].place || !stations[to].place) return 0;
  return 2 * kMeanRadiusKm * std::asin(std::min(1.0, norm(sites[from].up - sites[to].up) / 2));
}

double Ground::noise_per_s(orbit::Sun& sun, const optics::Noise& noise, StationId station, orbit::UtcTime time) const {
  if (!noise.enabled) return 0;
  const optics::Optics& own = sites[station].optics;
  return optics::noise_counts_per_s(noise, sun.elevation_deg(sites[station], time), own.ground_aperture_m,
                                    own.receiver_efficiency(), own.wavelength_nm);
}

std::vector<SlotSpan> Ground::closed_slots(orbit::Sun& sun, StationId station, const network::Clock& clock,
                                           SlotSpan window) const {
  const std::optional<double> limit_deg = highest_sun_deg[station];
  return limit_deg ? network::daylight(sun, sites[station], *limit_deg, clock, window) : std::vector<SlotSpan>();
}

bool limits_memory_size(const Settings::Memory& memory, std::span<const network::GroundStation> stations) {
  return memory.size || std::ranges::any_of(stations, [](const network::GroundStation& station) {
           return station.memory_size.has_value();
         });
}

}  // namespace quesat::world
