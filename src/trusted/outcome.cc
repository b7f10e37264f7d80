#include "trusted/outcome.h"

#include <fmt/core.h>

#include <algorithm>

#include "core/text.h"
#include "quesat/error.h"

namespace quesat::trusted {
namespace {

struct Diagnosis {
  std::string limited_by;
  std::string cause;
  std::string reason = {};
};

class Diagnoser {
 public:
  Diagnoser(const world::World& world, const Mission& mission, const Account& account, const Bound& bound,
            const ById<StationId, Outlook>& outlooks)
      : world_(world),
        mission_(mission),
        account_(account),
        bound_(bound),
        outlooks_(outlooks),
        made_(mission.stations()) {
    for (SatelliteId satellite{0}; satellite < mission.satellites; ++satellite) {
      for (StationId station{0}; station < mission.stations(); ++station)
        made_[station] += account.stores().made({satellite, station});
    }
  }

  [[nodiscard]] Diagnosis of(std::size_t pair) const {
    constexpr double kMet = 0.99;
    const auto [from, to] = mission_.pairs()[pair];
    const double asked = account_.standing().asked[pair];
    const bool has_key = account_.standing().received[pair] > 0;
    if (mission_.objective != Objective::throughput && account_.totals().served[pair] >= kMet * asked)
      return {"demand", "demand", has_key ? "" : "it asks for nothing"};
    const StationId poorer = made_[from] <= made_[to] ? from : to;
    const bool has_key_left = account_.stores().held_at(from) > 0 && account_.stores().held_at(to) > 0;
    // Then the key came too late, or by way of different satellites.
    if (has_key && has_key_left) return {"coverage", "coverage"};
    if (has_key) return of_some(poorer);
    if (const StationId worse = outlooks_[from].prospect <= outlooks_[to].prospect ? from : to;
        outlooks_[worse].prospect != Prospect::usable)
      return of_station(worse);
    if (!bound_.can_join({from, to}))
      return {"coverage", "coverage",
              "no satellite can make key with both its ends, and no station that may relay joins theirs"};
    const bool others_have_key = std::ranges::max(account_.standing().received) > 0;
    if (made_[poorer] == 0 && mission_.has_period_blocks &&
        (account_.totals().contacts[poorer] > 0 || !others_have_key))
      return {"loss", "block",
              fmt::format("the contacts of {} in each demand.period_s are too short a block for a finite key",
                          name(poorer))};
    if (mission_.objective != Objective::throughput && !bound_.is_in_time(pair))
      return {"coverage", "coverage", "it asks for key only before its stations can make any"};
    if (!others_have_key)
      return {"coverage", "coverage",
              "a satellite serves one station at a time, and the passes are too few or too short to give both its ends "
              "key in time"};
    return {"lenses", "contention",
            mission_.objective == Objective::fair ? "the key of its ends had gone to other pairs before both had any; "
                                                    "a longer demand.period_s shares it more evenly"
                                                  : "the passes of its ends, or their key, went to other pairs; "
                                                    "planner.objective = \"fair\" shares them most "
                                                    "evenly"};
  }

 private:
  [[nodiscard]] const std::string& name(StationId station) const { return world_.ground.stations[station].name; }

  /// The cause that leaves its poorer station under a quarter of what it could have; or else loss, of which twice the
  /// aperture would lift as much.
  [[nodiscard]] Diagnosis of_some(StationId station) const {
    constexpr double kMost = 0.75;
    if (made_[station] < (1 - kMost) * bound_.most_at(station))
      return mission_.has_period_blocks ? Diagnosis{"loss", "block"} : Diagnosis{"lenses", "contention"};
    if (world_.ground.clouds[station].share() > kMost) return {"coverage", "cloud"};
    if (outlooks_[station].closed_s > kMost * mission_.run_s()) return {"coverage", "daylight"};
    return {"loss", "loss"};
  }

  [[nodiscard]] Diagnosis of_station(StationId station) const {
    const Settings& settings = world_.settings;
    const std::string& who = name(station);
    if (!world_.ground.stations[station].telescope)
      return {"coverage", "coverage", who + " has no telescope, and fibres carry no key for trusted satellites"};
    if (mission_.telescopes[station] == 0) return {"coverage", "coverage", "planner.provisioning is \"none\""};
    if (settings.decoy.pulses_per_s == 0) return {"loss", "loss", "decoy.pulses_per_s is 0"};
    switch (outlooks_[station].prospect) {
      case Prospect::no_pass:
        return {"coverage", "coverage",
                fmt::format("{} never has a satellite in service above its {}° mask", who,
                            world_.ground.sites[station].mask_deg)};
      case Prospect::too_brief:
        return {"coverage", "coverage",
                fmt::format("no pass over {}, or hour of a longer one, outlasts the set-up time of {} s", who,
                            mission_.setup_s)};
      case Prospect::too_noisy:
        return {
            "fidelity", "fidelity",
            fmt::format(
                "the passes over {} have too much loss or too many errors for a key{}, even under a dark, clear sky",
                who, settings.decoy.optimise ? "" : " at the settings given, which decoy.optimise would choose")};
      case Prospect::daylight:
        return {"coverage", "daylight", fmt::format("{} has good passes only by day or in twilight", who)};
      case Prospect::cloud:
        if (world_.ground.clouds[station].share() == 0)
          return {"coverage", "coverage",
                  fmt::format("satellites have failed during every pass over {} that would give key", who)};
        return {"coverage", "cloud",
                fmt::format("{} spoils every pass over {} that would give key",
                            world_.sky.failures.empty() ? "cloud" : "cloud or a failed satellite", who)};
      default:
        return {"loss", "block",
                fmt::format("each pass over {} is too short a block for a finite key{}{}", who,
                            mission_.has_period_blocks ? "" : "; decoy.block = \"period\" joins passes into one",
                            settings.decoy.optimise
                                ? ""
                                : "; decoy.optimise chooses better settings, and the best part of a pass")};
    }
  }

  const world::World& world_;
  const Mission& mission_;
  const Account& account_;
  const Bound& bound_;
  const ById<StationId, Outlook>& outlooks_;
  ById<StationId, double> made_;
};

std::string trust_of(const Account::Totals& totals, const world::Ground& ground) {
  constexpr std::size_t kMostNamed = 6;
  const std::string satellites =
      totals.satellites.size() > 1
          ? fmt::format("the {} satellites that joined their keys, each of which knows those that it joined",
                        totals.satellites.size())
          : "the satellite that joins their keys, which knows them";
  std::vector<std::string> relays;
  for (const int station : totals.relays) relays.push_back(ground.stations[StationId(station)].name);
  if (relays.empty()) return fmt::format("Users must trust {}.", satellites);
  return fmt::format("Users must trust {}; and {}, which relayed key between satellites.", satellites,
                     relays.size() > kMostNamed ? count_of(std::ssize(relays), "station") : join(relays, ", "));
}

void add_stations(const world::World& world, const Account& account, const ById<StationId, Outlook>& outlooks,
                  Summary& summary) {
  const network::Clock& clock = world.clock;
  for (const StationId station : world.ground.telescopes()) {
    summary.stations.push_back({world.ground.stations[station].name, account.totals().handovers[station],
                                std::max(0.0, clock.seconds(clock.slots) - outlooks[station].in_view_s),
                                outlooks[station].closed_s,
                                clock.seconds(network::Spells(world.ground.clouds[station]).slots_in_spells())});
    summary.handovers += account.totals().handovers[station];
    summary.provisioning.lightpaths = summary.provisioning.requests += account.totals().contacts[station];
  }
}

}  // namespace

Summary summarise(const world::World& world, const Mission& mission, const Account& account, const Bound& bound,
                  const ById<StationId, Outlook>& outlooks) {
  const auto share_of = [](double served, double asked) { return asked > 0 ? std::min(1.0, served / asked) : 1; };
  const double slots = mission.clock.slots;
  const Account::Totals& totals = account.totals();
  Summary summary{.slots = mission.clock.slots,
                  .slot_s = mission.clock.slot_s,
                  .warnings = world.inputs.warnings,
                  .asks_for_key = true,
                  .trust = trust_of(totals, world.ground)};
  summary.sky.satellites = static_cast<int>(world.sky.link_plan.satellites.size());
  add_stations(world, account, outlooks, summary);

  const Diagnoser diagnoser(world, mission, account, bound, outlooks);
  double served = 0;
  std::optional<double> least_share;
  for (std::size_t pair = 0; pair < mission.pairs().size(); ++pair) {
    const auto [from, to] = mission.pairs()[pair];
    const double asked = account.standing().asked[pair];
    const double received = account.standing().received[pair];
    const auto [limited_by, cause, reason] = diagnoser.of(pair);
    const PairSummary& result =
        summary.pairs.emplace_back(PairSummary{.from = world.ground.stations[from].name,
                                               .to = world.ground.stations[to].name,
                                               .asked_per_slot = asked / slots,
                                               .satisfaction = totals.satisfied_slots[pair] / slots,
                                               .served_share = share_of(totals.served[pair], asked),
                                               .key_bits_per_slot = received / slots,
                                               .limited_by = limited_by,
                                               .reason = reason,
                                               .finite_key_bits = received,
                                               .cause = cause});
    summary.asked_per_slot += result.asked_per_slot;
    summary.satisfaction += result.satisfaction / static_cast<double>(mission.pairs().size());
    summary.finite_key_bits += received;
    served += totals.served[pair];
    if (bound.is_in_time(pair) && bound.can_join({from, to}))
      least_share = std::min(least_share.value_or(1), result.served_share);
  }
  summary.key_bits_per_slot = summary.finite_key_bits / slots;
  summary.served_share = share_of(served / slots, summary.asked_per_slot);
  summary.shortfall_per_slot = std::max(0.0, summary.asked_per_slot - served / slots);
  summary.least_share = least_share.value_or(summary.asked_per_slot > 0 ? 0 : 1);

  KeyLedger& ledger = summary.key_ledger.emplace(
      KeyLedger{.delivered_bits = summary.finite_key_bits, .relayed_bits = totals.relayed_bits});
  for (StationId station{0}; station < mission.stations(); ++station) {
    ledger.stored_bits += account.stores().held_at(station);
    for (SatelliteId satellite{0}; satellite < mission.satellites; ++satellite)
      ledger.made_bits += account.stores().made({satellite, station});
  }
  JointSummary& joint = summary.joint.emplace(mission.objective == Objective::fair
                                                  ? JointSummary{summary.least_share, bound.value()}
                                                  : JointSummary{summary.key_bits_per_slot, bound.value() / slots});
  constexpr double kRoundOff = 1e-6;
  if (joint.value > joint.bound * (1 + kRoundOff))
    throw SolverError(fmt::format("the schedule's bound of {} is under its own value of {}", joint.bound, joint.value));
  joint.value = std::min(joint.value, joint.bound);
  summary.provisioning.value = joint.value * slots;
  summary.provisioning.bound = joint.bound * slots;
  return summary;
}

}  // namespace quesat::trusted
