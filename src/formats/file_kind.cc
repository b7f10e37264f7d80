#include "formats/file_kind.h"

#include <algorithm>

#include "core/fail.h"
#include "core/text.h"
#include "formats/catalogue/catalogue.h"
#include "formats/catalogue/link_file.h"
#include "formats/ground/cloud_file.h"
#include "formats/ground/demand_file.h"
#include "formats/ground/fibre_map.h"
#include "formats/ground/geojson.h"
#include "formats/ground/map_builder.h"
#include "formats/ground/station_file.h"
#include "formats/text/json.h"

namespace quesat::formats {
namespace {

/// Its first line that is no comment is a `[section]` or a `key = value`.
bool looks_like_toml(const TextFile& file) {
  for (std::string_view line : split(std::string_view(file.text).substr(0, 20000), '\n')) {
    line = trim(line);
    if (line.empty() || line.starts_with('#')) continue;
    if (line.starts_with("sep=")) return false;
    const std::size_t end = line.find_first_not_of("abcdefghijklmnopqrstuvwxyz_. ", line.starts_with('[') ? 1 : 0);
    return end != std::string_view::npos && end > 1 && line[end] == (line.starts_with('[') ? ']' : '=');
  }
  return false;
}

}  // namespace

FileKind detect_kind(const TextFile& file) {
  if (file.name.ends_with(".toml")) return FileKind::scenario;
  const std::string_view text = trim(file.text);
  if (text.empty()) reject(file.name, "the file is empty");
  if (looks_like_catalogue(file)) return FileKind::catalogue;
  if (looks_like_toml(file)) return FileKind::scenario;
  if (text.starts_with('{') || text.starts_with('[')) {
    const Value document = parse_python_json(file.text, file.name);
    if (document.find("requests") != nullptr) return FileKind::provisioning;
    if (document.find("demands") != nullptr) return FileKind::distribution;
    if (looks_like_fibre_map(file)) return FileKind::fibre;
    if (!looks_like_geojson(file) && looks_like_weather_record(file)) return FileKind::cloud;
    if (looks_like_stations(file)) return FileKind::stations;
    reject(file.name,
           "this JSON is not an OMM catalogue, a graph, a list of stations, weather, or an instance for 'provision' or "
           "'distribute'");
  }
  if (text.starts_with('<') || looks_like_sndlib(file) || looks_like_gml(file)) {
    if (looks_like_fibre_map(file)) return FileKind::fibre;
    if (looks_like_stations(file)) return FileKind::stations;
    reject(file.name, "this XML is not an OMM catalogue, KML, GraphML or an SNDlib network");
  }
  if (looks_like_weather_record(file)) return FileKind::cloud;
  if (looks_like_stations(file)) return FileKind::stations;
  if (looks_like_cloud(file)) return FileKind::cloud;
  // An edge list may begin with its two counts, which look like a link.
  if (looks_like_links(file) && !looks_like_edge_list(file)) return FileKind::links;
  if (looks_like_demand(file)) return FileKind::demand;
  if (looks_like_fibre_map(file)) return FileKind::fibre;
  reject(file.name,
         "not a scenario, catalogue, station list, fibre map, demand file, weather record or list of links; a table "
         "needs a header "
         "such as 'name,latitude,longitude' or 'from,to,rate'");
}

}  // namespace quesat::formats
