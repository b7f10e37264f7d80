#include "trusted/window_finder.h"

#include <algorithm>
#include <boost/math/quadrature/gauss.hpp>
#include <cmath>
#include <iterator>

#include "core/parallel.h"
#include "optics/noise.h"

namespace quesat::trusted {
namespace {

std::vector<SlotSpan> all_spells(network::Spells spells, const network::Clock& clock) {
  std::vector<SlotSpan> all;
  spells.append_over({0, clock.slots}, 0, all);
  return all;
}

/// Calls `keep(from, to)` for what is left of a time outside the holes, which are in order.
template <typename Keep>
void outside(std::span<const SlotSpan> holes, double slot_s, double from_s, double to_s, Keep keep) {
  for (auto hole = std::ranges::partition_point(holes, [&](SlotSpan one) { return one.end * slot_s <= from_s; });
       hole != holes.end() && hole->start * slot_s < to_s; ++hole) {
    if (hole->start * slot_s > from_s) keep(from_s, hole->start * slot_s);
    from_s = hole->end * slot_s;
  }
  if (from_s < to_s) keep(from_s, to_s);
}

/// With settings that are given, a pass that nothing else competes for is used whole.
void keep_lone_windows_whole(std::vector<Window>& windows, const Mission& mission) {
  std::vector<bool> is_contested(windows.size());
  // Of each satellite and station, the window so far that ends last.
  std::vector<int> latest(mission.satellites + mission.stations(), -1);
  for (int index = 0; index < std::ssize(windows); ++index) {
    const Window& window = windows[index];
    for (const int holder : {int{window.satellite}, mission.satellites + window.station}) {
      int& before = latest[holder];
      if (before >= 0 && windows[before].end_s > window.start_s - mission.setup_s)
        is_contested[before] = is_contested[index] = true;
      if (before < 0 || windows[before].end_s < window.end_s) before = index;
    }
  }
  for (std::size_t index = 0; index < windows.size(); ++index) {
    Window& window = windows[index];
    if (is_contested[index]) continue;
    const Part whole{&window, 0, window.pieces()};
    window.keys = {whole.key()};
    if (!window.ceilings.empty()) window.ceilings = {whole.most_key()};
    window.exposures = {{}, window.exposures.back()};
    window.best_part = 0;
  }
}

}  // namespace

struct WindowFinder::Search {
  StationId station;
  std::vector<orbit::Pass> passes = {};
  std::vector<SlotSpan> closed = {};
  orbit::Sun sun = {};
  std::vector<Window> windows = {};
  Outlook outlook = {};
};

WindowFinder::WindowFinder(const world::World& world, const Mission& mission, const KeyMaker& keys)
    : world_(&world), mission_(&mission), keys_(&keys), clouds_(mission.stations()), failures_(mission.satellites) {
  for (const StationId station : world.ground.telescopes()) {
    if (mission.telescopes[station] > 0) clouds_[station] = all_spells(world.ground.clouds[station], world.clock);
  }
  for (SatelliteId satellite{0}; satellite < std::ssize(world.sky.failures); ++satellite)
    failures_[satellite] = all_spells(world.sky.failures[satellite], world.clock);
}

bool WindowFinder::is_certain() const {
  const auto can_happen = [](const network::Spells& spells) { return spells.share() > 0; };
  return std::ranges::none_of(world_->sky.failures, can_happen) &&
         std::ranges::none_of(world_->ground.telescopes(), [&](StationId station) {
           return mission_->telescopes[station] > 0 && can_happen(world_->ground.clouds[station]);
         });
}

optics::Exposure WindowFinder::exposure_of(const Window& window, double from_s, double to_s, double noise) const {
  const Settings& settings = world_->settings;
  const network::Terminal& site = world_->ground.sites[window.station];
  const double pulses = settings.decoy.pulses_per_s * (to_s - from_s);
  if (site.optics.model == optics::OpticsModel::fixed) {
    return optics::Exposure::steady(
        pulses, std::sqrt(settings.lightpaths.ground_survival) * site.optics.margin() * site.optics.detector_efficiency,
        noise);
  }
  // An uplink's budget ends at a lens, and here there are detectors behind it.
  const double detectors = settings.decoy.direction == optics::Direction::up ? site.optics.detector_efficiency : 1;
  const auto at = [&](double offset, double weight) {
    const orbit::Vector position =
        world_->sky.constellation.earth_fixed(window.satellite, (from_s + to_s + offset * (to_s - from_s)) / 2);
    const double survival =
        optics::ground_survival(site.optics, settings.decoy.direction, norm(position - site.position),
                                std::min(1.0, site.sine_of_elevation(position)));
    return optics::Exposure::steady(pulses * weight / 2, detectors * survival, noise);
  };
  using Gauss = boost::math::quadrature::gauss<double, 3>;
  return at(-Gauss::abscissa()[1], Gauss::weights()[1]) + at(0, Gauss::weights()[0]) +
         at(Gauss::abscissa()[1], Gauss::weights()[1]);
}

double WindowFinder::noise_at(const network::Terminal& site, double sun_elevation_deg) const {
  const optics::Noise& noise = world_->settings.noise;
  if (!noise.enabled) return 0;
  const optics::Optics& own = site.optics;
  const bool is_up = world_->settings.decoy.direction == optics::Direction::up;
  return noise.window_ns * 1e-9 / 2 *
         optics::noise_counts_per_s(noise, sun_elevation_deg, is_up ? own.aperture_m : own.ground_aperture_m,
                                    is_up ? own.uplink.efficiency * own.detector_efficiency : own.receiver_efficiency(),
                                    own.wavelength_nm);
}

double WindowFinder::share_of_block(const optics::Exposure& part, std::vector<double>& ceilings) const {
  // A satellite serves a station about once a day. Any part with a long key is worth a little, as it may be oftener.
  constexpr double kLeastShare = 0.01;
  const double copies = std::max(1.0, std::min(mission_->demand->period_s, mission_->run_s()) / orbit::kSecondsPerDay);
  const optics::Exposure block{copies * part.pulses, copies * part.survival, copies * part.squared_survival,
                               copies * part.noise};
  const double ceiling = ceilings.emplace_back(keys_->key(part, optics::BlockLength::endless).bits);
  return std::clamp(keys_->key(block, optics::BlockLength::finite).bits / copies, kLeastShare * ceiling, ceiling);
}

Prospect WindowFinder::appraise(Window& window, orbit::Sun& sun, Sky sky) const {
  const network::Terminal& site = world_->ground.sites[window.station];
  const auto sun_at = [&](double time_s) {
    return sky == Sky::clear_and_dark || !world_->settings.noise.enabled
               ? -90
               : sun.elevation_deg(site, mission_->clock.start.plus(time_s));
  };
  const double first_sun_deg = sun_at(window.start_s);
  const double last_sun_deg = sun_at(window.end_s);
  const int pieces = mission_->pieces;
  window.exposures.resize(pieces + 1);
  optics::Exposure cleanest;
  for (int piece = 0; piece < pieces; ++piece) {
    const optics::Exposure own =
        exposure_of(window, window.cut_s(piece), window.cut_s(piece + 1),
                    noise_at(site, std::lerp(first_sun_deg, last_sun_deg, (piece + 0.5) / pieces)));
    window.exposures[piece + 1] = window.exposures[piece] + own;
    if (own.survival * cleanest.noise >= cleanest.survival * own.noise) cleanest = own;
  }
  // Many times over, since a key is rounded down.
  constexpr double kPlentyOfPulses = 1e20;
  const optics::Exposure plenty =
      optics::Exposure::steady(kPlentyOfPulses, cleanest.survival / cleanest.pulses, cleanest.noise / cleanest.pulses);
  if (cleanest.survival == 0 || keys_->key(plenty, optics::BlockLength::endless).bits == 0) return Prospect::too_noisy;

  Part best{&window, 0, 1};
  window.keys.reserve(Window::part_index(0, pieces + 1));
  for (int last = 1; last <= pieces; ++last) {
    for (int first = 0; first < last; ++first) {
      const Part part{&window, first, last};
      window.keys.push_back(mission_->has_period_blocks
                                ? share_of_block(part.exposure(), window.ceilings)
                                : keys_->key(part.exposure(), optics::BlockLength::finite).bits);
      if (part.key() > best.key()) best = part;
    }
  }
  window.best_part = Window::part_index(best.first, best.last);
  if (best.key() == 0) return Prospect::short_block;
  if (sky == Sky::real && mission_->is_small() && !mission_->has_period_blocks && world_->settings.decoy.optimise) {
    window.polished = std::make_shared<BlockKey>(keys_->polished_key(best.exposure()));
    window.keys[window.best_part] = window.polished->bits;
  }
  return Prospect::usable;
}

Prospect WindowFinder::try_passes(Search& search, Sky sky) const {
  const double slot_s = mission_->clock.slot_s;
  const std::span<const SlotSpan> none;
  Prospect best = Prospect::no_pass;
  for (const orbit::Pass& pass : search.passes) {
    const auto consider = [&](double from_s, double to_s) {
      Window window{{pass.satellite, search.station}, from_s + mission_->setup_s, to_s};
      const Prospect prospect = window.start_s < window.end_s ? appraise(window, search.sun, sky) : Prospect::too_brief;
      best = std::max(best, prospect);
      if (prospect == Prospect::usable && sky == Sky::real) search.windows.push_back(std::move(window));
    };
    const auto consider_clear = [&](double from_s, double to_s) {
      outside(sky == Sky::real ? failures_[pass.satellite] : none, slot_s, from_s, to_s, consider);
    };
    outside(sky == Sky::clear_and_dark ? none : search.closed, slot_s, pass.rise_s, pass.set_s,
            [&](double from_s, double to_s) {
              outside(sky == Sky::real ? clouds_[search.station] : none, slot_s, from_s, to_s, consider_clear);
            });
    if (sky != Sky::real && best == Prospect::usable) break;
  }
  return best;
}

WindowFinder::Search WindowFinder::search_station(StationId station, std::span<const orbit::Pass> passes, double from_s,
                                                  double to_s) const {
  const network::Clock& clock = mission_->clock;
  Search search{station};
  double seen_until_s = from_s;
  for (const orbit::Pass& pass : passes) {
    const double end_s = std::min(pass.set_s, to_s);
    search.outlook.in_view_s += std::max(0.0, end_s - std::max(seen_until_s, pass.rise_s));
    seen_until_s = std::max(seen_until_s, end_s);
    for (orbit::Pass part = pass; part.rise_s < std::min(pass.set_s, to_s); part.rise_s = part.set_s) {
      if (pass.set_s - pass.rise_s >= kHourS)
        part.set_s = std::min(pass.set_s, kHourS * (std::floor(part.rise_s / kHourS) + 1));
      if (part.rise_s >= from_s) search.passes.push_back(part);
    }
  }
  search.closed =
      world_->ground.closed_slots(search.sun, station, clock, {clock.slots_by(from_s), clock.slot_from(to_s + kHourS)});
  for (const SlotSpan slots : search.closed)
    search.outlook.closed_s +=
        std::max(0.0, std::min(to_s, clock.seconds(slots.end)) - std::max(from_s, clock.seconds(slots.start)));
  if (mission_->telescopes[station] == 0) return search;

  Prospect& prospect = search.outlook.prospect;
  for (const auto& [sky, if_it_helps] : {std::pair(Sky::real, Prospect::usable),
                                         {Sky::clear, Prospect::cloud},
                                         {Sky::clear_and_dark, Prospect::daylight}}) {
    if (prospect >= if_it_helps) break;
    const Prospect tried = try_passes(search, sky);
    prospect = std::max(prospect, tried == Prospect::usable ? if_it_helps : std::min(tried, if_it_helps));
  }
  return search;
}

Stretch WindowFinder::find(double from_s, double to_s) const {
  const std::vector<StationId> stations = world_->ground.telescopes();
  const network::LinkPlan& plan = world_->sky.link_plan;
  const auto passes = orbit::find_passes(world_->sky.constellation, plan.satellites, world_->ground.sites_of(stations),
                                         {std::max(0.0, from_s - kHourS), std::min(mission_->run_s(), to_s + kHourS)});
  std::vector<Search> searches(stations.size());
  parallel_for(stations.size(), [&](std::size_t index) {
    check_for_stop();
    searches[index] = search_station(stations[index], network::in_service(passes[index], plan.outages, mission_->clock),
                                     from_s, to_s);
  });
  Stretch stretch{.end_s = to_s, .outlooks = ById<StationId, Outlook>(mission_->stations())};
  for (Search& search : searches) std::ranges::move(search.windows, std::back_inserter(stretch.windows));
  std::ranges::stable_sort(stretch.windows, {}, &Window::start_s);
  if (!world_->settings.decoy.optimise) keep_lone_windows_whole(stretch.windows, *mission_);
  std::erase_if(stretch.windows, [](const Window& window) { return window.best_key() == 0; });
  for (const Search& search : searches) {
    stretch.outlooks[search.station] = search.outlook;
    // It stands only if a window is left.
    if (search.outlook.prospect == Prospect::usable) stretch.outlooks[search.station].prospect = Prospect::short_block;
  }
  for (const Window& window : stretch.windows) stretch.outlooks[window.station].prospect = Prospect::usable;
  return stretch;
}

}  // namespace quesat::trusted
