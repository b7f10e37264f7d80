#include "formats/ground/kml.h"

#include "core/fail.h"
#include "core/text.h"
#include "formats/text/measure.h"
#include "formats/text/record_table.h"
#include "formats/text/xml.h"

namespace quesat::formats {

bool looks_like_kml(const TextFile& file) {
  const std::string_view start = trim(file.text).substr(0, 2000);
  return start.starts_with('<') &&
         (start.find("<kml") != std::string_view::npos || start.find(":kml") != std::string_view::npos);
}

Table read_kml_points(const TextFile& file) {
  const XmlFile xml(file);
  RecordTable records(file);
  for (const pugi::xml_node mark : elements_named(xml.root(), "Placemark")) {
    const std::vector<pugi::xml_node> points = elements_named(mark, "Point");
    if (points.empty()) continue;
    if (points.size() > 1)
      reject(xml.place(mark), "a placemark has {} points; give each station its own", points.size());
    const std::string coordinates = text_of(points[0], "coordinates");
    const std::vector<std::string_view> parts = split(coordinates, ',');
    if (parts.size() < 2 || parts.size() > 3)
      reject(xml.place(points[0]), "expected longitude,latitude and maybe a height, found '{:.60}'", coordinates);
    records.begin(xml.line(mark));
    for (const pugi::xml_node datum : elements_named(mark, "")) {
      const std::string name = datum.attribute("name").value();
      if (!local_name(datum).ends_with("Data") || name.empty() ||
          heads_measure({.cells = {name}}, {"latitude", "lat", "longitude", "lon", "lng", "long"}))
        continue;
      records.set(name, local_name(datum) == "Data" ? text_of(datum, "value") : datum.text().get());
    }
    records.set("name", text_of(mark, "name"));
    records.set("longitude", parts[0]);
    records.set("latitude", parts[1]);
    // A height over the ground says nothing of the ground's, and Google Earth writes 0 for none.
    if (parts.size() == 3 && trim(parts[2]) != "0" && !text_of(points[0], "altitudeMode").starts_with("relative"))
      records.set("altitude", parts[2]);
  }
  Table table = records.table();
  if (table.rows().empty()) reject(file.name, "this KML has no placemark that is a point");
  return table;
}

}  // namespace quesat::formats
