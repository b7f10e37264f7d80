#pragma once

#include <array>
#include <optional>
#include <vector>

#include "formats/text/measure.h"
#include "formats/text/numbers.h"
#include "orbit/site.h"

namespace quesat::formats {

/// Throws an InputError at `where` if a coordinate is out of range.
orbit::Place checked_place(double latitude_deg, double longitude_deg, double height_m, std::string_view where);

bool heads_places(const Row& row);

/// The columns that say where something is. The table must outlive them.
class PlaceColumns {
 public:
  /// By their headings. `x` and `y` count as longitude and latitude only `with_xy`.
  PlaceColumns(const Table& table, bool with_xy);
  /// Latitude, longitude and height, in this order from the column `first`.
  PlaceColumns(const Table& table, int first);

  [[nodiscard]] bool is_given(const Row& row) const;
  [[nodiscard]] orbit::Place read(const Row& row) const;
  /// At sea level, whatever its height.
  [[nodiscard]] orbit::Place read_on_map(const Row& row) const;
  /// The columns of the latitude and the longitude.
  [[nodiscard]] std::array<int, 2> axes() const { return {latitude_.degrees.column(), longitude_.degrees.column()}; }
  [[nodiscard]] std::vector<int> columns() const;
  /// Whether the heights have no unit, and are all as small and as fine as they would be in kilometres.
  [[nodiscard]] bool has_heights_like_kilometres() const;

 private:
  struct Coordinate {
    Axis axis;
    Measure degrees;
    int minutes = -1;
    int seconds = -1;
    int hemisphere = -1;
  };

  [[nodiscard]] Coordinate find(Axis axis, Headings stems) const;
  [[nodiscard]] double read(const Row& row, const Coordinate& coordinate) const;

  const Table* table_;
  Coordinate latitude_;
  Coordinate longitude_;
  Measure height_;
};

}  // namespace quesat::formats
