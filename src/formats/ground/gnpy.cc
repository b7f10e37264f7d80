#include <map>
#include <set>

#include "core/fail.h"
#include "core/text.h"
#include "formats/ground/map_builder.h"
#include "formats/ground/place_columns.h"
#include "formats/text/field.h"

namespace quesat::formats {
namespace {

/// GNPy's network: sites, and between them one-way chains of fibre spans, amplifiers and splices.
class GnpyNetwork {
 public:
  explicit GnpyNetwork(const Field& root) {
    for (const Field& element : root["elements"].items()) {
      order_.push_back(element["uid"].identifier());
      if (!elements_.emplace(order_.back(), element).second)
        reject(element.place(), "another element has the uid '{}'", order_.back());
    }
    for (const Field& connection : root["connections"].items()) {
      const std::string from = connection["from_node"].identifier();
      const std::string to = connection["to_node"].identifier();
      for (const std::string& uid : {from, to}) {
        if (!elements_.contains(uid)) reject(connection.place(), "there is no element '{}'", uid);
      }
      next_[from].push_back(to);
      if (is(from, "transceiver") && is(to, "roadm")) roadm_of_[from] = to;
      if (is(from, "roadm") && is(to, "transceiver")) roadm_of_[to] = from;
    }
  }

  void add_to(MapBuilder& builder) {
    std::vector<std::string> sites;
    for (const std::string& uid : order_) {
      if (is_site(uid) && !roadm_of_.contains(uid)) sites.push_back(uid);
    }
    for (const std::string& uid : sites) add_site(uid, builder);
    for (const std::string& uid : sites) {
      for (const std::string& first : next_[uid]) {
        if (!roadm_of_.contains(first)) follow(uid, first, builder);
      }
    }
    if (amplified_)
      builder.note(
          "amplifiers are passed over, since none can carry entanglement; the spans between two sites are one fibre");
  }

 private:
  [[nodiscard]] bool is(const std::string& uid, std::string_view type) const {
    // The YANG form puts its module's name first.
    const std::string written = lower_case(elements_.at(uid)["type"].text());
    return written.substr(written.find(':') + 1) == type;
  }
  [[nodiscard]] bool is_site(const std::string& uid) const { return is(uid, "roadm") || is(uid, "transceiver"); }

  static std::optional<Field> member(const std::optional<Field>& table, const char* key) {
    const std::optional<Field> found = table && table->is_table() ? table->find(key) : std::nullopt;
    return found && !found->value().is_null() ? found : std::nullopt;
  }

  /// The YANG form writes decimals as text.
  static double decimal(const Field& field, Range range) {
    const std::optional<double> written = field.is_text() ? parse_number(field.text()) : std::nullopt;
    return written ? range.require(*written, field.place()) : field.number(range);
  }

  static double decimal_or(double usual, const std::optional<Field>& table, const char* key, Range range = kFibreLoss) {
    const std::optional<Field> found = member(table, key);
    return found ? decimal(*found, range) : usual;
  }

  /// In dB a kilometre. Of a table by frequency, the entry nearest to 1550 nm.
  static std::optional<double> coefficient_of(const std::optional<Field>& params) {
    constexpr double kTelecomHz = 193.4e12;
    const auto coefficient = member(params, "loss_coef");
    if (coefficient && !coefficient->is_table()) return decimal(*coefficient, kFibreLoss);
    std::map<double, double> by_offset;
    const auto add = [&](const Field& hertz, const Field& loss) {
      by_offset[std::abs(decimal(hertz, {0}) - kTelecomHz)] = decimal(loss, kFibreLoss);
    };
    if (coefficient) {
      const std::vector<Field> values = (*coefficient)["value"].items();
      const std::vector<Field> frequencies = (*coefficient)["frequency"].items();
      if (values.size() != frequencies.size()) coefficient->expected("a value for each frequency");
      for (std::size_t i = 0; i < values.size(); ++i) add(frequencies[i], values[i]);
    } else if (const auto entries = member(params, "loss_coef_per_frequency")) {
      for (const Field& entry : entries->items()) add(entry["frequency"], entry["loss_coef_value"]);
    }
    return by_offset.empty() ? std::nullopt : std::optional(by_offset.begin()->second);
  }

  void add_site(const std::string& uid, MapBuilder& builder) const {
    const Field& element = elements_.at(uid);
    const auto location = member(element.find("metadata"), "location");
    const auto number = [&](const char* key) { return decimal_or(0, location, key, {}); };
    // GNPy writes zeros where it has no place.
    std::optional<orbit::Place> place;
    if (number("latitude") != 0 || number("longitude") != 0)
      place = checked_place(number("latitude"), number("longitude"), 0, element.place());
    const auto city = member(location, "city");
    builder.add_node(uid, city ? city->identifier() : "", place, element.value().line());
  }

  void follow(const std::string& site, std::string uid, MapBuilder& builder) {
    const int line = elements_.at(uid).value().line();
    double length_km = 0;
    double loss_db = 0;
    bool has_all_losses = true;
    for (; !is_site(uid); uid = next_[uid].front()) {
      const Field& element = elements_.at(uid);
      if (next_[uid].size() != 1 || !passed_.insert(uid).second)
        reject(element.place(), "'{}' must lie on one way from a site to another", uid);
      const auto params = element.find("params");

      amplified_ = amplified_ || is(uid, "edfa");
      if (is(uid, "fused")) loss_db += decimal_or(1, params, "loss");  // GNPy's default
      if (!is(uid, "fiber") && !is(uid, "ramanfiber")) continue;
      const auto units = member(params, "length_units");
      const std::optional<Unit> unit = units ? parse_unit(units->text(), Dimension::length) : kKilometre;
      if (!unit) units->expected("a unit of length, such as 'km' or 'm'");
      const double span_km = decimal(element["params"]["length"], {0}) * (unit->size / 1000);
      const std::optional<double> coefficient = coefficient_of(params);
      has_all_losses = has_all_losses && coefficient;
      length_km += span_km;
      loss_db += coefficient.value_or(0) * span_km;
      for (const char* key : {"con_in", "con_out", "att_in"}) loss_db += decimal_or(0, params, key);
      if (const auto lumps = member(params, "lumped_losses")) {
        for (const Field& lump : lumps->items()) loss_db += decimal(lump["loss"], kFibreLoss);
      }
    }
    MapEdge& edge = builder.add_edge({site, roadm_of_.contains(uid) ? roadm_of_[uid] : uid, true}, line);
    edge.length_km = length_km;
    if (has_all_losses) edge.loss_db = loss_db;
  }

  std::vector<std::string> order_;
  std::map<std::string, Field> elements_;
  std::map<std::string, std::vector<std::string>> next_;
  /// A transceiver and the switch that it feeds are one site.
  std::map<std::string, std::string> roadm_of_;
  std::set<std::string> passed_;
  bool amplified_ = false;
};

}  // namespace

void read_gnpy(const TextFile& file, const Value& document, MapBuilder& builder) {
  const Field root(document, file.name);
  GnpyNetwork(root.find(kGnpyYangKey).value_or(root)).add_to(builder);
}

}  // namespace quesat::formats
