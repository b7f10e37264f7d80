#include "formats/text/foreign_kinds.h"

#include <array>

#include "core/fail.h"

namespace quesat::formats {
namespace {

using namespace std::string_view_literals;

struct ForeignKind {
  /// The file begins with the first, and has the second near its start.
  std::string_view first;
  std::string_view second;
  std::string_view what;
  std::string_view remedy;
};

constexpr std::string_view kAsCsv = "export it as CSV";
constexpr std::string_view kAsElements = "give the satellites as TLE or OMM";
constexpr std::string_view kAsPoints = "export it as GeoJSON, KML or CSV";
constexpr std::string_view kAsData = "give the data itself";

constexpr auto kForeignKinds = std::to_array<ForeignKind>({
    {"CDF\x01", "", "NetCDF", kAsCsv},
    {"CDF\x02", "", "NetCDF", kAsCsv},
    {"CDF\x05", "", "NetCDF", kAsCsv},
    {"\x89HDF", "", "NetCDF or HDF5", kAsCsv},
    {"GRIB", "\0"sv, "GRIB", kAsCsv},
    {"BUFR", "\0"sv, "BUFR", kAsCsv},
    {"PAR1", "\0"sv, "Parquet", kAsCsv},
    {"ARROW1", "", "Arrow or Feather", kAsCsv},
    {"\x93NUMPY", "", "a NumPy array", kAsCsv},
    {"MATLAB ", "MAT-file", "a MATLAB file", kAsCsv},
    {"LOCATION,", "\nDESIGN CONDITIONS", "EnergyPlus weather (EPW)", "save its times and its total sky cover as CSV"},
    {"{", "\"CLOUD_AMT\":", "NASA POWER's JSON", kAsCsv},
    {"SQLite format 3", "", "an SQLite database or a GeoPackage", kAsPoints},
    {"\0\0\x27\x0A"sv, "", "a shapefile", kAsPoints},
    {"<", "<gpx", "GPX", kAsPoints},
    {"", "CCSDS_OEM_VERS", "an ephemeris (CCSDS OEM)", kAsElements},
    {"", "CCSDS_OPM_VERS", "a state vector (CCSDS OPM)", kAsElements},
    {"", "CCSDS_OCM_VERS", "an ephemeris (CCSDS OCM)", kAsElements},
    {"stk.v.", "", "an STK file, such as an ephemeris", kAsElements},
    {"#", "\n%c ", "an ephemeris (SP3)", kAsElements},
    {"DAF/SPK", "", "an ephemeris (SPICE)", kAsElements},
    {"%PDF", "", "a PDF document", kAsData},
    {"\x89PNG", "", "a picture", kAsData},
    {"\xFF\xD8\xFF", "", "a picture", kAsData},
    {"II*\0"sv, "", "a TIFF picture", kAsData},
    {"<", "<html", "a web page", "download the file that it shows or links to"},
});

}  // namespace

void refuse_foreign_kinds(std::string_view bytes, const std::string& name) {
  constexpr std::size_t kNearTheStart = 1000;
  const std::string_view start = bytes.substr(0, kNearTheStart);
  for (const auto& [first, second, what, remedy] : kForeignKinds) {
    if (start.starts_with(first) && start.find(second) != std::string_view::npos)
      reject(name, "this is {}, which quesat does not read; {}", what, remedy);
  }
}

}  // namespace quesat::formats
