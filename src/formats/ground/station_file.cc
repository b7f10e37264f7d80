#include "formats/ground/station_file.h"

#include <algorithm>

#include "core/fail.h"
#include "core/text.h"
#include "formats/ground/geojson.h"
#include "formats/ground/kml.h"
#include "formats/ground/place_columns.h"
#include "formats/text/json_table.h"
#include "formats/text/pair_headings.h"
#include "network/station_names.h"

namespace quesat::formats {
namespace {

const Headings kName{"name",     "stationname", "station",   "groundstation", "sitename", "site",
                     "cityname", "city",        "town",      "location",      "place",    "label",
                     "node",     "gs",          "stationid", "siteid",        "id",       "code"};

/// The columns in which stations set values for themselves.
class OwnColumns {
 public:
  explicit OwnColumns(const Table& table)
      : table_(&table),
        telescope_(table.column({"telescope", "hastelescope"})),
        night_only_(table.column({"nightonly"})),
        memory_size_(table.column({"memorysize"})),
        telescopes_(table.column({"telescopes", "telescopecount"})),
        swap_success_(Measure::of(table, {"swapsuccess"}, Dimension::share)),
        cloud_fraction_(Measure::of(table, {"cloudfraction"}, Dimension::share)),
        mask_(Measure::among_others(
            table, {"minelevation", "minimumelevation", "minelev", "elevationmask", "maskangle"}, Dimension::angle)),
        aperture_(Measure::of(table, {"aperture", "groundaperture"}, Dimension::length)),
        fried_length_(Measure::of(table, {"friedlength"}, Dimension::length)),
        visibility_(Measure::of(table, {"visibility"}, Dimension::length)) {
    // These words alone could mean other things.
    if (const Measure mask = Measure::among_others(table, {"mask"}, Dimension::angle);
        !mask_.found() && !mask.headed_unit().empty())
      mask_ = mask;
    for (Measure* size : {&aperture_, &fried_length_, &visibility_}) {
      if (std::ranges::all_of(table.rows(), [&](const Row& row) { return size->unit_at(row).empty(); }))
        *size = {table, -1};
    }
    // An observatory's list may name its telescopes under that heading.
    const auto is_text = [&](const Row& row) {
      return !is_missing(row[telescopes_]) && !parse_number(row[telescopes_]);
    };
    if (std::ranges::any_of(table.rows(), is_text)) telescopes_ = -1;
    for (const std::string month :
         {"jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"}) {
      if (const Measure cloud = Measure::of(table, {"cloud" + month}, Dimension::share); cloud.found())
        months_.push_back(cloud);
    }
    if (months_.size() % 12 != 0)
      reject(table.place(table.header()), "monthly cloud needs all twelve columns, cloud_jan to cloud_dec");
  }

  void read(const Row& row, network::GroundStation& station) const {
    station.telescopes = table_->optional_whole(row, telescopes_, network::kTelescopes, "telescopes");
    station.telescope = table_->optional_flag(row, telescope_, "telescope").value_or(true) && station.telescopes != 0;
    station.night_only = table_->optional_flag(row, night_only_, "night_only");
    station.memory_size = table_->optional_whole(row, memory_size_, kRate, "memory_size");
    station.swap_success = swap_success_.read(row, kWhole, kProbability, "swap_success");
    station.cloud_fraction = cloud_fraction_.read(row, kWhole, kProbability, "cloud_fraction");
    station.min_elevation_deg = mask_.read(row, kDegree, network::kMaskDeg, "min_elevation_deg");
    station.aperture_m = aperture_.read(row, kMetre, network::kApertureM, "aperture_m");
    station.fried_length_cm = fried_length_.read(row, kCentimetre, network::kFriedLengthCm, "fried_length_cm");
    station.visibility_km = visibility_.read(row, kKilometre, network::kVisibilityKm, "visibility_km");
    if (std::ranges::all_of(months_, [&](const Measure& month) { return is_missing(row[month.column()]); })) return;
    for (const Measure& month : months_) {
      const std::string_view heading = table_->header()[month.column()];
      const std::optional<double> share = month.read(row, kWhole, kProbability, heading);
      if (!share) reject(table_->place(row), "the {} is missing", heading);
      station.cloud_by_month.push_back(*share);
    }
  }

  [[nodiscard]] std::vector<int> columns() const {
    std::vector<int> used{telescope_, night_only_, memory_size_, telescopes_};
    for (const Measure& measure : {swap_success_, cloud_fraction_, mask_, aperture_, fried_length_, visibility_})
      used.push_back(measure.column());
    for (const Measure& month : months_) used.push_back(month.column());
    return used;
  }

 private:
  const Table* table_;
  int telescope_;
  int night_only_;
  int memory_size_;
  int telescopes_;
  Measure swap_success_;
  Measure cloud_fraction_;
  Measure mask_;
  Measure aperture_;
  Measure fried_length_;
  Measure visibility_;
  std::vector<Measure> months_;
};

/// The column of the name in a row with no header over it, which the coordinates follow; or -1.
int bare_name_column(const Row& row) {
  const std::size_t width = row.cells.size();
  const bool numbered =
      parse_whole(row[0]) && (width == 5 || width == 8 || (width == 4 && !parse_degrees(row[1], Axis::latitude)));
  if (!numbered && width != 3 && width != 4) return -1;
  const int name = numbered ? 1 : 0;
  return parse_degrees(row[name + 1], Axis::latitude) && parse_degrees(row[name + 2], Axis::longitude) ? name : -1;
}

/// Any table of numbers can be read as names and coordinates, so where names are numbers they must count the rows.
bool has_names(const Table& table, int column) {
  std::int64_t expected = -1;
  bool counts = true;
  bool has_fractions = false;
  for (const Row& row : table.rows()) {
    if (!parse_degrees(row[column], Axis::latitude)) return true;
    const std::int64_t number = parse_whole(row[column]).value_or(-1);
    counts = counts && number >= 0 && (expected < 0 || number >= expected);
    expected = number + 1;
    has_fractions = has_fractions || !parse_whole(row[column + 1]) || !parse_whole(row[column + 2]);
  }
  const bool joins_nodes =
      std::ranges::all_of(table.rows(), [&](const Row& row) { return parse_whole(row[column + 1]).has_value(); });
  return counts && has_fractions && !joins_nodes;
}

/// Whether a remark over the rows heads their columns.
bool has_header_in_remark(const TextFile& file, const Table& table) {
  const Row& first = table.rows().front();
  const auto heads_rows = [&](const Row& row) {
    return row.line == first.line - 1 && row[0].starts_with('#') && row.cells.size() == first.cells.size() &&
           parse_number(first[0]);
  };
  return Table::with_header(file, heads_rows).has_value();
}

std::optional<Table> find_table(const TextFile& file) {
  if (looks_like_geojson(file)) return read_geojson_points(file);
  if (looks_like_kml(file)) return read_kml_points(file);
  const auto heads_stations = [](const Row& row) { return heads_places(row) && !heads_pairs(row); };
  if (std::optional<Table> table = find_json_table(file, heads_stations)) return table;
  if (std::optional<Table> table = Table::with_header(file, heads_stations)) return table;
  std::optional<Table> bare = Table::without_header(file, [](const Row& row) { return bare_name_column(row) >= 0; });
  if (!bare || bare->rows().empty()) return std::nullopt;
  return has_names(*bare, bare_name_column(bare->rows().front())) && !has_header_in_remark(file, *bare) ? bare
                                                                                                        : std::nullopt;
}

int headed_name_column(const Table& table, const PlaceColumns& places) {
  if (const int named = table.column(kName); named >= 0) return named;
  if (heads_measure(table.header(), {"time", "t", "date", "datetime", "timestamp", "epoch"}))
    reject(table.place(table.header()),
           "this table has times and no names, so it is a track and not a list of stations");
  if (std::ranges::count(places.columns(), 0) > 0) reject(table.place(table.header()), "no column is headed 'name'");
  return 0;
}

}  // namespace

Value::Table own_values(const network::GroundStation& station) {
  Value::Table values{{"telescope", station.telescope ? Value() : Value(false)},
                      {"swap_success", station.swap_success},
                      {"night_only", station.night_only},
                      {"cloud_fraction", station.cloud_by_month.empty() ? Value(station.cloud_fraction)
                                                                        : Value(list_of(station.cloud_by_month))},
                      {"memory_size", station.memory_size},
                      {"telescopes", station.telescopes},
                      {"min_elevation_deg", station.min_elevation_deg},
                      {"aperture_m", station.aperture_m},
                      {"fried_length_cm", station.fried_length_cm},
                      {"visibility_km", station.visibility_km}};
  std::erase_if(values, [](const auto& member) { return member.second.is_null(); });
  return values;
}

bool looks_like_stations(const TextFile& file) { return find_table(file).has_value(); }

StationFile read_stations(const TextFile& file) {
  std::optional<Table> table = find_table(file);
  if (!table)
    reject(file.name, "no stations found; expected a header such as 'name,latitude,longitude' and a row for each");
  if (table->rows().empty()) reject(table->place(table->header()), "there are no stations under the header");
  const bool headed = !table->header().cells.empty();
  const int name =
      headed ? headed_name_column(*table, PlaceColumns(*table, true)) : bare_name_column(table->rows().front());
  table->fit_rows(name);
  const PlaceColumns places = headed ? PlaceColumns(*table, true) : PlaceColumns(*table, name + 1);
  const OwnColumns own(*table);

  StationFile read{.notes = file.notes};
  for (const Row& row : table->rows()) {
    network::GroundStation& station =
        read.stations.emplace_back(network::GroundStation{table->text(row, name, "name")});
    station.place = places.read(row);
    own.read(row, station);
  }
  if (find_column({.cells = {read.stations.back().name}},
                  {"total", "totals", "sum", "grandtotal", "average", "mean"}) == 0) {
    reject(table->place(table->rows().back()),
           "this looks like a row of totals, and not a station; delete or rename it");
  }
  if (const auto note = network::tell_apart(read.stations)) read.notes.push_back(file.name + ": " + *note);
  if (places.has_heights_like_kilometres())
    read.notes.push_back(
        file.name + ": every height is under 6, yet is read as metres; if they are kilometres, head them height_km");
  std::vector<int> used = places.columns();
  std::ranges::copy(own.columns(), std::back_inserter(used));
  used.push_back(name);
  if (const auto unused = table->unused_headings(used); !unused.empty())
    read.notes.push_back(fmt::format("{}: columns not used: {}", file.name, join(unused, ", ")));
  if (!headed && name == 0)
    read.notes.push_back(file.name + ": no header, so read as name, latitude, longitude, height");
  return read;
}

}  // namespace quesat::formats
