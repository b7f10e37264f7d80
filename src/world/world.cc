#include "world/world.h"

#include <cmath>

#include "core/fail.h"
#include "optics/fidelity.h"
#include "settings/idle_keys.h"
#include "settings/key.h"
#include "settings/limits.h"
#include "world/demand.h"

namespace quesat::world {
namespace {

network::Clock count_slots(const Settings& settings, InputReader& reader) {
  const auto& time = settings.time;
  const double slots = std::floor(time.duration_s / time.slot_s + 1e-7);
  const std::string place =
      settings.place_of(settings.places.contains("time.duration_s") ? "time.duration_s" : "time.slot_s");
  if (slots < 1) reject(place, "a run of {} s is shorter than one slot of {} s", time.duration_s, time.slot_s);
  if (slots > settings::kMostSlots)
    reject(place, "{} slots are more than the limit of {}", slots, settings::kMostSlots);
  if (const double rest = time.duration_s - slots * time.slot_s; rest > 1e-6 * time.slot_s) {
    reader.warn({fmt::format("the last {:.6g} s of the run are less than a slot, and are left out", rest)});
  }
  return {.slot_s = time.slot_s, .slots = static_cast<int>(slots)};
}

void list_usual_cities(Settings& settings) {
  auto& ground = settings.ground;
  if (!ground.stations.empty() || !ground.station_file.empty() || !settings.fibre.topology.file.empty()) return;
  for (const char* city :
       {"New York", "London", "Tokyo", "Beijing", "Paris", "Los Angeles", "Sydney", "São Paulo", "Delhi", "Cairo"}) {
    ground.stations.push_back({{city}});
  }
}

void swap_only_at_ends(std::span<const network::StationPair> pairs, Ground& ground) {
  ById<StationId, double> at_ends(ground.stations.size());
  for (const auto& [from, to] : pairs) {
    for (const StationId end : {from, to, ground.gateways[from], ground.gateways[to]}) {
      if (end.exists()) at_ends[end] = ground.swap_success[end];
    }
  }
  ground.swap_success = std::move(at_ends);
}

optics::LinkHardware link_hardware_of(const Settings& settings) {
  optics::LinkHardware links{optics::werner_of(settings.fidelity.source), settings.noise,
                             settings.lightpaths.rate(settings.time.slot_s) / settings.time.slot_s};
  if (settings.memory.modes) links.modes = static_cast<double>(*settings.memory.modes);
  links.coherence_s = settings.memory.coherence_s;
  links.counts_age =
      settings.memory.timing == settings::Timing::continuous && (links.coherence_s || settings.memory.cutoff_s);
  return links;
}

/// Of each two stations, by how far apart they are.
template <typename Of>
std::shared_ptr<const PairTable<double>> by_distance(const Ground& ground, Of value_of) {
  const auto table = std::make_shared<PairTable<double>>(static_cast<int>(ground.stations.size()));
  for (StationId from{0}; from < table->stations(); ++from) {
    for (StationId to{0}; to < from; ++to) table->set(from, to, value_of(ground.distance_km(from, to)));
  }
  return table;
}

/// Null under slot timing, and where memories have no limits, since waiting then costs nothing.
std::shared_ptr<const distribution::Waiting> waiting_of(const Ground& ground, const optics::LinkHardware& links,
                                                        const Settings::Memory& memory, double slot_s, bool purifies) {
  const bool has_sizes = limits_memory_size(memory, ground.stations);
  if (memory.timing == settings::Timing::slot || (!links.has_light_time() && !has_sizes)) return nullptr;
  distribution::Waiting waiting{slot_s, slot_s / memory.coherence_s.value_or(kInfinity),
                                memory.cutoff_s.value_or(kInfinity) / slot_s, links.modes.value_or(kInfinity)};
  for (const network::GroundStation& station : ground.stations) {
    const std::optional<std::int64_t> size = station.memory_size ? station.memory_size : memory.size;
    if (has_sizes) waiting.sizes.push_back(size ? static_cast<double>(*size) : kInfinity);
  }
  if (purifies) waiting.messages = by_distance(ground, [&](double km) { return km / optics::kLightKmPerS / slot_s; });
  return std::make_shared<distribution::Waiting>(std::move(waiting));
}

distribution::Rules swap_rules_of(const Ground& ground, const optics::LinkHardware& links, const Settings& settings) {
  const Settings::Fidelity& fidelity = settings.fidelity;
  const Objective objective = settings.planner.objective;
  // On a larger network, pairs far below the total would take most of a run's time and never see an ebit.
  constexpr std::size_t kMostFibresResolvedByPair = 100;
  distribution::Rules rules{ground.swap_success, objective == Objective::key ? Objective::demand : objective,
                            ground.fibres.size() <= kMostFibresResolvedByPair ? distribution::Resolution::each_pair
                                                                              : distribution::Resolution::total};
  const bool seeks_key = settings.asks_for_key();
  const int rounds = fidelity.floor || seeks_key ? fidelity.purification_rounds : 0;
  if (rounds == 0) rules.most_links = optics::most_links(fidelity.source, fidelity.swap, fidelity.floor.value_or(0));
  rules.waiting = waiting_of(ground, links, settings.memory, settings.time.slot_s, rounds > 0);
  const bool is_timed = rules.waiting != nullptr;
  if (links.is_ideal() && rounds == 0 && !seeks_key && !is_timed) return rules;
  for (int station = 0; is_timed && station < std::ssize(rules.waiting->sizes); ++station) {
    if (rules.waiting->sizes[station] == 0) rules.swap_success[station] = 0;
  }
  const bool messages_fade = rounds > 0 && links.has_light_time() && links.coherence_s;
  rules.grading = std::make_shared<distribution::Grading>(distribution::FidelityRules{
      links.source_werner, optics::werner_of(fidelity.swap), fidelity.floor, seeks_key, fidelity.error_correction,
      rounds, messages_fade ? by_distance(ground, [&](double km) { return links.message_fading(km); }) : nullptr,
      links.is_ideal() && !is_timed, is_timed, is_timed ? settings.memory.cutoff_s.value_or(kInfinity) : kInfinity,
      is_timed && links.modes});
  for (int count = 1; rounds == 0 && count < rules.stations() && count <= rules.most_links; ++count) {
    if (rules.worth_of_chain(count) == 0) rules.most_links = count - 1;
  }
  return rules;
}

network::Due due_of(const Settings& settings) {
  const Objective objective = settings.planner.objective;
  const bool is_finite = settings.demand.unit == settings::DemandUnit::finite_key_bits || settings.is_trusted();
  if (objective == Objective::least_load || objective == Objective::least_cost) {
    if (is_finite)
      reject(settings.place_of("planner.objective"), R"(a finite key needs "demand", "fair" or "throughput")");
    if (settings.demand.due == network::Due::period)
      reject(settings.place_of("demand.due"), R"("period" needs the objective "demand", "fair" or "key")");
  }
  if (is_finite && objective != Objective::throughput) return network::Due::period;
  return objective == Objective::throughput ? network::Due::slot : settings.demand.due;
}

}  // namespace

bool suits_joint_planning(const Sky& sky, const Ground& ground) {
  const auto stations = static_cast<double>(ground.telescopes().size());
  return stations <= settings::kMostJointStations &&
         stations * sky.constellation.size() <= settings::kMostJointSightings;
}

World build_geometry(const Settings& settings, InputFiles files) {
  World world{.settings = settings, .inputs = {std::move(files)}};
  if (settings.is_from_blank_file && settings.places.empty())
    world.inputs.warn({within(
        settings.source, "the file is empty, so every key is at its default; 'quesat init' prints one to start from")});
  world.clock = count_slots(settings, world.inputs);
  world.sky = build_sky(settings, world.clock, world.inputs);
  world.settings.time.start = world.clock.start;
  list_usual_cities(world.settings);
  world.settings.ground.night_sun_elevation_deg = settings::night_sun_elevation_deg(settings);
  world.links = link_hardware_of(settings);
  world.ground = build_ground(world.settings, world.clock, world.links, world.inputs);
  return world;
}

World build_world(const Settings& settings, InputFiles files) {
  World world = build_geometry(settings, std::move(files));
  if (settings.planner.is_joint() && !settings.is_trusted() && !suits_joint_planning(world.sky, world.ground)) {
    reject(settings.place_of("planner.provisioning"),
           "{} stations with telescopes under {} satellites are too many for \"joint\", whose limits are {} stations, "
           "and {:.0f} for the product of the two",
           world.ground.telescopes().size(), world.sky.constellation.size(), settings::kMostJointStations,
           settings::kMostJointSightings);
  }
  world.demand = build_demand(settings, world.clock, world.ground.stations, world.inputs);
  world.demand.due = due_of(settings);
  if (const std::size_t most = std::max(world.ground.stations.size(), world.demand.pairs.size());
      settings.is_trusted() && static_cast<double>(most) * world.sky.constellation.size() > settings::kMostKeyStores) {
    reject(
        settings.place_of("lightpaths.architecture"),
        "{} trusted satellites for {} stations or pairs are too many; the limit is {:.0f} for the product of the two",
        world.sky.constellation.size(), most, settings::kMostKeyStores);
  }
  if (settings.demand.file.empty() && std::holds_alternative<std::monostate>(settings.demand.pairs))
    world.settings.demand.pairs = std::ssize(world.demand.pairs);
  if (settings.ground.repeaters == settings::Repeaters::endpoints) swap_only_at_ends(world.demand.pairs, world.ground);
  world.swap_rules = swap_rules_of(world.ground, world.links, settings);
  // Joint planning under physical optics plans swaps in every slot, over many more links.
  constexpr std::size_t kMostStationsResolvedFinely = 20;
  if (settings.planner.is_joint() && settings.optics.model == optics::OpticsModel::physical &&
      world.ground.telescopes().size() > kMostStationsResolvedFinely)
    world.swap_rules.resolution = distribution::Resolution::coarse;
  world.inputs.warn(settings::idle_key_warnings(settings, world.ground.stations));
  return world;
}

}  // namespace quesat::world
