#include <fmt/core.h>

#include <algorithm>
#include <set>
#include <tuple>

#include "core/disjoint_sets.h"
#include "core/fail.h"
#include "core/text.h"
#include "formats/catalogue/link_file.h"
#include "formats/ground/fibre_map.h"
#include "formats/ground/station_file.h"
#include "formats/stages/stage_files.h"
#include "formats/text/json.h"
#include "formats/text/text_table.h"
#include "formats/text/toml.h"
#include "inspect/inspection.h"

namespace quesat::inspect {
namespace {

constexpr std::size_t kRowsShown = 10;

std::string with_rest(const formats::TextTable& table, std::size_t rows) {
  return table.text() + (rows > kRowsShown ? fmt::format("  ... and {} more, in --json\n", rows - kRowsShown) : "");
}

std::string station_lines(std::span<const network::GroundStation> stations) {
  formats::TextTable table("lrrrl");
  table.add({"Name", "Latitude", "Longitude", "Height"});
  for (const network::GroundStation& station : stations.first(std::min(kRowsShown, stations.size()))) {
    if (const std::optional<orbit::Place>& place = station.place) {
      std::vector<std::string> own;
      for (const auto& [name, value] : formats::own_values(station))
        own.push_back(name + " = " + formats::to_toml(value));
      table.add({station.name, fmt::format("{:.4f}°", place->latitude_deg),
                 fmt::format("{:.4f}°", place->longitude_deg), fmt::format("{:.0f} m", place->height_m),
                 join(own, ", ")});
    } else {
      table.add({station.name});
    }
  }
  return with_rest(table, stations.size());
}

Inspection inspect_stations(const formats::TextFile& file) {
  const formats::StationFile read = formats::read_stations(file);
  return {
      {{"records", read.stations.size()}, {"stations", formats::list_of(read.stations, station_record)}},
      fmt::format("a list of {}\n\n{}", count_of(std::ssize(read.stations), "station"), station_lines(read.stations)),
      read.notes};
}

Inspection inspect_fibre(const formats::TextFile& file) {
  const formats::FibreMap map = formats::read_fibre_map(file);
  DisjointSets parts(map.nodes.size());
  auto part_count = std::ssize(map.nodes);
  formats::Value::List edges;
  for (const formats::MapEdge& edge : map.edges) {
    part_count -= parts.joined(edge.from, edge.to) ? 0 : 1;
    parts.join(edge.from, edge.to);
    const network::GroundStation& from = map.nodes[edge.from];
    const network::GroundStation& to = map.nodes[edge.to];
    formats::Value::Table record{{"from", from.name}, {"to", to.name}};
    if (edge.length_km) record.emplace_back("length_km", *edge.length_km);
    if (!edge.length_km && from.place && to.place)
      record.emplace_back("length_km", orbit::geodesic_km(*from.place, *to.place));
    if (edge.loss_db) record.emplace_back("loss_db", *edge.loss_db);
    if (edge.loss_db_per_km) record.emplace_back("loss_db_per_km", *edge.loss_db_per_km);
    if (edge.channels) record.emplace_back("channels", *edge.channels);
    edges.emplace_back(std::move(record));
  }
  return {{{"records", map.nodes.size()},
           {"fibre_count", map.edges.size()},
           {"demand_count", map.demands.size()},
           {"part_count", part_count},
           {"skipped", formats::Value::Table(map.skipped.begin(), map.skipped.end())},
           {"nodes", formats::list_of(map.nodes, station_record)},
           {"fibres", edges}},
          fmt::format("a fibre map of {} and {} in {}{}\n\n{}", count_of(std::ssize(map.nodes), "node"),
                      count_of(std::ssize(map.edges), "fibre"), count_of(part_count, "connected part"),
                      map.demands.empty() ? "" : ", with " + count_of(std::ssize(map.demands), "demand"),
                      station_lines(map.nodes)),
          map.notes};
}

Inspection inspect_demand(const formats::TextFile& file) {
  formats::DemandFile read = formats::read_demand(file);
  if (!read.has_header)
    read.notes.push_back(
        file.name +
        ": no header, so read as demand; if these are fibres, head them 'from,to,length_km' or give --kind fibre");
  std::set<std::tuple<std::string, std::string, std::optional<orbit::UtcTime>, double>> seen;
  const std::string unit = read.rate_unit_s == 0 ? "slot" : (read.rate_unit_s == 1 ? "second" : "hour");
  std::set<std::pair<std::string, std::string>> pairs;
  formats::TextTable table("llrl");
  table.add({"From", "To", "Ebits per " + unit, "From time"});
  formats::Value::List records;
  for (const formats::DemandRecord& record : read.records) {
    if (!record.until &&
        !seen.emplace(fold_name(record.from), fold_name(record.to), record.moment.time, record.moment.after_s).second)
      reject(file.place(record.line), "'{}' to '{}' has a rate for this time already", record.from, record.to);
    pairs.insert(std::minmax({fold_name(record.from), fold_name(record.to)}));
    if (records.size() < kRowsShown)
      table.add({record.from, record.to, formats::figure(record.rate),
                 record.moment.time ? orbit::format_utc(*record.moment.time)
                                    : formats::figure(record.moment.after_s) + " s"});
    records.emplace_back(formats::Value::Table{
        {"from", record.from},
        {"to", record.to},
        {"rate", record.rate},
        {record.moment.time ? "time_utc" : "time_s",
         record.moment.time ? formats::Value(*record.moment.time) : formats::Value(record.moment.after_s)}});
    if (const auto& until = record.until) {
      records.back().get<formats::Value::Table>()->emplace_back(
          until->time ? "end_utc" : "end_s",
          until->time ? formats::Value(*until->time) : formats::Value(until->after_s));
    }
  }
  return {{{"records", read.records.size()}, {"pair_count", pairs.size()}, {"rate_per", unit}, {"demands", records}},
          fmt::format("demand: {} for {}\n\n{}", count_of(std::ssize(records), "rate"),
                      count_of(std::ssize(pairs), "pair"), with_rest(table, records.size())),
          read.notes};
}

Inspection inspect_links(const formats::TextFile& file) {
  const formats::LinkFile read = formats::read_links(file);
  const char* named_by = read.has_header ? "number or name" : "position";
  return {{{"records", read.records.size()}, {"satellites_by", named_by}},
          fmt::format("a list of {} between satellites, which it gives by {}\n",
                      count_of(std::ssize(read.records), "link"), named_by)};
}

Inspection inspect_instance(const formats::TextFile& file, formats::FileKind kind) {
  const formats::Value document = formats::parse_json(file.text, file.name);
  if (kind == formats::FileKind::provisioning) {
    const ProvisioningInstance instance = formats::read_provisioning_instance(formats::Field(document, file.name));
    return {
        {{"records", instance.requests.size()},
         {"satellite_count", instance.satellites.size()},
         {"link_count", instance.links.size()}},
        fmt::format("an instance for 'provision': {}, {}, {}\n", count_of(std::ssize(instance.satellites), "satellite"),
                    count_of(std::ssize(instance.links), "link"), count_of(std::ssize(instance.requests), "request"))};
  }
  const DistributionInstance instance = formats::read_distribution_instance(formats::Field(document, file.name));
  return {{{"records", instance.stations.size()},
           {"link_count", instance.links.size()},
           {"demand_count", instance.demands.size()}},
          fmt::format("an instance for 'distribute': {}, {}, {}\n", count_of(std::ssize(instance.stations), "station"),
                      count_of(std::ssize(instance.links), "link"), count_of(std::ssize(instance.demands), "demand"))};
}

}  // namespace

formats::Value station_record(const network::GroundStation& station) {
  const auto coordinate = [&](double orbit::Place::*member) {
    return station.place ? formats::Value((*station.place).*member) : formats::Value();
  };
  formats::Value::Table record{{"name", station.name},
                               {"latitude_deg", coordinate(&orbit::Place::latitude_deg)},
                               {"longitude_deg", coordinate(&orbit::Place::longitude_deg)},
                               {"height_m", coordinate(&orbit::Place::height_m)}};
  for (auto& member : formats::own_values(station)) record.push_back(std::move(member));
  return record;
}

Inspection inspect_study(const study::Study& study) {
  return {{{"records", study.runs()},
           {"variant_count", study.variants.size()},
           {"point_count", study.points()},
           {"seed_count", study.seeds.size()}},
          fmt::format("a study of {}: {}, at {}, with {}\n", count_of(static_cast<std::int64_t>(study.runs()), "run"),
                      count_of(std::ssize(study.variants), "variant"),
                      count_of(static_cast<std::int64_t>(study.points()), "point"),
                      count_of(std::ssize(study.seeds), "seed"))};
}

Inspection inspect_input(const formats::TextFile& file, formats::FileKind kind) {
  if (kind == formats::FileKind::stations) return inspect_stations(file);
  if (kind == formats::FileKind::fibre) return inspect_fibre(file);
  if (kind == formats::FileKind::demand) return inspect_demand(file);
  if (kind == formats::FileKind::links) return inspect_links(file);
  return inspect_instance(file, kind);
}

}  // namespace quesat::inspect
