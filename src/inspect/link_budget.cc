#include "inspect/link_budget.h"

#include <algorithm>
#include <array>
#include <functional>

#include "core/fail.h"
#include "core/range.h"
#include "core/text.h"
#include "formats/text/numbers.h"
#include "formats/text/text_table.h"
#include "inspect/best_lightpath.h"
#include "network/station_names.h"
#include "optics/diffraction.h"
#include "optics/fibre.h"
#include "optics/fidelity.h"
#include "planning/link_model.h"

namespace quesat::inspect {
namespace {

using Items = std::vector<BudgetItem>;
/// The items of a question for any optics, so that apertures can be tried.
using Itemiser = std::function<Items(const optics::Optics&)>;

constexpr Range kLengthKm{1e-3, 1e9};

double survival_of(const Items& items) {
  double survival = items.empty() ? 0 : 1;
  for (const BudgetItem& item : items) survival *= item.survival;
  return survival;
}

double total_loss_db(const Items& items) {
  double total = 0;
  for (const BudgetItem& item : items) total += optics::loss_db_of(item.survival);
  return total;
}

void add_hop_items(const optics::Optics& optics, const std::string& part, double length_km, Items& items) {
  const double steady =
      optics::diffraction_survival(optics::fresnel_number(optics.aperture_m, optics.wavelength_nm, length_km));
  items.push_back({part, "diffraction", steady});
  if (optics.hop_jitter_urad <= 0 || steady <= 0) return;
  items.push_back({part, "pointing",
                   optics::with_pointing_error(steady, optics.hop_jitter_urad, optics.aperture_m, length_km) / steady});
}

void remark_on_pointing(const optics::Optics& optics, LinkBudget& budget) {
  if (optics.hop_jitter_urad == 0)
    budget.remarks.emplace_back("Pointing between satellites is taken as perfect; set optics.hop_jitter_urad.");
}

void add_ground_items(const optics::Optics& optics, optics::Direction direction, const std::string& part,
                      double range_km, double sine, Items& items) {
  const optics::GroundBudget budget = optics::ground_budget(optics, direction, range_km, sine);
  items.insert(items.end(), {{part, "beam spreading", budget.spreading}, {part, "pointing", budget.pointing}});
  if (direction == optics::Direction::up) items.push_back({part, "turbulence", budget.turbulence});
  items.insert(items.end(), {{part, "atmosphere", budget.atmosphere}, {part, "optics", budget.optics}});
  if (budget.detectors < 1) items.push_back({part, "detectors", budget.detectors});
  if (budget.margin < 1) items.push_back({part, "extra loss", budget.margin});
}

Itemiser pose_hop(double length_km, const optics::Optics& optics, LinkBudget& budget) {
  const double fresnel = optics::fresnel_number(optics.aperture_m, optics.wavelength_nm, length_km);
  budget.title = fmt::format("A hop of {} km between apertures of {} m, at {} nm", length_km, optics.aperture_m,
                             optics.wavelength_nm);
  budget.facts = {{"fresnel_number", fresnel}, {"diffraction_survival", optics::diffraction_survival(fresnel)}};
  budget.remarks.emplace_back("No beam shape loses less to diffraction; a real one loses more.");
  remark_on_pointing(optics, budget);
  return [length_km](const optics::Optics& tried) {
    Items items;
    add_hop_items(tried, "hop", length_km, items);
    return items;
  };
}

Itemiser pose_ground_link(const LinkQuestion& question, const optics::Optics& optics, LinkBudget& budget) {
  const bool up = question.uplink_km.has_value();
  const double range_km = kLengthKm.require(up ? *question.uplink_km : question.downlink_km.value_or(0),
                                            up ? "--uplink-km" : "--downlink-km");
  double sine = std::sin(orbit::radians(Range{0, 90}.require(question.elevation_deg.value_or(90), "--elevation-deg")));
  if (question.altitude_km) {
    if (question.elevation_deg) reject("--altitude-km", "this takes the place of --elevation-deg; give one of the two");
    const double radius =
        orbit::kEquatorialRadiusKm + above(0, range_km).require(*question.altitude_km, "--altitude-km");
    sine = std::min(1.0,
                    (radius * radius - orbit::kEquatorialRadiusKm * orbit::kEquatorialRadiusKm - range_km * range_km) /
                        (2 * orbit::kEquatorialRadiusKm * range_km));
    if (sine < 0)
      reject("--altitude-km", "a satellite at {} km is under the horizon at a range of {} km", *question.altitude_km,
             range_km);
  }
  budget.title = fmt::format("{} of {} km at an elevation of {:.1f}°", up ? "An uplink" : "A downlink", range_km,
                             orbit::degrees(std::asin(sine)));
  budget.facts = {{"elevation_deg", orbit::degrees(std::asin(sine))}};
  const double height_m = Range{-500, 50000}.require(question.height_m.value_or(0), "--height-m");
  if (const auto doubt = optics::doubt_about_air(optics, height_m)) budget.warnings.push_back(*doubt);
  return [=](const optics::Optics& tried) {
    Items items;
    add_ground_items(optics::at_height(tried, height_m), up ? optics::Direction::up : optics::Direction::down,
                     up ? "uplink" : "downlink", range_km, sine, items);
    return items;
  };
}

Items lightpath_items(const planning::Inputs& inputs, const optics::Optics& optics, const BestLightpath& path,
                      double time_s) {
  const bool physical = optics.model == optics::OpticsModel::physical;
  const orbit::Constellation& sky = inputs.sky.constellation;
  Items items;
  const auto add_ground = [&](StationId station, SatelliteId satellite, optics::Direction direction) {
    const orbit::Vector position = sky.earth_fixed(satellite, time_s);
    const network::Terminal& site = inputs.ground.sites[station];
    const double range_km = norm(position - site.position);
    const std::string part =
        fmt::format("{} {} ({:.0f} km, {:.1f}°)", direction == optics::Direction::up ? "up from" : "down to",
                    inputs.ground.stations[station].name, range_km, site.elevation_deg(position));
    optics::Optics own = site.optics;
    own.aperture_m = optics.aperture_m;
    if (physical)
      add_ground_items(own, direction, part, range_km, std::min(1.0, site.sine_of_elevation(position)), items);
  };
  if (!physical) items.push_back({"both ground links", "fixed", inputs.ground_survival()});
  add_ground(path.stations.first, path.satellites.front(),
             inputs.lightpaths.architecture == settings::Architecture::relay ? optics::Direction::up
                                                                             : optics::Direction::down);
  for (std::size_t i = 0; i < path.satellites.size(); ++i) {
    const SatelliteId satellite = path.satellites[i];
    items.push_back({sky.name(satellite), "lenses", inputs.sky.satellites[satellite].survival});
    if (!physical || i + 1 == path.satellites.size()) continue;
    const double length_km = norm(sky.inertial(satellite, time_s) - sky.inertial(path.satellites[i + 1], time_s));
    add_hop_items(optics,
                  fmt::format("{} to {} ({:.0f} km)", sky.name(satellite), sky.name(path.satellites[i + 1]), length_km),
                  length_km, items);
  }
  add_ground(path.stations.second, path.satellites.back(), optics::Direction::down);
  return items;
}

Itemiser pose_lightpath(const LinkQuestion& question, const planning::Inputs& inputs, const Settings& settings,
                        LinkBudget& budget) {
  const network::StationIndex index(inputs.ground.stations);
  const network::StationPair stations{index.require(question.from, "--from"), index.require(question.to, "--to")};
  if (stations.first == stations.second) reject("--to", "this is the same station as --from");
  const std::optional<orbit::UtcTime> stamp = orbit::parse_utc(question.at);
  std::optional<double> after_s = stamp ? stamp->seconds_since(inputs.clock.start) : formats::parse_number(question.at);
  if (!after_s) after_s = formats::parse_clock_seconds(question.at);
  if (!after_s)
    reject("--at", "'{}' is neither seconds or hh:mm:ss from the start, nor a time such as 2026-01-01T12:00:00Z",
           question.at);
  const double time_s =
      Range{0, inputs.clock.seconds(inputs.clock.slots)}.require(*after_s, "--at: seconds from the scenario's start");

  const BestLightpath path = find_best_lightpath(inputs, stations, time_s);
  const auto name_of = [&](SatelliteId satellite) { return inputs.sky.constellation.name(satellite); };
  budget.title = fmt::format("The best lightpath between {} and {} at {}, under {} optics",
                             inputs.ground.stations[stations.first].name, inputs.ground.stations[stations.second].name,
                             orbit::format_utc(inputs.clock.start.plus(time_s)),
                             optics::kOpticsModelNames.name(inputs.optics.model));
  budget.facts = {{"satellites", formats::list_of(path.satellites, name_of)}};
  if (path.satellites.empty()) {
    budget.remarks.push_back("There is none: " + path.why_none + ".");
    return [](const optics::Optics& /*tried*/) { return Items(); };
  }
  if (const auto doubt = inputs.ground.doubt_about_air(std::array{stations.first, stations.second});
      doubt && inputs.optics.model == optics::OpticsModel::physical)
    budget.warnings.push_back(*doubt);
  const double survival = survival_of(lightpath_items(inputs, inputs.optics, path, time_s));
  orbit::Sun sun;
  const optics::LinkQuality quality =
      planning::LinkModel(inputs).quality_at(sun, path.stations, path.satellites, survival, time_s, time_s);
  const optics::LinkQuality used = settings.asks_for_key() ? quality.unstored() : quality;
  const optics::Yield yield = used.at(1);
  const bool is_too_old = inputs.links.counts_age && used.storage.age_s > settings.memory.cutoff_s.value_or(kInfinity);
  const bool is_entangled = inputs.links.is_ideal() || yield.werner > optics::kSeparableWerner;
  const double rate = is_entangled && !is_too_old ? inputs.source_rate() * survival * yield.share : 0;
  budget.facts.insert(budget.facts.end(), {{"from", inputs.ground.stations[path.stations.first].name},
                                           {"to", inputs.ground.stations[path.stations.second].name},
                                           {"rate_per_slot", rate},
                                           {"fidelity", optics::fidelity_of(yield.werner)}});
  budget.remarks.push_back(is_entangled ? fmt::format("It would deliver {} ebits a slot, at a fidelity of {:.4g}.",
                                                      formats::figure(rate), optics::fidelity_of(yield.werner))
                                        : fmt::format("At the source's full power its fidelity is {:.4g}, so it "
                                                      "carries no entanglement: that needs over 0.5.",
                                                      optics::fidelity_of(yield.werner)));
  if (is_too_old) {
    budget.remarks.push_back(fmt::format(
        "Its halves wait {:.3g} s for the other end's answer, which is past memory.cutoff_s.", used.storage.age_s));
  }
  if (inputs.optics.model == optics::OpticsModel::physical && !inputs.links.noise.enabled)
    budget.remarks.emplace_back("Noise is left out of that fidelity; set noise.enabled.");
  if (inputs.optics.model == optics::OpticsModel::fixed) {
    budget.remarks.emplace_back("For losses from hardware and geometry, add --set optics.model=physical.");
  } else if (path.satellites.size() > 1) {
    budget.remarks.emplace_back(
        "The product over hops is an upper bound on survival, reached by equal hops with matched lenses.");
    remark_on_pointing(inputs.optics, budget);
  }
  return [inputs, path, time_s](const optics::Optics& tried) { return lightpath_items(inputs, tried, path, time_s); };
}

/// The smallest, since a downlink's beam widens again once the aperture is very large.
std::optional<double> aperture_for(double loss_db, optics::Optics optics, const Itemiser& itemise) {
  constexpr double kStep = 1.1;
  const auto suffices = [&](double aperture_m) {
    optics.aperture_m = aperture_m;
    const Items items = itemise(optics);
    return !items.empty() && total_loss_db(items) <= loss_db;
  };
  double high = 1e-3;
  while (!suffices(high)) {
    high *= kStep;
    if (high > 1000) return std::nullopt;
  }
  for (double low = high / kStep; high - low > 1e-7 * high;) {
    const double middle = (low + high) / 2;
    (suffices(middle) ? high : low) = middle;
  }
  return high;
}

/// JSON has no infinity.
formats::Value finite(double number) { return std::isfinite(number) ? formats::Value(number) : formats::Value(); }

}  // namespace

LinkBudget answer(const LinkQuestion& question, const Settings& settings) {
  const bool is_lightpath = !question.from.empty() || !question.to.empty();
  const auto asked = {question.hop_km.has_value(), question.uplink_km.has_value(), question.downlink_km.has_value(),
                      is_lightpath};
  if (std::ranges::count(asked, true) != 1 || question.from.empty() != question.to.empty()) {
    reject("link", "give one of --hop-km, --uplink-km, --downlink-km, or --from with --to");
  }
  for (const auto& [flag, value] : {std::pair("--elevation-deg", question.elevation_deg),
                                    {"--altitude-km", question.altitude_km},
                                    {"--height-m", question.height_m}}) {
    if (value && !question.uplink_km && !question.downlink_km)
      reject(flag, "this goes with --uplink-km or --downlink-km");
  }
  if (question.at != LinkQuestion().at && !is_lightpath) reject("--at", "this goes with --from and --to");
  if (is_lightpath && settings.is_trusted())
    reject("--from", "a trusted satellite has no lightpath between two stations; ask for --downlink-km or --uplink-km");
  LinkBudget budget;
  const std::optional<world::World> world =
      is_lightpath ? std::optional(world::build_geometry(settings)) : std::nullopt;
  const Itemiser itemise = world ? pose_lightpath(question, planning::Inputs::of(*world), settings, budget)
                           : question.hop_km
                               ? pose_hop(kLengthKm.require(*question.hop_km, "--hop-km"), settings.optics, budget)
                               : pose_ground_link(question, settings.optics, budget);
  budget.items = itemise(settings.optics);
  if (!question.target_loss_db || budget.items.empty()) return budget;

  const double target_db = above(0, 1000).require(*question.target_loss_db, "--target-loss-db");
  const std::optional<double> aperture_m = aperture_for(target_db, settings.optics, itemise);
  budget.facts.emplace_back("aperture_for_target_m", aperture_m);
  budget.remarks.push_back(
      aperture_m ? fmt::format("A loss of {} dB needs satellite apertures of {:.3g} m.", target_db, *aperture_m)
                 : fmt::format("No satellite aperture brings the loss down to {} dB.", target_db));
  return budget;
}

std::string describe(const LinkBudget& budget) {
  formats::TextTable table("llr");
  for (const BudgetItem& item : budget.items) {
    const bool continues = &item != budget.items.data() && (&item - 1)->part == item.part;
    table.add({continues ? "" : item.part, item.cause, fmt::format("{:.3f} dB", optics::loss_db_of(item.survival))});
  }
  if (!budget.items.empty()) {
    table.add({"Total", fmt::format("{} survive", formats::figure(survival_of(budget.items))),
               fmt::format("{:.3f} dB", total_loss_db(budget.items))});
  }
  std::string text =
      printable(budget.title) + "\n\n" + table.text() + (budget.items.empty() || budget.remarks.empty() ? "" : "\n");
  for (const std::string& remark : budget.remarks) text += printable(remark) + '\n';
  return text;
}

formats::Value budget_document(const LinkBudget& budget) {
  const auto record = [](const BudgetItem& item) {
    return formats::Value::Table{{"part", item.part},
                                 {"cause", item.cause},
                                 {"survival", item.survival},
                                 {"loss_db", finite(optics::loss_db_of(item.survival))}};
  };
  const double survival = survival_of(budget.items);
  formats::Value::Table document{
      {"format", "quesat.link/1"},
      {"survival", survival},
      {"loss_db", budget.items.empty() ? formats::Value() : finite(total_loss_db(budget.items))},
      {"repeaterless_bound", finite(optics::repeaterless_bound(survival))}};
  document.insert(document.end(), budget.facts.begin(), budget.facts.end());
  document.insert(document.end(), {{"items", formats::list_of(budget.items, record)},
                                   {"remarks", formats::list_of(budget.remarks)},
                                   {"warnings", formats::list_of(budget.warnings)}});
  return document;
}

}  // namespace quesat::inspect
