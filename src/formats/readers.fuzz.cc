// A libFuzzer target for the reader that QUESAT_FUZZ names. Any bytes must give a value or an InputError.

#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <functional>
#include <map>
#include <string>

#include "formats/catalogue/catalogue.h"
#include "formats/catalogue/link_file.h"
#include "formats/file_kind.h"
#include "formats/ground/cloud_timeline.h"
#include "formats/ground/demand_file.h"
#include "formats/ground/fibre_map.h"
#include "formats/ground/map_builder.h"
#include "formats/ground/station_file.h"
#include "formats/stages/stage_files.h"
#include "formats/text/json.h"
#include "formats/text/toml.h"
#include "quesat/error.h"

namespace quesat::formats {
namespace {

void read_document(const TextFile& file) {
  const FileKind kind = detect_kind(file);
  if (kind == FileKind::provisioning) read_provisioning_instance(Field(parse_json(file.text, file.name), file.name));
  if (kind == FileKind::distribution) read_distribution_instance(Field(parse_json(file.text, file.name), file.name));
  if (kind == FileKind::scenario) parse_toml(file.text, file.name);
}

std::function<void(const TextFile&)> json_map(void (*read)(const TextFile&, const Value&, MapBuilder&)) {
  return [read](const TextFile& file) {
    MapBuilder builder(file);
    read(file, parse_python_json(file.text, file.name), builder);
    std::move(builder).finish();
  };
}

std::function<void(const TextFile&)> chosen_reader() {
  const std::map<std::string, std::function<void(const TextFile&)>> readers = {
      {"catalogue", [](const TextFile& file) { read_catalogue(file, true); }},
      {"stations", read_stations},
      {"fibre", read_fibre_map},
      {"demand", read_demand},
      {"links", read_links},
      {"gml", read_fibre_map},
      {"node-link", json_map(read_node_link)},
      {"sequence", json_map(read_sequence)},
      {"gnpy", json_map(read_gnpy)},
      {"geojson",
       [](const TextFile& file) {
         if (looks_like_fibre_map(file)) read_fibre_map(file);
         read_stations(file);
       }},
      {"archive", [](const TextFile& /*unpacked*/) {}},
      {"cloud",
       [](const TextFile& file) {
         const CloudFile read = read_cloud(file);
         for (const CloudSeries& series : read.places) {
           CloudTimeline timeline({});
           timeline.add(series, file.name, read.has_corrections);
           if (!timeline.empty()) seconds_in(timeline.gaps(), timeline.span());
         }
       }},
      {"documents", read_document}};
  const char* name = std::getenv("QUESAT_FUZZ");  // NOLINT(concurrency-mt-unsafe): there is one thread
  return readers.at(name == nullptr ? "documents" : name);
}

}  // namespace
}  // namespace quesat::formats

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  static const auto read = quesat::formats::chosen_reader();
  try {
    read(quesat::formats::decode_text(std::string(data, data + size), "input"));
  } catch (const quesat::InputError&) {
  }
  return 0;
}
