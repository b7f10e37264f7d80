#include "output/run_digest.h"

#include <algorithm>
#include <cmath>
#include <functional>

#include "distribution/distributor.h"
#include "output/headline.h"
#include "output/summary_json.h"
#include "output/weather_digest.h"

namespace quesat::output {
namespace {

constexpr int kMostBins = 288;
constexpr int kMostFrames = 1440;
constexpr std::size_t kMostPairsShown = 1000;
constexpr int kMostPairBins = 144;
constexpr int kMostPairSnapshots = 6000;
constexpr std::size_t kMostLightpathNumbers = 300000;

int divide_up(int whole, int parts) { return (whole + parts - 1) / parts; }

constexpr std::array kSeriesNames{"asked", "planned", "delivered", "satisfaction", "lens_sets", "busy", "full"};

/// Long bins are whole days. Any other length would beat against day and night, and draw a pattern that is not there.
int bin_size(const network::Clock& clock, int most_bins) {
  const int slots = divide_up(clock.slots, most_bins);
  const double days = clock.seconds(slots) / orbit::kSecondsPerDay;
  return days <= 0.25 ? slots : std::max(slots, clock.slot_from(std::ceil(days) * orbit::kSecondsPerDay));
}

int lens_sets_of(const Settings& settings) {
  return settings.lightpaths.architecture == settings::Architecture::relay ? settings.constellation.lens_sets
                                                                           : settings.lightpaths.downlinks.sources;
}

std::size_t numbers_in(const planning::Lightpath& lightpath) {
  return 8 + lightpath.satellites.size() + 2 * lightpath.lit.size();
}

/// A circular orbit that meets the mean one at the start, the middle and the end of the satellite's time.
formats::Value orbit_record(const orbit::Constellation& sky, SatelliteId satellite, double run_s) {
  const double until_s = std::min(run_s, sky.lifetime(satellite).to_s);
  const double span_s = std::max(until_s, 1.0);
  const orbit::MeanOrbit first = sky.mean(satellite, 0);
  // Angles are followed in steps, as their own values hide whole turns.
  const auto swept = [&](double orbit::MeanOrbit::*angle, double time_s) {
    const int steps = 1 + static_cast<int>(time_s / 200000);
    double total = 0;
    for (int step = 0; step < steps; ++step) {
      const double from_s = time_s * step / steps;
      const double before = sky.mean(satellite, from_s).*angle;
      const double guess =
          std::remainder(sky.mean(satellite, from_s + 60).*angle - before, orbit::kFullTurn) / 60 * time_s / steps;
      total += guess +
               std::remainder(sky.mean(satellite, from_s + time_s / steps).*angle - before - guess, orbit::kFullTurn);
    }
    return total;
  };
  const double by_half = swept(&orbit::MeanOrbit::phase, span_s / 2);
  const double by_end = swept(&orbit::MeanOrbit::phase, span_s);
  const double bend = 2 * (by_end - 2 * by_half);
  const int digits = 4 + static_cast<int>(std::log10(10 + by_end));
  return formats::Value::List{formats::rounded(first.inclination, 4),
                              formats::rounded(first.node, 4),
                              formats::rounded(swept(&orbit::MeanOrbit::node, span_s) / span_s, 4),
                              formats::rounded(first.phase, 4),
                              formats::rounded((by_end - bend) / span_s, digits),
                              std::abs(bend) < 1e-4 ? 0 : formats::rounded(bend / span_s / span_s, 4),
                              std::ceil(until_s)};
}

formats::Value strongest_fibres(const world::Ground& ground, bool is_mesh) {
  constexpr double kFaintest = 1e-4;
  constexpr std::size_t kMostFibres = 600;
  std::vector<StationLink> fibres = ground.fibres;
  if (is_mesh) std::erase_if(fibres, [](const StationLink& fibre) { return fibre.success < kFaintest; });
  std::ranges::stable_sort(fibres, std::greater(), &StationLink::success);
  fibres.resize(std::min(fibres.size(), is_mesh ? 2 * ground.stations.size() : kMostFibres));
  return formats::list_of(fibres, [](const StationLink& fibre) { return formats::Value::List{fibre.from, fibre.to}; });
}

formats::Value tree_record(const SwapWays::Tree& tree) {
  formats::Value::List node{tree.from, tree.to};
  for (const SwapWays::Tree& half : tree.halves) node.push_back(tree_record(half));
  return node;
}

formats::Value place_record(const network::GroundStation& station) {
  return formats::Value::Table{{"name", station.name},
                               {"at", station.place ? formats::Value(formats::Value::List{station.place->longitude_deg,
                                                                                          station.place->latitude_deg})
                                                    : formats::Value()},
                               {"telescope", station.telescope}};
}

}  // namespace

RunDigest::RunDigest(const world::World& world)
    : world_(&world),
      clock_(world.clock),
      ground_(&world.ground),
      flown_(world.sky.link_plan.satellites),
      ends_(world.demand.pairs),
      slots_per_bin_(bin_size(clock_, kMostBins)),
      lens_use_(world.sky.constellation.size(), lens_sets_of(world.settings),
                world.settings.planner.provisioning.lens_count == LensCount::link ? 2 : 1),
      budgets_(world),
      pairs_(std::min(ends_.size(), kMostPairsShown)),
      slots_per_pair_bin_(
          bin_size(clock_, std::min(kMostPairBins, kMostPairSnapshots / static_cast<int>(pairs_.size())))),
      slots_per_frame_(divide_up(clock_.slots, kMostFrames)) {}

void RunDigest::on_slot(const engine::SlotOutcome& outcome) {
  lens_use_.advance_to(outcome.slot);
  const std::array<double, kSeriesNames.size()> values{outcome.asked,
                                                       outcome.planned,
                                                       static_cast<double>(outcome.delivered),
                                                       outcome.satisfaction,
                                                       static_cast<double>(lens_use_.sets()),
                                                       static_cast<double>(lens_use_.busy()),
                                                       static_cast<double>(lens_use_.full())};
  for (std::size_t index = 0; index < values.size(); ++index)
    series_[index].add(outcome.slot / slots_per_bin_, values[index]);
}

bool RunDigest::shows(const planning::Lightpath& lightpath) const {
  return std::int64_t{divide_up(lightpath.slots.start, slots_per_frame_)} * slots_per_frame_ < lightpath.slots.end;
}

void RunDigest::on_lightpath(const planning::Lightpath& lightpath) {
  lens_use_.add(lightpath);
  budgets_.add(lightpath);
  if (!shows(lightpath)) return;
  lightpaths_.push_back({lightpath.stations,
                         lightpath.slots,
                         lightpath.lit_from,
                         lightpath.satellites,
                         lightpath.survival,
                         {},
                         lightpath.lit});
  numbers_kept_ += numbers_in(lightpath);
  while (numbers_kept_ > kMostLightpathNumbers && slots_per_frame_ < clock_.slots) {
    slots_per_frame_ *= 2;
    std::erase_if(lightpaths_, [&](const planning::Lightpath& kept) { return !shows(kept); });
    numbers_kept_ = 0;
    for (const planning::Lightpath& kept : lightpaths_) numbers_kept_ += numbers_in(kept);
  }
}

formats::Value RunDigest::positions_of(const std::vector<SatelliteId>& satellites) const {
  return formats::list_of(
      satellites, [&](SatelliteId satellite) { return std::ranges::lower_bound(flown_, satellite) - flown_.begin(); });
}

formats::Value RunDigest::way_record(const SwapWays::Way& way, const planning::Interval& interval) {
  formats::Value::Table record{{"share", formats::rounded(way.share, 4)}, {"tree", tree_record(way.tree)}};
  if (!interval.routable) return record;
  if (!fibre_rates_) fibre_rates_ = ground_->fibre_rates();
  const auto satellites = [&](network::StationPair link) {
    return positions_of(satellites_between(interval, link, *fibre_rates_));
  };
  record.emplace_back("satellites", formats::list_of(way.tree.links(), satellites));
  return record;
}

void RunDigest::on_interval(const planning::Interval& interval, const DistributionPlan& plan) {
  std::optional<SwapWays> ways;
  for (int bin = interval.slots.start / slots_per_pair_bin_; bin * slots_per_pair_bin_ < interval.slots.end; ++bin) {
    const SlotSpan slots{bin * slots_per_pair_bin_, std::min(clock_.slots, (bin + 1) * slots_per_pair_bin_)};
    const double share = static_cast<double>(length(intersection(slots, interval.slots))) / length(slots);
    for (std::size_t pair = 0; pair < pairs_.size(); ++pair) {
      PairTrace& trace = pairs_[pair];
      if (contains(interval.slots, first_slot(slots))) {
        trace.asked.push_back(0);
        trace.planned.push_back(0);
        if (world_->settings.asks_for_key()) trace.key.push_back(0);
      }
      // Bins often begin with a handover, when new lightpaths are still dark.
      if (contains(interval.slots, SlotId(slots.start + length(slots) / 2))) {
        if (!ways) ways.emplace(plan);
        const auto busiest = plan.deliveries[pair].rate > 0 ? ways->of(ends_[pair], ground_->swap_success)
                                                            : std::vector<SwapWays::Way>();
        trace.ways.push_back(
            formats::list_of(busiest, [&](const SwapWays::Way& way) { return way_record(way, interval); }));
      }
      trace.asked.back() += share * interval.demand->asked()[pair].rate;
      trace.planned.back() += share * plan.deliveries[pair].rate;
      if (!trace.key.empty())
        trace.key.back() += length(intersection(slots, interval.slots)) * distribution::served_rate(plan, pair);
    }
  }
}

formats::Value RunDigest::pair_record(int pair) const {
  const auto [from, to] = ends_[pair];
  const auto short_form = [](double rate) { return formats::rounded(rate, 6); };
  return formats::Value::Table{{"ends", formats::Value::List{from, to}},
                               {"telescopes", formats::Value::List{ground_->gateways[from], ground_->gateways[to]}},
                               {"asked", formats::list_of(pairs_[pair].asked, short_form)},
                               {"planned", formats::list_of(pairs_[pair].planned, short_form)},
                               {"key", formats::list_of(pairs_[pair].key, short_form)},
                               {"ways", pairs_[pair].ways}};
}

formats::Value RunDigest::page_data(Summary summary) const {
  const Settings& settings = world_->settings;
  const world::Sky& sky = world_->sky;
  const auto lightpath_record = [&](const planning::Lightpath& path) {
    formats::Value::List lit;
    for (const SlotSpan slots : path.lit) lit.insert(lit.end(), {slots.start, slots.end});

    return formats::Value::List{path.stations.first,
                                path.stations.second,
                                path.slots.start,
                                path.slots.end,
                                formats::rounded(path.survival, 4),
                                lit,
                                positions_of(path.satellites)};
  };
  formats::Value::Table series;
  for (std::size_t index = 0; index < series_.size(); ++index)
    series.emplace_back(kSeriesNames[index], series_[index].record());
  formats::Value::List pairs;
  for (int pair = 0; pair < std::ssize(pairs_); ++pair) pairs.push_back(pair_record(pair));
  const auto unserved =
      std::ranges::count_if(summary.pairs, [](const PairSummary& pair) { return !pair.reason.empty(); });
  const std::string headline = headline_of(summary);
  summary.pairs.resize(pairs_.size());
  summary.stations.clear();
  summary.elapsed_s = 0;

  formats::Value::Table data{{"kind", "run"},
                             {"title", std::filesystem::path(settings.source).filename().string()},
                             {"start", clock_.start},
                             {"headline", headline},
                             {"summary", summary_document(summary)},
                             {"pair_count", ends_.size()},
                             {"unserved_count", unserved},
                             {"slots_per_pair_bin", slots_per_pair_bin_},
                             {"slots_per_bin", slots_per_bin_},
                             {"series", series},
                             {"budgets", budgets_.records()},
                             {"weather", weather_records(*world_, slots_per_bin_, slots_per_frame_)},
                             {"slots_per_frame", slots_per_frame_},
                             {"stations", formats::list_of(ground_->stations, place_record)},
                             {"fibres", strongest_fibres(*ground_, settings.fibre.topology.word == "mesh")},
                             {"fibre_count", ground_->fibres.size()},
                             {"earth", formats::Value::List{orbit::sidereal_angle(clock_.start), orbit::kSiderealRate}},
                             {"has_lenses", settings.lightpaths.architecture == settings::Architecture::relay},
                             {"lens_sets", lens_sets_of(settings)}};
  // The large members are moved in, where a list in braces would copy them.
  data.emplace_back("pairs", std::move(pairs));
  data.emplace_back("orbits", formats::list_of(flown_, [&](SatelliteId satellite) {
                      return orbit_record(sky.constellation, satellite, clock_.seconds(clock_.slots));
                    }));
  data.emplace_back("satellite_names",
                    formats::list_of(flown_, [&](SatelliteId satellite) { return sky.constellation.name(satellite); }));
  data.emplace_back("lightpaths", formats::list_of(lightpaths_, lightpath_record));
  return data;
}

}  // namespace quesat::output
