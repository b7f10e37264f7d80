#include "planning/joint/scene_maker.h"

#include <cmath>
#include <map>
#include <utility>

#include "core/parallel.h"
#include "optics/fidelity.h"
#include "planning/joint/routable.h"
#include "planning/link_model.h"

namespace quesat::planning::joint {
namespace {

/// A lightpath is judged over at most this many set-up times. By then the set-up costs it a few percent.
constexpr int kSetUpsAhead = 25;
constexpr int kMostSlotsAhead = 400;

/// The slots, from the first, over which the mean is highest if the first `dark` give nothing; and the mean of the lit.
std::pair<int, GroundLink> best_stretch(std::span<const GroundLink> ahead, int dark) {
  std::pair<int, GroundLink> best{dark, {}};
  double best_mean = 0;
  GroundLink sum;
  for (int slots = dark + 1; slots <= std::ssize(ahead); ++slots) {
    sum = {sum.sending + ahead[slots - 1].sending, sum.receiving + ahead[slots - 1].receiving};
    // A lightpath has two such ends, and is dark once.
    const double lit = slots - dark;
    const double mean = sum.sending * sum.receiving / lit / slots;
    if (mean <= best_mean) continue;
    best_mean = mean;
    best = {slots, {sum.sending / lit, sum.receiving / lit}};
  }
  return best;
}

bool offers_the_same(const Scene& a, const Scene& b) {
  const auto same_views = [](const std::vector<View>& first, const std::vector<View>& second) {
    const auto traits = [](const View& view) {
      return std::tuple(view.satellite, view.now.sending, view.now.receiving);
    };
    return std::ranges::equal(first, second, {}, traits, traits);
  };
  const bool has_views = std::ranges::any_of(a.views, [](const auto& views) { return !views.empty(); });
  return std::ranges::equal(a.views, b.views, same_views) &&
         std::ranges::equal(a.demands, b.demands, {}, &PairRate::rate, &PairRate::rate) &&
         (!has_views || (a.graph == b.graph && a.link_loss == b.link_loss && a.weather_since == b.weather_since &&
                         a.noise_per_s == b.noise_per_s && a.positions.empty()));
}

}  // namespace

SceneMaker::SceneMaker(const Inputs& inputs, const Hardware& hardware, double window_s)
    : inputs_(inputs),
      hardware_(&hardware),
      window_slots_(std::max(1, inputs.clock.slots_by(window_s))),
      photometry_(inputs.photometry()),
      topology_(inputs.sky.constellation, inputs.sky.link_plan, inputs.clock),
      no_links_(std::make_shared<provisioning::Graph>(inputs.sky.satellites, std::vector<SatelliteLink>())),
      clouds_(inputs.ground.clouds),
      failures_(inputs.sky.failures),
      slots_with_satellite_(hardware.stations()),
      largest_network_(hardware.architecture->has_hops() ? inputs.sky.constellation.size()
                                                         : std::min(1, inputs.sky.constellation.size())) {
  const bool carries_light = hardware.lens_sets > 0 && hardware.source_rate > 0;
  for (const Satellite& satellite : inputs.sky.satellites)
    lens_loss_.push_back(carries_light ? -std::log(satellite.survival) : kInfinity);
}

/// Under physical optics a satellite that has set passes no light, so there is nothing to assume.
bool SceneMaker::is_sampled() const {
  return hardware_->architecture->has_hops() && !photometry_ &&
         inputs_.lightpaths.access.handover == network::Handover::sampled;
}

void SceneMaker::find_links(bool is_counted) {
  if (!hardware_->architecture->has_hops()) {
    graph_ = no_links_;
    return;
  }
  const network::Topology::Window links = topology_.links_over(known_, window_);
  graph_ = std::make_shared<provisioning::Graph>(inputs_.sky.satellites, links.links);
  if (!is_counted) return;
  largest_network_ = std::min(largest_network_, network::largest_network(inputs_.sky.constellation.size(), links.links,
                                                                         only(first_slot(window_))));
  link_slots_ += links.link_slots;
  blocked_link_slots_ += links.blocked_link_slots;
}

void SceneMaker::open_window(SlotId slot) {
  constexpr double kLongestPassS = 1200;
  const network::Clock& clock = inputs_.clock;
  const int dark = hardware_->dark_slots;
  const auto until = [&](double slots) { return static_cast<int>(std::min<double>(clock.slots, slot + slots)); };
  window_ = {slot, until(window_slots_)};
  const double ahead = dark > 0 ? std::max(kLongestPassS / clock.slot_s, 4.0 * dark) : 0;
  known_ = {std::max(0, slot - dark), until(window_slots_ + ahead)};

  graph_ = nullptr;
  // The summary's figures for links come from windows at even steps, whatever the weather.
  constexpr int kMostWindowsCounted = 40;
  if (slot >= next_counted_) {
    find_links(true);
    next_counted_ = slot + clock.slots / kMostWindowsCounted;
  }

  accesses_.assign(hardware_->stations(), {});
  covered_.assign(hardware_->stations(), {});
  if (is_sampled()) {
    add_samples(known_);
  } else {
    add_passes(known_);
  }
}

void SceneMaker::add_access(StationId station, SatelliteId satellite, SlotSpan slots,
                            std::span<const SlotSpan> closed) {
  if (length(slots) == 0) return;
  covered_[station].push_back(slots);
  if (hardware_->telescopes[station] == 0 || (!photometry_ && inputs_.ground_survival() == 0)) return;
  for (const SlotSpan open : network::without({slots}, closed)) accesses_[station].push_back({satellite, open});
}

void SceneMaker::add_passes(SlotSpan span) {
  const network::Clock& clock = inputs_.clock;
  const network::LinkPlan& plan = inputs_.sky.link_plan;
  const std::vector<StationId> stations = inputs_.ground.telescopes();
  const auto passes = orbit::find_passes(inputs_.sky.constellation, plan.satellites, inputs_.ground.sites_of(stations),
                                         {clock.seconds(span.start), clock.seconds(span.end)});
  for (std::size_t index = 0; index < stations.size(); ++index) {
    const std::vector<SlotSpan> closed = inputs_.ground.closed_slots(sun_, stations[index], clock, span);
    for (const orbit::Pass& pass : network::in_service(passes[index], plan.outages, clock))
      add_access(stations[index], pass.satellite, {clock.slot_from(pass.rise_s), clock.slots_by(pass.set_s)}, closed);
  }
}

/// The paper's assumption: a satellite that is above the mask at a sample can be used until the next.
void SceneMaker::add_samples(SlotSpan span) {
  const network::Clock& clock = inputs_.clock;
  const network::AccessRules& rules = inputs_.lightpaths.access;

  const std::vector<StationId> stations = inputs_.ground.telescopes();
  std::vector<std::vector<SlotSpan>> closed;
  for (const StationId station : stations) closed.push_back(inputs_.ground.closed_slots(sun_, station, clock, span));
  for (const SatelliteId satellite : inputs_.sky.link_plan.satellites) {
    std::vector<SlotSpan> out;
    for (const network::SatelliteOutage& outage : inputs_.sky.link_plan.outages) {
      if (outage.satellite == satellite) out.push_back(outage.slots);
    }
    std::vector<std::vector<SlotSpan>> seen(stations.size());
    for (SlotSpan sample{0, span.start}; sample.end < span.end;) {
      sample = clock.period_of(SlotId(sample.end), rules.sample_s);
      const orbit::Vector position = inputs_.sky.constellation.earth_fixed(satellite, clock.seconds(sample.start));
      for (std::size_t index = 0; index < stations.size(); ++index) {
        const orbit::Site& site = inputs_.ground.sites[stations[index]];
        if (site.sine_of_elevation(position) < site.mask_sine) continue;
        if (seen[index].empty() || seen[index].back().end < sample.start) seen[index].push_back(sample);
        seen[index].back().end = sample.end;
      }
    }
    for (std::size_t index = 0; index < stations.size(); ++index) {
      for (const SlotSpan slots : network::without(seen[index], out))
        add_access(stations[index], satellite, intersection(slots, span), closed[index]);
    }
  }
}

std::span<const GroundLink> SceneMaker::ground_links(StationId station, Access& access, SlotSpan slots) const {
  if (access.known.empty()) access.first_known = slots.start;
  for (SlotId slot{access.first_known + access.known.size()}; slot < slots.end; ++slot) {
    const orbit::Vector position = inputs_.sky.constellation.earth_fixed(access.satellite, photometry_->middle_s(slot));
    const network::Terminal& site = inputs_.ground.sites[station];
    const optics::Direction first = hardware_->architecture->first_direction();
    const double down = photometry_->ground(site, optics::Direction::down, position);
    access.known.push_back(
        {first == optics::Direction::down ? down : photometry_->ground(site, first, position), down});
  }
  return std::span(access.known).subspan(slots.start - access.first_known, length(slots));
}

View SceneMaker::look(StationId station, Access& access, SlotId slot, int dark) const {
  View view{.satellite = access.satellite,
            .slots = access.slots,
            .dark_slots = dark,
            .useful_slots = access.slots.end - slot};
  if (!photometry_) {
    const double each_end = std::sqrt(inputs_.ground_survival());
    view.now = view.kept = view.fresh = {each_end, each_end};
    return view;
  }
  const double set_up = hardware_->dark_slots;
  const int horizon =
      static_cast<int>(std::min(kSetUpsAhead * set_up, std::max<double>(kMostSlotsAhead, 2 * set_up))) + 1;
  const auto ahead = ground_links(station, access, {slot, slot + std::min(horizon, view.useful_slots)});
  view.now = ahead.front();
  view.kept = best_stretch(ahead, 0).second;
  const auto [slots, mean] = best_stretch(ahead, dark);
  view.fresh = mean;
  if (rates_matter_ && slots < horizon) view.useful_slots = std::min(slots, view.useful_slots);
  return view;
}

View SceneMaker::look_to(int end, StationId station, Access& access, SlotId slot, int dark) const {
  const SlotSpan visible{slot, std::min(end, access.slots.end)};
  const double each_end = std::sqrt(inputs_.ground_survival());
  const std::vector<GroundLink> steady(photometry_ ? 0 : length(visible), {each_end, each_end});
  const std::span<const GroundLink> ahead = photometry_ ? ground_links(station, access, visible) : steady;
  const auto mean_from = [&](int first) {
    GroundLink mean;
    for (int index = first; index < std::ssize(ahead); ++index)
      mean = {mean.sending + ahead[index].sending / (end - slot - first),
              mean.receiving + ahead[index].receiving / (end - slot - first)};
    return mean;
  };
  View view{access.satellite,
            access.slots,
            ahead.front(),
            mean_from(0),
            mean_from(dark),
            dark,
            rates_matter_ ? length(visible) : access.slots.end - slot};
  for (const GroundLink& edge : {ahead.front(), ahead.back()}) {
    if (photometry_ && view.kept.sending * view.kept.receiving > 0)
      view.worst_share =
          std::min(view.worst_share, edge.sending * edge.receiving / view.kept.sending / view.kept.receiving);
  }
  return view;
}

int SceneMaker::round_length(const Scene& scene) const {
  if (is_sampled()) return inputs_.clock.period_of(scene.slot, inputs_.lightpaths.access.sample_s).end - scene.slot;
  std::vector<int> lives;
  for (const std::vector<View>& views : scene.views) {
    if (!views.empty() && views.front().useful_slots > hardware_->dark_slots)
      lives.push_back(views.front().useful_slots);
  }
  if (lives.size() < 2) return 1;
  std::ranges::sort(lives);
  // Under fixed optics a lightpath is as good to its last slot, and can last through several rounds.
  const double share = photometry_ || distribution::seeks_common_share(hardware_->swap_rules.objective) ? 0.9 : 0.6;
  return std::max(hardware_->dark_slots + 1, static_cast<int>(share * lives[lives.size() / 2]));
}

void SceneMaker::add_views(Scene& scene, const Schedule* schedule, std::optional<int> round_end) {
  scene.views.assign(hardware_->stations(), {});
  const auto promise = [&](const View& view) {
    const double lit_share = 1 - static_cast<double>(view.dark_slots) / view.useful_slots;
    const double survival = view.fresh.sending * view.fresh.receiving;
    return std::tuple(-(rates_matter_ ? survival : std::pow(survival, 0.01)) * lit_share, -view.slots.end,
                      view.satellite);
  };
  parallel_chunks(scene.views.size(), 16, [&](std::size_t begin, std::size_t end) {
    for (StationId station{begin}; station < StationId(end); ++station) {
      for (Access& access : accesses_[station]) {
        if (!contains(access.slots, scene.slot) || scene.satellite_loss[access.satellite] == kInfinity) continue;
        const int early = schedule == nullptr ? 0 : schedule->slots_with_room(station, access.satellite);
        const int dark =
            hardware_->dark_slots - std::min(early, scene.slot - std::max(access.slots.start, scene.weather_since));
        scene.views[station].push_back(round_end ? look_to(*round_end, station, access, scene.slot, dark)
                                                 : look(station, access, scene.slot, dark));
      }
      std::ranges::sort(scene.views[station], {}, promise);
    }
  });
}

void SceneMaker::add_weather(Scene& scene) {
  const auto is_in_spell = [&](network::Spells& spells) {
    std::vector<SlotSpan> found;
    spells.append_over(only(scene.slot), scene.slot, found);
    return !found.empty();
  };
  for (network::Spells& spells : clouds_) scene.clouded.push_back(is_in_spell(spells) ? 1 : 0);
  scene.satellite_loss = lens_loss_;
  for (SatelliteId satellite{0}; satellite < std::ssize(failures_); ++satellite) {
    if (is_in_spell(failures_[satellite])) scene.satellite_loss[satellite] = kInfinity;
  }
  const bool is_steady = scene.clouded == last_.clouded && scene.satellite_loss == last_.satellite_loss;
  scene.weather_since = is_steady ? last_.weather_since : scene.slot;
}

const ById<SatelliteId, orbit::Vector>& SceneMaker::inertial_positions(SlotId slot) {
  if (std::exchange(positions_slot_, slot) == slot) return positions_;
  constexpr std::size_t kPerTask = 2048;
  const double time_s = inputs_.clock.middle_s(slot);
  positions_.resize(inputs_.sky.satellites.size());
  parallel_chunks(positions_.size(), kPerTask, [&](std::size_t begin, std::size_t end) {
    for (SatelliteId satellite{begin}; satellite < SatelliteId(end); ++satellite)
      positions_[satellite] = inputs_.sky.constellation.inertial(satellite, time_s);
  });
  return positions_;
}

void SceneMaker::add_links(Scene& scene) {
  const int count = graph_->link_count();
  scene.link_loss.assign(count, 0);
  scene.link_slots.assign(count, known_);
  for (LinkId link{0}; link < count; ++link) {
    const auto [from, to] = graph_->ends(link);
    if (photometry_) {
      const auto& positions = inertial_positions(scene.slot);
      scene.link_loss[link] = -std::log(photometry_->hop(norm(positions[from] - positions[to])));
    }
    SlotSpan& up = scene.link_slots[link];
    for (const SlotSpan outage : graph_->link(link).outages) {
      if (contains(outage, scene.slot)) scene.link_loss[link] = kInfinity;
      if (outage.end <= scene.slot) up.start = std::max(up.start, outage.end);
      if (outage.start > scene.slot) up.end = std::min(up.end, outage.start);
    }
  }
}

void SceneMaker::add_noise(Scene& scene) {
  const LinkModel model(inputs_);
  for (StationId station{0}; station < hardware_->stations(); ++station) {
    if (!scene.views[station].empty())
      scene.noise_per_s[station] = model.noise_per_s(sun_, station, model.sun_time_s(scene.slot));
  }
}

void SceneMaker::add_ranges(Scene& scene) {
  if (!inputs_.links.has_light_time() || std::ranges::all_of(scene.views, &std::vector<View>::empty)) return;
  const orbit::Angle turn = inputs_.sky.constellation.earth_turn(inputs_.clock.middle_s(scene.slot));
  scene.positions = inertial_positions(scene.slot);
  for (orbit::Vector& position : scene.positions) position = in_turned_frame(position, turn);
  for (StationId station{0}; station < hardware_->stations(); ++station) {
    for (View& view : scene.views[station])
      view.range_km = norm(scene.positions[view.satellite] - inputs_.ground.sites[station].position);
  }
}

ById<StationId, char> SceneMaker::stations_in_view(SlotId slot) const {
  std::map<SatelliteId, std::vector<StationId>> seen_by;
  for (StationId station{0}; station < hardware_->stations(); ++station) {
    for (const Access& access : accesses_[station]) {
      if (contains(access.slots, slot))
        seen_by[hardware_->architecture->has_hops() ? SatelliteId(0) : access.satellite].push_back(station);
    }
  }
  ById<StationId, char> in_view(hardware_->stations());
  for (const auto& [satellite, stations] : seen_by) {
    for (const StationId station : stations)
      in_view[station] = in_view[station] != 0 || stations.front() != stations.back() ? 1 : 0;
  }
  return in_view;
}

bool SceneMaker::has_two_clear_stations(const Scene& scene) const {
  int clear = 0;
  // Where setting up takes time a clouded station keeps a lightpath ready, as it cannot know when the sky will clear.
  for (StationId station{0}; station < hardware_->stations(); ++station)
    clear += scene.in_view[station] != 0 && (scene.clouded[station] == 0 || hardware_->dark_slots > 0) ? 1 : 0;
  return clear >= 2;
}

double SceneMaker::most_sky_loss(const Scene& scene) const {
  if (!inputs_.links.noise.enabled) return kInfinity;
  // However far a source is turned down, a receiver's share of true counts is under survival / (survival + noise ×
  // window).
  const double least_werner = std::max(optics::kSeparableWerner, hardware_->grading->least_of_use(0));
  const double survival_for_a_count =
      inputs_.links.noise.window_ns * 1e-9 * least_werner / std::max(0.0, 1 - least_werner);
  double best_sending = 0;
  double best_over_least = 0;
  for (StationId station{0}; station < hardware_->stations(); ++station) {
    if (scene.clouded[station] != 0 && hardware_->dark_slots == 0) continue;
    for (const View& view : scene.views[station]) {
      for (const GroundLink& link : {view.now, view.kept, view.fresh}) {
        best_sending = std::max(best_sending, link.sending);
        if (link.receiving > 0)
          best_over_least =
              std::max(best_over_least, scene.noise_per_s[station] > 0
                                            ? link.receiving / (survival_for_a_count * scene.noise_per_s[station])
                                            : kInfinity);
      }
    }
  }
  // Only a relay's receiver gets light that has crossed both links.
  return std::log(best_over_least * (hardware_->architecture->has_hops() && best_sending > 0 ? best_sending : 1));
}

void SceneMaker::look_at_sky(Scene& scene, const Lately& lately) {
  if (contains(last_.round, scene.slot) && scene.weather_since < scene.slot) scene.round = last_.round;
  if (scene.round.start == scene.slot) {
    rates_matter_ = photometry_ && (!lately.met_demand || hardware_->dark_slots == 0);
    add_views(scene, lately.schedule, std::nullopt);
    scene.round.end =
        std::min(known_.end,
                 scene.slot + (hardware_->dark_slots > 0 && (lately.was_coupled || is_sampled()) ? round_length(scene)
                                                                                                 : lately.usual_round));
  }
  if (length(scene.round) > 1 || scene.round.start < scene.slot)
    add_views(scene, lately.schedule,
              std::min(known_.end, std::max(scene.round.end, scene.slot + 3 * hardware_->dark_slots)));
  add_noise(scene);
  scene.most_sky_loss = most_sky_loss(scene);
  if (scene.most_sky_loss < 0) {
    scene.views.assign(hardware_->stations(), {});
    scene.round = only(scene.slot);
    return;
  }
  if (!graph_) find_links(false);
  scene.graph = graph_;
  add_links(scene);
  for (const Lightpath& path : lately.schedule == nullptr ? std::span<const Lightpath>() : lately.schedule->latest()) {
    for (std::size_t i = 1; i < path.satellites.size(); ++i) {
      if (const LinkId link = graph_->link_between(path.satellites[i - 1], path.satellites[i]); link.exists())
        scene.lately_taken.push_back({{path.source, path.receiver}, link});
    }
  }
}

void SceneMaker::count_coverage(SlotSpan slots) {
  for (StationId station{0}; station < hardware_->stations(); ++station) {
    slots_with_satellite_[station] += length(slots);
    if (length(slots) == 1) {
      slots_with_satellite_[station] -=
          std::ranges::none_of(covered_[station], [&](SlotSpan pass) { return overlap(pass, slots); }) ? 1 : 0;
      continue;
    }
    for (const SlotSpan without : network::without({slots}, covered_[station]))
      slots_with_satellite_[station] -= length(without);
  }
}

Scene SceneMaker::make(SlotId slot, std::vector<PairRate> demands, const Lately& lately) {
  if (!contains(window_, slot)) open_window(slot);
  Scene scene{.slot = slot,
              .graph = no_links_,
              .views = ById<StationId, std::vector<View>>(hardware_->stations()),
              .noise_per_s = ById<StationId, double>(hardware_->stations()),
              .demands = std::move(demands),
              .round = only(slot)};
  scene.in_view = stations_in_view(slot);
  add_weather(scene);
  count_coverage(only(slot));
  if (has_two_clear_stations(scene)) look_at_sky(scene, lately);
  find_routes(*hardware_, scene);
  add_ranges(scene);
  scene.is_unchanged = last_.slot + 1 == slot && offers_the_same(scene, last_);
  return last_ = std::move(scene);
}

int SceneMaker::skip_empty_sky(int latest) {
  const SlotId next(last_.slot + 1);
  // The first slot in which each station could have a satellite.
  std::vector<int> soonest{window_.end, window_.end};
  for (const std::vector<Access>& accesses : accesses_) {
    int& own = soonest.emplace_back(window_.end);
    for (const Access& access : accesses) own = access.slots.end > next ? std::min(own, access.slots.start) : own;
  }
  std::ranges::nth_element(soonest, soonest.begin() + 1);
  const int until = std::max<int>(next, std::min(latest, soonest[1]));
  if (until > next) count_coverage({next, until});
  last_.slot = SlotId(until - 1);
  return until;
}

void SceneMaker::summarise(SkySummary& sky) const {
  sky.largest_network = largest_network_;
  sky.blocked_link_share =
      link_slots_ > 0 ? static_cast<double>(blocked_link_slots_) / static_cast<double>(link_slots_) : 0;
}

}  // namespace quesat::planning::joint
