#include "formats/ground/place_columns.h"

#include <algorithm>
#include <cmath>

#include "core/fail.h"
#include "core/text.h"

namespace quesat::formats {
namespace {

const Headings kLatitudeStems{"latitude", "lat", "decimallatitude"};
const Headings kLongitudeStems{"longitude", "lon", "lng", "long", "decimallongitude"};
const Headings kHeightStems{"height", "altitude", "alt", "elevation", "elev"};

Dimension dimension_of(Axis axis) { return axis == Axis::latitude ? Dimension::northing : Dimension::easting; }

/// 1 or -1 for a hemisphere of this axis, such as "S", "west" or "SW"; otherwise 0.
int hemisphere_sign(std::string_view cell, Axis axis) {
  std::string word = fold_name(cell);
  if (word.size() == 2 && word.find_first_of("ns") == 0 && word.find_first_of("ew") == 1)
    word.erase(axis == Axis::latitude ? 1 : 0, 1);
  const std::vector<std::string_view> words = split_words(axis == Axis::latitude ? "n north s south" : "e east w west");
  const auto found = std::ranges::find(words, word) - words.begin();
  return found == std::ssize(words) ? 0 : (found < 2 ? 1 : -1);
}

/// It holds only hemispheres; and so that a region called North is not one, it has a heading that says so, or single
/// letters beside the coordinate.
bool holds_hemispheres(const Table& table, int column, int coordinate, Axis axis) {
  bool letters = std::abs(column - coordinate) == 1;
  bool any = false;
  for (const Row& row : table.rows()) {
    if (row[column].empty()) continue;
    if (hemisphere_sign(row[column], axis) == 0) return false;
    letters = letters && row[column].size() == 1;
    any = true;
  }
  const std::string heading = fold_name(table.header()[column]);
  const auto is_in_heading = [&](std::string_view word) {
    return word.size() == 2 ? heading == word : heading.find(word) != std::string::npos;
  };
  return any &&
         (letters || std::ranges::any_of(split_words("ns sn ew we nors eorw north east hem dir lat lon lng quadrant"),
                                         is_in_heading));
}

}  // namespace

orbit::Place checked_place(double latitude_deg, double longitude_deg, double height_m, std::string_view where) {
  if (!kLatitude.holds(latitude_deg)) {
    const bool swapped = kLatitude.holds(longitude_deg) && kLongitude.holds(latitude_deg);
    reject(where, "latitude {} is outside -90..90{}", latitude_deg,
           swapped ? "; are latitude and longitude swapped?" : "");
  }
  if (!kLongitude.holds(longitude_deg))
    reject(where, "longitude {} is outside {}", longitude_deg, kLongitude.describe());
  if (!kHeightMetres.holds(height_m)) reject(where, "height {} m is outside {}", height_m, kHeightMetres.describe());
  return {latitude_deg, longitude_deg > 180 ? longitude_deg - 360 : longitude_deg, height_m};
}

bool heads_places(const Row& row) {
  return (heads_measure(row, kLatitudeStems) || heads_measure(row, {"y"})) &&
         (heads_measure(row, kLongitudeStems) || heads_measure(row, {"x"}));
}

PlaceColumns::PlaceColumns(const Table& table, bool with_xy)
    : table_(&table),
      latitude_(find(Axis::latitude, kLatitudeStems)),
      longitude_(find(Axis::longitude, kLongitudeStems)),
      height_(Measure::among_others(table, kHeightStems, Dimension::length)) {
  if (with_xy && !latitude_.degrees.found()) latitude_ = find(Axis::latitude, {"y"});
  if (with_xy && !longitude_.degrees.found()) longitude_ = find(Axis::longitude, {"x"});
}

PlaceColumns::PlaceColumns(const Table& table, int first)
    : table_(&table),
      latitude_{Axis::latitude, {table, first}},
      longitude_{Axis::longitude, {table, first + 1}},
      height_(table, first + 2) {}

PlaceColumns::Coordinate PlaceColumns::find(Axis axis, Headings stems) const {
  Coordinate found{axis, Measure::of(*table_, stems, dimension_of(axis))};
  if (!found.degrees.found()) return found;
  const auto is_whole = [&](const Row& row) { return parse_whole(row[found.degrees.column()]).has_value(); };
  if (std::ranges::all_of(table_->rows(), is_whole)) {
    for (const Measure& part : Measure::all(*table_, stems)) {
      if (part.column() == found.degrees.column()) continue;
      if (part.headed_unit() == "m" || are_one_unit(part.headed_unit(), "min")) found.minutes = part.column();
      if (parse_unit(part.headed_unit(), Dimension::time) == kSecond) found.seconds = part.column();
    }
  }
  for (int column = 0; column < std::ssize(table_->header().cells) + 1; ++column) {
    if (holds_hemispheres(*table_, column, found.degrees.column(), axis)) found.hemisphere = column;
  }
  return found;
}

double PlaceColumns::read(const Row& row, const Coordinate& coordinate) const {
  const Axis axis = coordinate.axis;
  const char* what = axis == Axis::latitude ? "latitude" : "longitude";
  std::string cell = table_->text(row, coordinate.degrees.column(), what);
  for (const int part : {coordinate.minutes, coordinate.seconds}) {
    if (part >= 0) cell.append(" ").append(row[part].empty() ? "0" : row[part]);
  }
  std::optional<double> value = parse_degrees(cell, axis);
  const bool names_hemisphere =
      hemisphere_sign(cell.substr(0, 1), axis) != 0 || hemisphere_sign(cell.substr(cell.size() - 1), axis) != 0;
  const std::optional<Unit> headed = parse_unit(coordinate.degrees.unit_beside(row), dimension_of(axis));
  if (value && headed && !names_hemisphere) *value *= headed->size;
  if (!value && parse_unit(split_unit(cell).second, Dimension::angle))
    value = coordinate.degrees.read(row, kDegree, {}, what);
  if (!value) {
    const bool fits_other = parse_degrees(cell, axis == Axis::latitude ? Axis::longitude : Axis::latitude).has_value();
    reject(table_->place(row), "{} '{}' is not an angle in degrees{}", what, cell,
           fits_other ? " north or east as it should be; are latitude and longitude swapped?" : "");
  }
  const int sign = hemisphere_sign(row[coordinate.hemisphere], axis);
  if (sign > 0 && *value < 0)
    reject(table_->place(row), "{} '{}' is not in its hemisphere, '{}'", what, cell, row[coordinate.hemisphere]);
  return sign < 0 ? -std::abs(*value) : *value;
}

bool PlaceColumns::is_given(const Row& row) const {
  return !is_missing(row[latitude_.degrees.column()]) || !is_missing(row[longitude_.degrees.column()]);
}

orbit::Place PlaceColumns::read(const Row& row) const {
  const double latitude = read(row, latitude_);
  const double longitude = read(row, longitude_);
  return checked_place(latitude, longitude, height_.read(row, kMetre, {}, "height").value_or(0), table_->place(row));
}

orbit::Place PlaceColumns::read_on_map(const Row& row) const {
  const double latitude = read(row, latitude_);
  return checked_place(latitude, read(row, longitude_), 0, table_->place(row));
}

bool PlaceColumns::has_heights_like_kilometres() const {
  constexpr double kHighestKm = 6;
  bool has_fraction = false;
  for (const Row& row : table_->rows()) {
    const double height = height_.read(row, kMetre, {}, "height").value_or(0);
    if (!height_.unit_at(row).empty() || std::abs(height) > kHighestKm) return false;
    has_fraction = has_fraction || height != std::floor(height);
  }
  return has_fraction;
}

std::vector<int> PlaceColumns::columns() const {
  std::vector<int> used = height_.columns();
  for (const Coordinate& coordinate : {latitude_, longitude_})
    used.insert(used.end(), {coordinate.degrees.column(), coordinate.degrees.columns().back(), coordinate.minutes,
                             coordinate.seconds, coordinate.hemisphere});
  return used;
}

}  // namespace quesat::formats
