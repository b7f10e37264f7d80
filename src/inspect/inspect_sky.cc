#include <fmt/core.h>

#include <algorithm>

#include "core/text.h"
#include "formats/text/text_table.h"
#include "formats/text/toml.h"
#include "inspect/inspection.h"
#include "settings/named_defaults.h"
#include "settings/settings_file.h"
#include "world/selection.h"
#include "world/world.h"

namespace quesat::inspect {
namespace {

void add_shells(const orbit::Constellation& constellation, std::span<const orbit::Shell> shells,
                Inspection& inspection) {
  formats::TextTable table("rrrrl");
  table.add({"Inclination", "Altitude", "Satellites", "Planes", "In a plane"});
  formats::Value::List records;
  for (const orbit::Shell& shell : shells) {
    const std::vector<orbit::Plane> planes = orbit::find_planes(constellation, shell.satellites, 0);
    const auto size_of = [](const orbit::Plane& plane) { return plane.satellites.size(); };
    const auto [fewest, most] = std::ranges::minmax(planes, {}, size_of);
    table.add({fmt::format("{:.1f}°", shell.inclination_deg), fmt::format("{:.0f} km", shell.altitude_km),
               std::to_string(shell.satellites.size()), std::to_string(planes.size()),
               fmt::format("{} to {}", size_of(fewest), size_of(most))});
    const auto plane_record = [&](const orbit::Plane& plane) {
      return formats::Value::Table{{"node_deg", orbit::degrees(plane.node)},
                                   {"satellites", formats::list_of(plane.satellites, [&](SatelliteId satellite) {
                                      return constellation.name(satellite);
                                    })}};
    };
    records.emplace_back(formats::Value::Table{{"inclination_deg", shell.inclination_deg},
                                               {"altitude_km", shell.altitude_km},
                                               {"satellite_count", shell.satellites.size()},
                                               {"planes", formats::list_of(planes, plane_record)}});
  }
  inspection.facts.emplace_back("shells", records);
  if (!shells.empty()) inspection.text += '\n' + table.text();
}

void add_network(const orbit::Constellation& constellation, const network::LinkPlan& plan, const Settings::Sky& keys,
                 const network::Clock& clock, Inspection& inspection) {
  const SlotSpan at_start{0, 1};
  const network::Topology::Window window = network::Topology(constellation, plan, clock).links_over(at_start, at_start);
  const int largest = network::largest_network(constellation.size(), window.links, at_start);
  if (!plan.shells.empty() || !plan.strays.empty()) {
    for (std::string& warning :
         world::catalogue_warnings(constellation.size(), static_cast<int>(plan.satellites.size()), largest, keys))
      inspection.warnings.push_back(std::move(warning));
  }
  inspection.facts.emplace_back("link_count", window.links.size());
  inspection.facts.emplace_back("blocked_link_count", window.blocked_link_slots);
  inspection.facts.emplace_back("largest_network", largest);
  inspection.text += fmt::format(
      "\nAt the start there are {} between satellites, {} of them too low or too long; the rest join {} of the {} in "
      "one network.\n",
      count_of(std::ssize(window.links), "link"), window.blocked_link_slots, largest,
      count_of(std::ssize(plan.satellites), "satellite"));
}

void add_origins(const Settings& settings, Inspection& inspection) {
  const std::string set(settings::kDefaultsNames.name(settings.defaults));
  formats::TextTable table("lll");
  table.add({"Key", "Value", "From"});
  formats::Value::List records;
  for (const settings::NamedDefault& named : settings::named_defaults()) {
    const settings::Origin origin = settings::origin_of(named, settings);
    const std::string from =
        origin == settings::Origin::given ? "given" : (origin == settings::Origin::ideal ? "ideal" : set);
    const formats::Value value = settings::get_key(settings, named.key);
    table.add({std::string(named.key), value.is_null() ? "not set" : formats::to_toml(value), from});
    records.emplace_back(formats::Value::Table{{"key", std::string(named.key)}, {"value", value}, {"from", from}});
  }
  inspection.facts.insert(inspection.facts.end(), {{"defaults", set}, {"origins", records}});
  inspection.text +=
      settings.defaults == settings::Defaults::ideal
          ? "\nKeys that are not given have their \"ideal\" defaults.\n"
          : fmt::format("\nThe defaults are \"{}\", which decide these keys unless they are given:\n\n{}", set,
                        table.text());
}

}  // namespace

Inspection inspect_catalogue(const formats::TextFile& file, const Settings& settings) {
  const formats::Catalogue catalogue = formats::read_catalogue(file, settings.constellation.ignore_checksums);
  const world::Selection selection = world::select_satellites(catalogue, settings);
  Inspection inspection{{{"records", catalogue.records},
                         {"form", catalogue.form},
                         {"usable", selection.elements.size()},
                         {"skipped", formats::Value::Table(selection.skipped.begin(), selection.skipped.end())}},
                        fmt::format("a catalogue ({}) of {}, {} usable\n", catalogue.form,
                                    count_of(catalogue.records, "record"), selection.elements.size()),
                        selection.warnings};
  inspection.warnings.insert(inspection.warnings.end(), catalogue.notes.begin(), catalogue.notes.end());
  if (!selection.skipped.empty()) inspection.text += fmt::format("Skipped: {}.\n", selection.describe_skipped());
  if (selection.elements.empty()) return inspection;

  const auto [oldest, newest] = std::ranges::minmax(selection.elements, {}, &orbit::ElementSet::epoch);
  const orbit::Constellation constellation(selection.start, selection.elements, 0);
  const network::LinkPlan plan = world::catalogue_grid(constellation, settings.constellation);
  std::size_t in_shells = 0;
  for (const orbit::Shell& shell : plan.shells) in_shells += shell.satellites.size();
  inspection.facts.insert(inspection.facts.end(), {{"oldest_epoch_utc", oldest.epoch},
                                                   {"newest_epoch_utc", newest.epoch},
                                                   {"start_utc", selection.start},
                                                   {"in_shells", in_shells}});
  inspection.text +=
      fmt::format("Epochs run from {:.10} to {:.10}; a run starts at {}.\nIt has {}, with {} of the satellites.\n",
                  orbit::format_utc(oldest.epoch), orbit::format_utc(newest.epoch), orbit::format_utc(selection.start),
                  count_of(std::ssize(plan.shells), "shell"), in_shells);
  add_shells(constellation, plan.shells, inspection);
  add_network(constellation, plan, settings.constellation, {selection.start, settings.time.slot_s, 1}, inspection);
  return inspection;
}

Inspection inspect_scenario(const Settings& settings) {
  const world::World world = world::build_world(settings);
  const network::DemandPeriod first = network::next_demand_period(world.demand, world.clock, {});
  double asked = 0;
  for (const PairRate& pair : first.rates) asked += pair.rate;
  const auto pair_record = [&](const PairRate& pair) {
    return formats::Value::Table{{"from", world.ground.stations[StationId(pair.from)].name},
                                 {"to", world.ground.stations[StationId(pair.to)].name},
                                 {"asked_per_slot", pair.rate}};
  };
  formats::TextTable table("ll");
  table.add({"Time", fmt::format("{} of {} s from {}", count_of(world.clock.slots, "slot"), world.clock.slot_s,
                                 orbit::format_utc(world.clock.start))});
  const bool is_relay = settings.lightpaths.architecture == settings::Architecture::relay;
  const std::string payload = is_relay                ? count_of(settings.constellation.lens_sets, "lens set")
                              : settings.is_trusted() ? "a trusted source of key"
                                                      : count_of(settings.lightpaths.downlinks.sources, "source");
  table.add({"Sky", fmt::format("{}, with {} each", count_of(std::ssize(world.sky.link_plan.satellites), "satellite"),
                                payload)});
  if (settings.optics.model == optics::OpticsModel::physical)
    table.add({"Optics", fmt::format("{} m in orbit, and {} m on the ground unless a station has its own",
                                     settings.optics.aperture_m, settings.optics.ground_aperture_m)});
  table.add(
      {"Ground", fmt::format("{}, {} with a telescope; {}", count_of(std::ssize(world.ground.stations), "station"),
                             world.ground.telescopes().size(), count_of(std::ssize(world.ground.fibres), "fibre"))});
  table.add({"Demand", fmt::format("{}, asking at first for {} {} a slot", count_of(std::ssize(first.rates), "pair"),
                                   formats::figure(asked), settings.asks_for_key() ? "key bits" : "ebits")});
  Inspection inspection{{{"records", 1},
                         {"start_utc", world.clock.start},
                         {"slots", world.clock.slots},
                         {"satellite_count", world.sky.link_plan.satellites.size()},
                         {"stations", formats::list_of(world.ground.stations, station_record)},
                         {"fibre_count", world.ground.fibres.size()},
                         {"pairs", formats::list_of(first.rates, pair_record)}},
                        "a scenario\n\n" + table.text(),
                        world.inputs.warnings};
  add_shells(world.sky.constellation, world.sky.link_plan.shells, inspection);
  add_network(world.sky.constellation, world.sky.link_plan, settings.constellation, world.clock, inspection);
  add_origins(settings, inspection);
  return inspection;
}

}  // namespace quesat::inspect
