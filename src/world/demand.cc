#include "world/demand.h"

#include <algorithm>
#include <array>
#include <map>
#include <set>
#include <utility>

#include "core/fail.h"
#include "core/range.h"
#include "core/text.h"
#include "formats/ground/demand_file.h"
#include "network/station_names.h"
#include "settings/limits.h"

namespace quesat::world {
namespace {

constexpr std::int64_t kUsualPairs = 15;

network::StationPair unordered(network::StationPair pair) {
  return {std::min(pair.first, pair.second), std::max(pair.first, pair.second)};
}

std::vector<StationId> find_users(const Settings& settings, const network::StationIndex& index) {
  std::vector<StationId> users;
  for (const settings::Named& user : settings.demand.users) {
    const StationId station = index.require(user.name, user.place);
    if (std::ranges::count(users, station) > 0) reject(user.place, "'{}' is listed twice", user.name);
    users.push_back(station);
  }
  if (users.empty()) users = all_ids<StationId>(index.names().size());
  if (users.size() < 2) reject(settings.place_of("ground.stations"), "a run needs at least two stations");
  return users;
}

std::vector<network::StationPair> listed_pairs(std::span<const std::pair<settings::Named, settings::Named>> list,
                                               const network::StationIndex& index, std::span<const StationId> users) {
  const auto user = [&](const settings::Named& end) {
    const StationId station = index.require(end.name, end.place);
    if (std::ranges::count(users, station) == 0) reject(end.place, "'{}' is not in demand.users", end.name);
    return station;
  };
  std::vector<network::StationPair> pairs;
  std::set<network::StationPair> seen;
  for (const auto& [from, to] : list) {
    const network::StationPair pair{user(from), user(to)};
    if (pair.first == pair.second) reject(to.place, "'{}' is paired with itself", to.name);
    if (!seen.insert(unordered(pair)).second) reject(to.place, "'{}' and '{}' are a pair already", from.name, to.name);
    pairs.push_back(pair);
  }
  return pairs;
}

network::DemandModel gravity_demand(const Settings& settings, const network::Clock& clock,
                                    const network::StationIndex& index) {
  const auto& keys = settings.demand;
  const std::vector<StationId> users = find_users(settings, index);
  network::DemandModel model{.gravity = {users, keys.population, keys.scale * keys.total_per_hour * clock.slot_s / 3600,
                                         static_cast<std::uint64_t>(settings.seed)}};
  for (const std::string& name : index.names()) model.gravity.name_hashes.push_back(stable_hash(name));
  if (const auto* list = std::get_if<std::vector<std::pair<settings::Named, settings::Named>>>(&keys.pairs)) {
    model.pairs = listed_pairs(*list, index, users);
    return model;
  }
  const std::int64_t possible = std::ssize(users) * (std::ssize(users) - 1) / 2;
  std::int64_t count =
      std::holds_alternative<settings::AllPairs>(keys.pairs) ? possible : std::min(kUsualPairs, possible);
  if (const auto* asked = std::get_if<std::int64_t>(&keys.pairs)) count = *asked;
  if (count > possible) {
    reject(settings.place_of("demand.pairs"), "{} pairs are asked for, but {} users make only {}", count, users.size(),
           possible);
  }
  model.pairs = network::draw_pairs(users, count, settings.seed);
  return model;
}

/// For each direction between two stations, its rate from each time on.
using Timelines = std::map<network::StationPair, std::map<double, double>>;

Timelines read_timelines(const formats::TextFile& file, const formats::DemandFile& read, double demand_scale,
                         const network::Clock& clock, const network::StationIndex& index) {
  const double scale = demand_scale * (read.rate_unit_s > 0 ? clock.slot_s / read.rate_unit_s : 1);
  Timelines timelines;
  std::map<network::StationPair, std::vector<std::array<double, 3>>> spells;
  for (const formats::DemandRecord& record : read.records) {
    const std::string place = file.place(record.line);
    const network::StationPair pair{index.require(record.from, place), index.require(record.to, place)};
    if (pair.first == pair.second) reject(place, "'{}' asks for ebits with itself", record.from);
    const double time_s = record.moment.seconds_since(clock.start);
    if (record.until) {
      spells[pair].push_back(
          {time_s, record.until->seconds_since(clock.start), kRate.require(scale * record.rate, place)});
    } else if (!timelines[pair].emplace(time_s, kRate.require(scale * record.rate, place)).second) {
      reject(place, "'{}' to '{}' has a rate for this time already", record.from, record.to);
    }
  }
  for (const auto& [pair, own] : spells) {
    std::map<double, double>& timeline = timelines[pair];
    const auto cut_at = [&](double time_s) {
      const auto later = timeline.upper_bound(time_s);
      return timeline.try_emplace(later, time_s, later == timeline.begin() ? 0 : std::prev(later)->second);
    };
    for (const auto [from_s, to_s, rate] : own) {
      const auto end = cut_at(to_s);
      for (auto change = cut_at(from_s); change != end; ++change) change->second += rate;
    }
  }
  return timelines;
}

/// But for the last of several digits.
bool are_alike(const std::pair<double, double>& a, const std::pair<double, double>& b) {
  constexpr double kLastOfThreeDigits = 0.0035;
  return a.first == b.first && std::abs(a.second - b.second) <= kLastOfThreeDigits * std::max(a.second, b.second);
}

/// A-B and B-A are one pair. A file that mirrors every pair gives each demand twice; in any other, directions add up.
void fold_directions(Timelines& timelines, const formats::TextFile& file, InputReader& reader) {
  int both_ways = 0;
  bool mirrored = true;
  for (const auto& [pair, timeline] : timelines) {
    const auto reverse = timelines.find({pair.second, pair.first});
    if (reverse == timelines.end()) continue;
    ++both_ways;
    mirrored = mirrored && std::ranges::equal(reverse->second, timeline, are_alike);
  }
  if (both_ways == 0) return;
  reader.warn({fmt::format(
      "{}: pairs given in both directions {}", file.name,
      mirrored ? "have equal rates, so each is counted once" : "have unequal rates, so the two are added")});
  if (!mirrored) return;
  std::erase_if(timelines, [&](const auto& entry) {
    const auto [from, to] = entry.first;
    return from > to && timelines.contains({to, from});
  });
}

void warn_of_times(const Timelines& timelines, const network::DemandModel& model, const network::Clock& clock,
                   const formats::TextFile& file, InputReader& reader) {
  int earlier = 0;
  int later = 0;
  int fleeting = 0;
  for (const auto& [pair, timeline] : timelines) {
    int last_slot = -1;
    for (const auto& [time_s, rate] : timeline) {
      ++(time_s < 0 ? earlier : later);
      const int slot = clock.slot_from(time_s);
      if (time_s > 0 && slot < clock.slots && std::exchange(last_slot, slot) == slot) ++fleeting;
    }
  }
  const auto warn = [&](const std::string& note) { reader.warn({within(file.name, note)}); };
  if (model.changes.empty()) warn("every demand begins after the run has ended");
  if (later == 0 && earlier > std::ssize(timelines))
    warn("every row is from before time.start, so each pair's last rate holds throughout");
  if (fleeting > 0) {
    warn(fmt::format(
        "{} left out, as the next comes before another slot begins; times are seconds unless headed time_min or time_h",
        count_of(fleeting, "rate")));
  }
}

network::DemandModel file_demand(const Settings& settings, const network::Clock& clock,
                                 const network::StationIndex& index, InputReader& reader) {
  const formats::TextFile file = reader.read(settings.demand.file, settings.place_of("demand.file"));
  const formats::DemandFile read = formats::read_demand(file);
  reader.warn(read.notes);
  if (read.counts_bits && !settings.asks_for_key() && !settings.is_trusted())
    reader.warn(
        {file.name + R"(: its rates are in bits, and are taken as ebits; for key, set demand.unit = "key_bits")"});
  Timelines timelines = read_timelines(file, read, settings.demand.scale, clock, index);
  const bool has_spells =
      std::ranges::any_of(read.records, [](const auto& record) { return record.until.has_value(); });
  // A-B at one time and B-A at another are one timeline, unless both directions begin together.
  for (auto& [pair, timeline] : timelines) {
    const auto reverse = timelines.find({pair.second, pair.first});
    if (reverse == timelines.end() || timeline.empty() || reverse->second.empty()) continue;
    const auto is_shared = [&](const auto& change) { return reverse->second.contains(change.first); };
    if (!has_spells && std::ranges::none_of(timeline, is_shared)) timeline.merge(reverse->second);
  }
  std::erase_if(timelines, [](const auto& entry) { return entry.second.empty(); });
  fold_directions(timelines, file, reader);

  std::map<network::StationPair, std::vector<const std::map<double, double>*>> directions;
  for (const auto& [pair, timeline] : timelines) directions[unordered(pair)].push_back(&timeline);
  network::DemandModel model;
  for (const auto& [pair, parts] : directions) {
    std::set<double> times;
    for (const auto* part : parts) {
      for (const auto& [time_s, rate] : *part) times.insert(time_s);
    }
    for (const double time_s : times) {
      network::DemandChange change{SlotId(clock.slot_from(time_s)), static_cast<int>(model.pairs.size())};
      for (const auto* part : parts) {
        if (const auto later = part->upper_bound(time_s); later != part->begin())
          change.rate += std::prev(later)->second;
      }
      if (change.slot < clock.slots) model.changes.push_back(change);
    }
    model.pairs.push_back(pair);
  }
  std::ranges::stable_sort(model.changes, {}, &network::DemandChange::slot);
  warn_of_times(timelines, model, clock, file, reader);
  return model;
}

}  // namespace

network::DemandModel build_demand(const Settings& settings, const network::Clock& clock,
                                  std::span<const network::GroundStation> stations, InputReader& reader) {
  const network::StationIndex index(stations);
  const bool from_file = !settings.demand.file.empty();
  network::DemandModel model =
      from_file ? file_demand(settings, clock, index, reader) : gravity_demand(settings, clock, index);
  model.period_s = settings.demand.period_s;
  if (model.pairs.size() > settings::kMostPairs) {
    reject(settings.place_of(from_file ? "demand.file" : "demand.pairs"), "{} pairs are more than the limit of {}",
           model.pairs.size(), settings::kMostPairs);
  }
  return model;
}

}  // namespace quesat::world
