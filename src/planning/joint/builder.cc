#include "planning/joint/builder.h"

#include <algorithm>
#include <cmath>
#include <queue>
#include <utility>

#include "core/range.h"

namespace quesat::planning::joint {
namespace {

// Losses added to a way for passing a nearly full satellite, and one that a station needs for its own lightpaths.
constexpr double kCrowdingToll = 0.05;
constexpr double kTrackedToll = 0.25;
/// Where light takes time, the shorter of two ways that lose as much is the better.
constexpr double kTollPerKm = 1e-7;

/// Removes the cheapest lightpath that passes the test, unless there is none or it is priceless.
template <typename Test>
bool evict_cheapest(Layout& layout, std::vector<Lightpath>& evicted, Test test) {
  std::tuple<double, double, int> cheapest{kInfinity, 0, -1};
  for (int index = 0; index < std::ssize(layout.lightpaths()); ++index) {
    const Lightpath& lightpath = layout.lightpaths()[index];
    if (test(lightpath)) cheapest = std::min(cheapest, {lightpath.price, lightpath.rate, index});
  }
  if (std::get<0>(cheapest) == kInfinity) return false;
  evicted.push_back(layout.remove(std::get<2>(cheapest)));
  return true;
}

bool free_lenses(Layout& layout, SatelliteId satellite, int wanted, std::vector<Lightpath>& evicted) {
  const auto passes = [&](const Lightpath& lightpath) {
    return std::ranges::count(lightpath.satellites, satellite) > 0;
  };
  while (layout.free_lenses(satellite) < wanted) {
    if (!evict_cheapest(layout, evicted, passes)) return false;
  }
  return true;
}

}  // namespace

Builder::Builder(const Hardware& hardware, const Scene& scene, const Reach& reach)
    : hardware_(&hardware),
      scene_(&scene),
      reach_(&reach),
      labels_(scene.satellite_loss.size()),
      forbidden_in_(scene.link_loss.size()),
      lately_taken_in_(forbidden_in_.size()),
      tracked_in_(labels_.size()) {
  for (int option = 0; option < reach.size(); ++option) {
    const View& view = reach[option].view;
    lit_shares_.push_back(
        view.satellite.exists() ? std::max(0.0, 1 - static_cast<double>(view.dark_slots) / view.useful_slots) : 0);
  }
}

double Builder::way_km(SatelliteId from, int option) const {
  const SatelliteId goal = (*reach_)[option].view.satellite;
  if (way_kms_.empty()) way_kms_.resize(reach_->size());
  if (way_kms_[option].empty()) way_kms_[option].assign(labels_.size(), -1);
  if (from == goal) return 0;
  if (way_kms_[option][from] >= 0) return way_kms_[option][from];
  // This stands if ties lead round in a circle.
  way_kms_[option][from] = static_cast<float>(scene_->distance_km(from, goal));
  std::pair<double, SatelliteId> best{kInfinity, goal};
  for (const provisioning::Graph::Hop hop : scene_->graph->hops_from(from)) {
    const double toll = kTollPerKm * (scene_->distance_km(from, hop.to) + 2 * scene_->distance_km(hop.to, goal));
    best = std::min(best, {scene_->link_loss[hop.link] + reach_->loss_to(option, hop.to) + toll, hop.to});
  }
  work += 30;
  return way_kms_[option][from] =
             static_cast<float>(scene_->distance_km(from, best.second) + way_km(best.second, option));
}

/// The end with the stronger uplink makes more ebits, and the darker end receives cleaner ones. A user that
/// measures its half needs no modes to send.
const distribution::Link& Builder::hoped_link(Ends ends) const {
  const auto options = static_cast<std::size_t>(reach_->size());
  if (hoped_.empty()) hoped_.assign(options * options, -1);
  int& position = hoped_[std::min(ends.first, ends.second) * options + std::max(ends.first, ends.second)];
  if (position >= 0) return hoped_links_[position];
  position = 0;
  const double sky = reach_->sky_from(ends.first)[ends.second];
  const Option* first = &(*reach_)[std::min(ends.first, ends.second)];
  const Option* second = &(*reach_)[std::max(ends.first, ends.second)];
  if (sky == 0 || lit_share(ends) <= 0) return hoped_links_[0];
  const auto survival = [&] { return sky * first->view.fresh.sending * second->view.fresh.receiving; };
  const auto link_over = [&](double km) {
    work += 100;
    return hardware_->link_of(*scene_, {{first->station, second->station},
                                        survival(),
                                        first->view.fresh.sending / second->view.fresh.receiving,
                                        first->view.range_km + km + second->view.range_km});
  };
  const auto promise = [&](const distribution::Link& link) {
    const distribution::Grading& grading = *hardware_->grading;
    const double werner = std::max({link.for_chain(link.from).cleanest().werner,
                                    link.for_chain(link.to).cleanest().werner, link.measured.cleanest().werner});
    return link.rate() * (grading.is_choosy() ? werner - grading.least_of_use(0) : 1);
  };
  if (better_way(first->view.fresh, second->view.fresh) > first->view.fresh.sending * second->view.fresh.receiving)
    std::swap(first, second);
  distribution::Link best = link_over(0);
  if (scene_->noise_per_s[first->station] < scene_->noise_per_s[second->station] || best.half_measured) {
    std::swap(first, second);
    if (const distribution::Link back = link_over(0); promise(back) > promise(best)) best = back;
    if (best.from != first->station) std::swap(first, second);
  }
  if (best.rate() > 0 && !scene_->positions.empty())
    best = link_over(way_km((*reach_)[ends.first].view.satellite, ends.second));
  if (best.rate() == 0) return hoped_links_[0];
  position = static_cast<int>(hoped_links_.size());
  return hoped_links_.emplace_back(best);
}

Ends Builder::ends_of(const Lightpath& lightpath) const {
  return {reach_->find(lightpath.source, lightpath.satellites.front()),
          reach_->find(lightpath.receiver, lightpath.satellites.back())};
}

bool Builder::measure(Lightpath& lightpath, GroundLink View::*outlook) const {
  const View* first = scene_->view_of(lightpath.source, lightpath.satellites.front());
  const View* last = scene_->view_of(lightpath.receiver, lightpath.satellites.back());
  if (first == nullptr || last == nullptr) return false;
  double loss = scene_->satellite_loss[lightpath.satellites.front()];
  double km = 0;
  for (std::size_t i = 1; i < lightpath.satellites.size(); ++i) {
    const LinkId link = scene_->graph->link_between(lightpath.satellites[i - 1], lightpath.satellites[i]);
    if (!link.exists()) return false;
    loss += scene_->link_loss[link] + scene_->satellite_loss[lightpath.satellites[i]];
    km += scene_->distance_km(lightpath.satellites[i - 1], lightpath.satellites[i]);
  }
  const View& source = *first;
  const View& receiver = *last;
  const double sky = std::exp(-loss);
  const auto light = [&](GroundLink View::*when) {
    const double up = (source.*when).sending;
    const double down = (receiver.*when).receiving;
    return Light{{lightpath.source, lightpath.receiver},
                 sky * up * down,
                 up * down > 0 ? up / down : 1,
                 source.range_km + km + receiver.range_km};
  };
  lightpath.now = light(&View::now);
  if (!hardware_->is_plain())
    lightpath.link = std::make_shared<distribution::Link>(hardware_->link_of(*scene_, light(outlook)));
  lightpath.rate = lightpath.link ? lightpath.link->rate() : hardware_->source_rate * light(outlook).survival;
  if (hardware_->is_perfect()) lightpath.link = nullptr;
  return lightpath.rate > 0;
}

int Builder::useful_slots(const Lightpath& lightpath) const {
  const auto [first, last] = ends_of(lightpath);
  int slots = std::min((*reach_)[first].view.useful_slots, (*reach_)[last].view.useful_slots);
  for (std::size_t i = 1; i < lightpath.satellites.size(); ++i) {
    const LinkId link = scene_->graph->link_between(lightpath.satellites[i - 1], lightpath.satellites[i]);
    slots = std::min(slots, scene_->link_slots[link].end - scene_->slot);
  }
  return slots;
}

void Builder::carry_over(Layout& layout) const {
  const auto is_broken = [&](Lightpath& lightpath) {
    lightpath.dark_share = 0;
    return !measure(lightpath, &View::kept);
  };
  layout.remove_if(is_broken);
}

void Builder::straighten(Layout& layout) {
  constexpr double kLeastGain = 1.002;
  for (std::size_t index = layout.lightpaths().size(); index-- > 0;) {
    const Lightpath& lightpath = layout.lightpaths()[index];
    const Ends ends = ends_of(lightpath);
    const double to_beat = lightpath.rate * kLeastGain;
    if (hoped_rate(ends) <= to_beat) continue;
    Lightpath old = layout.remove(index);
    if (!lay(layout, ends, to_beat)) layout.add(std::move(old));
  }
}

double Builder::toll(const Layout& layout, SatelliteId satellite, double worth) const {
  const int free = layout.free_lenses(satellite) - hardware_->lenses_in_transit;
  if (free < 0)
    return cheapest_on_.empty() || cheapest_on_[satellite] >= worth
               ? kInfinity
               : kTrackedToll - std::log1p(-cheapest_on_[satellite] / worth);
  const double fullness = 1 - static_cast<double>(free) / hardware_->lens_sets;
  // An idle satellite costs nothing, or a long way would be shunned for its length.
  const double alone = static_cast<double>(hardware_->lenses_in_transit) / hardware_->lens_sets;
  return fullness * fullness * (tracked_in_[satellite] == search_ ? kTrackedToll : kCrowdingToll) -
         alone * alone * kCrowdingToll;
}

/// A*, guided by the least losses that Reach has found.
std::vector<SatelliteId> Builder::search_sky(const Layout& layout, Ends ends, double most_loss, double worth) {
  const Option& start = (*reach_)[ends.first];
  const Option& goal = (*reach_)[ends.second];
  ++search_;
  cheapest_on_.assign(worth > 0 ? labels_.size() : 0, kInfinity);
  for (const Lightpath& other : layout.lightpaths()) {
    tracked_in_[other.satellites.front()] = tracked_in_[other.satellites.back()] = search_;
    for (std::size_t i = 0; i < other.satellites.size() && worth > 0; ++i)
      cheapest_on_[other.satellites[i]] = std::min(cheapest_on_[other.satellites[i]], other.price);
    for (std::size_t i = 1; i < other.satellites.size() && other.joins(start.station, goal.station); ++i)
      forbidden_in_[scene_->graph->link_between(other.satellites[i - 1], other.satellites[i])] = search_;
  }
  work += 500 + 10.0 * static_cast<double>(layout.lightpaths().size());
  const double dark = hardware_->dark_slots;
  const int life = std::min(start.view.useful_slots, goal.view.useful_slots);
  // The head start that both ends allow is lost on a link that was not free for it.
  const int head_start = hardware_->dark_slots - std::max(start.view.dark_slots, goal.view.dark_slots);
  const double late_loss = std::log1p(head_start / std::max(1.0, life - dark));
  for (const auto& [stations, link] : scene_->lately_taken) {
    if (std::minmax(stations.first, stations.second) == std::minmax(start.station, goal.station))
      lately_taken_in_[link] = search_;
  }

  std::priority_queue<std::pair<double, SatelliteId>> open;
  const auto offer = [&](SatelliteId satellite, double loss, SatelliteId before) {
    Label& label = labels_[satellite];
    if (label.search == search_ && (label.is_settled || label.loss <= loss)) return;
    const double rest = reach_->loss_to(ends.second, satellite) - scene_->satellite_loss[satellite];
    if (!(loss + rest < most_loss)) return;
    label = {loss, before, search_};
    open.emplace(-loss - 1.001 * rest, satellite);  // among equal ways, on with the one that is furthest
  };
  offer(start.view.satellite, scene_->satellite_loss[start.view.satellite], {});
  // A goal that is walled in would otherwise cost a search of the whole sky.
  constexpr int kMostSettled = 1500;
  for (int settled = 0; !open.empty() && settled < kMostSettled; ++settled) {
    const SatelliteId satellite = open.top().second;
    open.pop();
    if (satellite == goal.view.satellite) {
      std::vector<SatelliteId> way;
      for (SatelliteId at = satellite; at.exists(); at = labels_[at].before) way.push_back(at);
      std::ranges::reverse(way);
      return way;
    }
    if (std::exchange(labels_[satellite].is_settled, true)) continue;
    work += 150;
    for (const provisioning::Graph::Hop hop : scene_->graph->hops_from(satellite)) {
      const int link_life = scene_->link_slots[hop.link].end - scene_->slot;
      if (forbidden_in_[hop.link] == search_ || link_life <= dark) continue;
      double loss = labels_[satellite].loss + scene_->link_loss[hop.link] + scene_->satellite_loss[hop.to];
      loss += kTollPerKm * scene_->distance_km(satellite, hop.to);
      if (link_life < life && dark > 0) loss += std::log((1 - dark / life) / (1 - dark / link_life));
      if (lately_taken_in_[hop.link] == search_ || scene_->link_slots[hop.link].start + head_start > scene_->slot)
        loss += late_loss;
      offer(hop.to, loss + (hop.to == goal.view.satellite ? 0 : toll(layout, hop.to, worth)), satellite);
    }
  }
  return {};
}

std::optional<Lightpath> Builder::find_way(const Layout& layout, Ends ends, double least_rate, double worth) {
  const GroundLink first = (*reach_)[ends.first].view.fresh;
  const GroundLink second = (*reach_)[ends.second].view.fresh;
  if (hoped_rate(ends) <= least_rate || lit_share(ends) <= 0) return std::nullopt;
  const bool is_better_back = hardware_->is_plain()
                                  ? first.sending * second.receiving < first.receiving * second.sending
                                  : hoped_link(ends).from != (*reach_)[ends.first].station;
  if (is_better_back) std::swap(ends.first, ends.second);
  // Tolls are no true losses, so they are given room.
  const double most_loss = std::log(hoped_rate(ends) / reach_->sky_from(ends.first)[ends.second] / least_rate) + 1;
  Lightpath lightpath{(*reach_)[ends.first].station, (*reach_)[ends.second].station,
                      search_sky(layout, ends, most_loss, worth)};
  if (lightpath.satellites.empty() || !measure(lightpath, &View::fresh) || lightpath.rate <= least_rate)
    return std::nullopt;
  const double dark = std::max((*reach_)[ends.first].view.dark_slots, (*reach_)[ends.second].view.dark_slots);
  lightpath.dark_share = dark / useful_slots(lightpath);
  return lightpath;
}

bool Builder::lay(Layout& layout, Ends ends, double least_rate) {
  const Option& first = (*reach_)[ends.first];
  const Option& second = (*reach_)[ends.second];
  if (!layout.can_use(first.station, first.view.satellite) || !layout.can_use(second.station, second.view.satellite) ||
      layout.paths_between(first.station, second.station) >= hardware_->max_paths)
    return false;
  std::optional<Lightpath> lightpath = find_way(layout, ends, least_rate, 0);
  if (!lightpath || !layout.has_room_for(*lightpath)) return false;
  layout.add(std::move(*lightpath));
  return true;
}

bool Builder::lay_best(Layout& layout, StationId a, StationId b, double least_rate) {
  constexpr std::size_t kMostTried = 4;
  std::vector<int> usable_at_b;
  for (int option = reach_->begin(b); option < reach_->end(b); ++option) {
    if (layout.can_use(b, (*reach_)[option].view.satellite)) usable_at_b.push_back(option);
  }
  std::vector<std::pair<double, Ends>> ranked;
  for (int first = reach_->begin(a); first < reach_->end(a); ++first) {
    if (!layout.can_use(a, (*reach_)[first].view.satellite)) continue;
    for (const int second : usable_at_b)
      ranked.push_back({-hoped_rate({first, second}) * lit_share({first, second}), {first, second}});
  }
  work += 300 + 15.0 * static_cast<double>(ranked.size());
  const auto tried = std::span(ranked).first(std::min(kMostTried, ranked.size()));
  std::ranges::partial_sort(ranked, ranked.begin() + std::ssize(tried));
  return std::ranges::any_of(tried, [&](const auto& entry) { return lay(layout, entry.second, least_rate); });
}

bool Builder::free_telescope(Layout& layout, StationId station, std::vector<Lightpath>& evicted) {
  std::pair<double, SatelliteId> cheapest{kInfinity, {}};
  for (const SatelliteId satellite : layout.tracking()[station]) {
    double price = 0;
    for (const Lightpath& lightpath : layout.lightpaths())
      price += lightpath.ends_at(station) && lightpath.satellite_at(station) == satellite ? lightpath.price : 0;
    cheapest = std::min(cheapest, {price, satellite});
  }
  const auto is_on_it = [&](const Lightpath& lightpath) {
    return lightpath.ends_at(station) && lightpath.satellite_at(station) == cheapest.second;
  };
  std::ranges::move(layout.remove_if(is_on_it), std::back_inserter(evicted));
  return cheapest.second.exists();
}

bool Builder::force(Layout& layout, Ends ends, double worth, std::vector<Lightpath>& evicted) {
  const Option& first = (*reach_)[ends.first];
  const Option& second = (*reach_)[ends.second];
  if (lit_share(ends) <= 0) return false;
  for (const Option* end : {&first, &second}) {
    if (layout.free_telescopes(end->station) == 0 && !layout.tracks(end->station, end->view.satellite) &&
        !free_telescope(layout, end->station, evicted))
      return false;
  }
  const auto joins_them = [&](const Lightpath& other) { return other.joins(first.station, second.station); };
  if (layout.paths_between(first.station, second.station) >= hardware_->max_paths &&
      !evict_cheapest(layout, evicted, joins_them))
    return false;
  for (const Option* end : {&first, &second}) {
    if (!free_lenses(layout, end->view.satellite, 1, evicted)) return false;
  }
  for (const Option* end : {&first, &second}) {
    const auto ends_there = [&](const Lightpath& other) { return other.ends_at(end->station); };
    if (layout.free_receivers(end->station) == 0 && !evict_cheapest(layout, evicted, ends_there)) return false;
  }
  constexpr double kLeastOfHoped = 0.02;
  std::optional<Lightpath> lightpath = find_way(layout, ends, kLeastOfHoped * hoped_rate(ends), worth);
  if (!lightpath) return false;
  for (std::size_t i = 1; i + 1 < lightpath->satellites.size(); ++i) {
    if (!free_lenses(layout, lightpath->satellites[i], hardware_->lenses_in_transit, evicted)) return false;
  }
  if (!layout.has_room_for(*lightpath)) return false;
  lightpath->price = kInfinity;
  layout.add(std::move(*lightpath));
  return true;
}

}  // namespace quesat::planning::joint
