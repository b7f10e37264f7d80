#include "output/describe.h"

#include <fmt/core.h>

#include <algorithm>

#include "core/text.h"
#include "formats/text/text_table.h"
#include "output/headline.h"
#include "output/summary_json.h"
#include "provisioning/gap.h"

namespace quesat::output {
namespace {

constexpr std::size_t kMostRows = 50;

std::string rows_left_out(std::size_t rows, std::string_view where) {
  return rows > kMostRows ? fmt::format("  ... and {} more, in {}\n", rows - kMostRows, where) : "";
}

std::string against_bound(double value, double bound) {
  return fmt::format("worth {} ebits; no plan can pass {} (gap {:.2f}%, of stage one only)", formats::figure(value),
                     formats::figure(bound), 100 * provisioning::gap_of(value, bound));
}

std::string rate_lines(const Summary& summary) {
  const double gain = summary.planned_per_slot / summary.fibre_alone_per_slot;
  const bool comparable = summary.fibre_alone_per_slot > 0 && summary.provisioning.lightpaths > 0;
  formats::TextTable table("lrl");
  table.add({"Asked", formats::figure(summary.asked_per_slot),
             summary.asks_for_key ? "key bits a slot; the rates below are in ebits" : "ebits a slot"});
  table.add({"Planned", formats::figure(summary.planned_per_slot),
             comparable ? fmt::format("{} times fibre alone", gain < 1000 ? fmt::format("{:.3g}", gain) : "over 1,000")
                        : ""});
  if (!summary.fibre_only)
    table.add({"Fibre alone", formats::figure(summary.fibre_alone_per_slot), "planned with no satellites"});
  table.add({"Delivered", formats::figure(summary.delivered_per_slot),
             fmt::format("a throughput of {} a pair", formats::figure(summary.throughput))});
  const bool counts_long_key =
      summary.served_share * summary.asked_per_slot * summary.slots > 1.001 * summary.finite_key_bits;
  const char* key = counts_long_key ? "of the key asked for, counted as a long key" : "of the key asked for";
  table.add(
      {"Served share", formats::percent(summary.served_share), summary.asks_for_key ? key : "of the ebits asked for"});
  table.add({"Satisfaction", formats::percent(summary.satisfaction), "of pairs have their demand planned in full"});
  if (summary.fidelity && (*summary.fidelity < 1 || summary.asks_for_key)) {
    table.add({"Fidelity", formats::figure(*summary.fidelity),
               fmt::format("on average; {} key bits a slot", formats::figure(summary.key_bits_per_slot))});
    table.add({"Finite key", formats::figure(summary.finite_key_bits), "bits over the whole run"});
  }
  if (const Ledger& ledger = summary.ledger; ledger.discarded > 0) {
    table.add({"Discarded", std::to_string(ledger.discarded),
               fmt::format(
                   "ebits: {} too old, {} for want of memory, {} under the floor{}", ledger.expired, ledger.overflowed,
                   ledger.under_floor,
                   ledger.purifications > 0 ? fmt::format(", {} in purification", ledger.lost_in_purification) : "")});
  }
  return table.text();
}

/// The plan's value, and the most that `rivals` could reach.
std::string objective_sentence(const JointSummary& joint, Objective objective, std::string_view rivals) {
  const bool is_share = objective == Objective::fair;
  const auto shown = is_share && joint.bound > 0.01 ? formats::percent : formats::figure;
  return fmt::format("The {} is {}{}; {} can pass {} (gap {:.1f}%).", is_share ? "least share of demand" : "objective",
                     shown(joint.value), is_share ? "" : " a slot", rivals, shown(joint.bound),
                     100 * provisioning::gap_of(joint.value, joint.bound));
}

std::string sky_lines(const Summary& summary, Objective objective) {
  if (summary.fibre_only) return "This run uses fibre alone.\n";
  std::string out = fmt::format("{} for {}, {}.\n", count_of(summary.provisioning.lightpaths, "lightpath"),
                                count_of(summary.provisioning.requests, "request"),
                                against_bound(summary.provisioning.value, summary.provisioning.bound));
  if (const std::optional<JointSummary>& joint = summary.joint) {
    out = fmt::format("{}, planned jointly. {}\n", count_of(summary.provisioning.lightpaths, "lightpath"),
                      objective_sentence(*joint, objective, "no plan that swaps links as they are made"));
  }
  if (summary.stations.empty()) return out;
  const StationSummary worst = std::ranges::max(summary.stations, {}, &StationSummary::time_without_satellite_s);
  const double share = worst.time_without_satellite_s / (summary.slots * summary.slot_s);
  out += fmt::format("{} at {}; {}.\n", count_of(summary.handovers, "handover"),
                     count_of(std::ssize(summary.stations), "telescope"),
                     share > 0 ? fmt::format("{} is longest without a satellite, {} of the time", printable(worst.name),
                                             formats::percent(share))
                               : "each always has a satellite");
  if (const std::optional<double> aperture_m = summary.sky.implied_aperture_m) {
    out += fmt::format("The assumed lens loss implies apertures of {:.2f} m on the longest hop, of {:.0f} km.\n",
                       *aperture_m, summary.sky.longest_hop_km);
  }
  if (summary.sky.blocked_link_share > 0) {
    out += fmt::format("Links between satellites are too low or too long {} of the time.\n",
                       formats::percent(summary.sky.blocked_link_share));
  }
  return out;
}

std::string period_line(const Summary& summary) {
  if (!summary.periods) return "";
  const PeriodSpread& periods = *summary.periods;
  return fmt::format("Its {} periods gave {} {} on average; the worst, from {} s, gave {}, and the best {}.\n",
                     periods.count, formats::figure(periods.mean), replace_all(periods.unit, "_", " "),
                     formats::figure(periods.worst_start_s), formats::figure(periods.least),
                     formats::figure(periods.most));
}

std::string reason_lines(const Summary& summary) {
  std::string reasons;
  std::size_t unserved = 0;
  for (const PairSummary& pair : summary.pairs) {
    if (!pair.reason.empty() && ++unserved <= kMostRows)
      reasons += printable(fmt::format("  {} – {}: {}", pair.from, pair.to, pair.reason)) + '\n';
  }
  if (unserved == 0) return "";
  return fmt::format("\n{} got nothing:\n", count_of(static_cast<std::int64_t>(unserved), "pair")) + reasons +
         rows_left_out(unserved, "pairs.csv");
}

std::string trusted_lines(const Summary& summary, Objective objective) {
  const KeyLedger& ledger = *summary.key_ledger;
  formats::TextTable table("lrl");
  table.add({"Asked", formats::figure(summary.asked_per_slot * summary.slots), "key bits over the whole run"});
  table.add({"Finite key", formats::figure(summary.finite_key_bits),
             "bits that pairs received; each takes a bit at both ends"});
  table.add({"Served share", formats::percent(summary.served_share), "of the key asked for"});
  table.add({"Made", formats::figure(ledger.made_bits),
             fmt::format("bits between satellites and stations, in {}",
                         count_of(summary.provisioning.lightpaths, "contact"))});
  if (ledger.relayed_bits > 0)
    table.add({"Relayed", formats::figure(ledger.relayed_bits), "of those were spent at stations on the way"});
  table.add({"Left", formats::figure(ledger.stored_bits), "of those are still in the stores"});
  formats::TextTable pairs("llrrrl");
  pairs.add({"From", "To", "Asked", "Finite key", "Served", "Cause"});
  for (const PairSummary& pair : std::span(summary.pairs).first(std::min(kMostRows, summary.pairs.size()))) {
    pairs.add({pair.from, pair.to, formats::figure(pair.asked_per_slot * summary.slots),
               formats::figure(pair.finite_key_bits), formats::percent(pair.served_share), pair.cause});
  }
  return fmt::format("{}\n{}\n{}\n{}\n{}{}", table.text(), printable(summary.trust),
                     objective_sentence(*summary.joint, objective,
                                        "even with the weather known, no schedule that cuts passes as this one does"),
                     period_line(summary), pairs.text(), rows_left_out(summary.pairs.size(), "pairs.csv"));
}

std::string pair_lines(const Summary& summary) {
  formats::TextTable table(summary.fibre_only ? "llrrrrl" : "llrrrrrl");
  const auto add = [&](std::vector<std::string> cells) {
    constexpr int kFibreAloneColumn = 5;
    if (summary.fibre_only) cells.erase(cells.begin() + kFibreAloneColumn);
    table.add(std::move(cells));
  };
  add({"From", "To", "Asked", "Planned", "Delivered", "Fibre alone", "Served", "Cause"});
  for (const PairSummary& pair : std::span(summary.pairs).first(std::min(kMostRows, summary.pairs.size()))) {
    add({pair.from, pair.to, formats::figure(pair.asked_per_slot), formats::figure(pair.planned_per_slot),
         formats::figure(pair.delivered_per_slot), formats::figure(pair.fibre_alone_per_slot),
         formats::percent(pair.served_share), pair.cause});
  }
  return table.text() + rows_left_out(summary.pairs.size(), "pairs.csv");
}

std::string lift_lines(const Summary& summary) {
  if (!summary.lifts) return "";
  if (summary.lifts->empty()) return "\nNo limit that can be lifted applies to this scenario.\n";
  const auto gain = [](double rate) { return (rate > 0 ? "+" : "") + formats::figure(rate); };
  formats::TextTable table("lrrl");
  table.add({"Limit", "Gain", "Served", "Measured with"});
  for (const Lift& lift : *summary.lifts)
    table.add({lift.limit, gain(lift.gain_per_slot), formats::percent(lift.served_share), lift.change});
  formats::TextTable pairs("lll");
  pairs.add({"From", "To", "What would help it most"});
  for (std::size_t pair = 0; pair < std::min(kMostRows, summary.pairs.size()); ++pair) {
    std::vector<std::string> helps;
    for (const Lift* lift : ranked_for(summary, pair)) {
      if (helps.size() < 3 && lift->pair_gains_per_slot[pair] > 0)
        helps.push_back(lift->limit + ' ' + gain(lift->pair_gains_per_slot[pair]));
    }
    pairs.add({summary.pairs[pair].from, summary.pairs[pair].to, helps.empty() ? "none of these" : join(helps, ", ")});
  }
  const bool is_tied =
      std::ranges::count_if(*summary.lifts, [](const auto& lift) { return lift.served_share > 0.999; }) > 1 &&
      summary.served_share <= 0.999;
  return fmt::format("\nWhat would help most, in {} a slot, with each limit lifted alone:\n\n{}{}\n{}{}",
                     summary.asks_for_key ? "key bits" : "ebits", table.text(),
                     is_tied ? "\nSeveral of these meet all the demand; raise it to rank them.\n" : "", pairs.text(),
                     rows_left_out(summary.pairs.size(), "summary.json"));
}

}  // namespace

std::string describe(const Summary& summary, Objective objective) {
  const std::string body =
      summary.key_ledger
          ? trusted_lines(summary, objective)
          : fmt::format("{}\n{}{}{}\n{}", rate_lines(summary), sky_lines(summary, objective), period_line(summary),
                        summary.asks_for_key ? summary.trust + '\n' : "", pair_lines(summary));
  return fmt::format("{}\n\n{} of {} s, {}, {}\n\n{}{}{}", printable(headline_of(summary)),
                     count_of(summary.slots, "slot"), summary.slot_s,
                     summary.fibre_only ? "fibre only" : count_of(summary.sky.satellites, "satellite"),
                     count_of(std::ssize(summary.pairs), "pair"), body, reason_lines(summary), lift_lines(summary));
}

std::string describe(const ProvisioningInstance& instance, const Provisioning& result) {
  formats::TextTable table("ll");
  table.add({"Request", "Satellites"});
  for (std::size_t i = 0; i < std::min(kMostRows, result.lightpaths.size()); ++i) {
    std::vector<std::string> ids;
    for (const int satellite : result.lightpaths[i].satellites) ids.push_back(instance.satellites[satellite].id);
    table.add({instance.requests[result.lightpaths[i].request].id, join(ids, " ")});
  }
  return fmt::format("{} for {}, {}.\n\n{}{}", count_of(std::ssize(result.lightpaths), "lightpath"),
                     count_of(std::ssize(instance.requests), "request"), against_bound(result.value, result.bound),
                     table.text(), rows_left_out(result.lightpaths.size(), "--json"));
}

std::string describe(const DistributionInstance& instance, const DistributionPlan& plan) {
  formats::TextTable table("llrrl");
  table.add({"From", "To", "Asked", "Planned"});
  for (std::size_t i = 0; i < std::min(kMostRows, plan.deliveries.size()); ++i) {
    const auto [from, to, rate] = plan.deliveries[i];
    std::string remark;
    if (rate == 0 && instance.demands[i].rate > 0) {
      remark = std::ranges::count(plan.unreachable, static_cast<int>(i)) > 0 ? "no chain of links and swaps joins them"
                                                                             : "its links serve other pairs better";
    }
    table.add({instance.stations[from].id, instance.stations[to].id, formats::figure(instance.demands[i].rate),
               formats::figure(rate), remark});
  }
  const std::string demand = plan.shortfall > 0
                                 ? fmt::format("It is {} ebits a slot short of demand; the least served share is {}.",
                                               formats::figure(plan.shortfall), formats::figure(plan.least_share))
                                 : "It meets all demand.";
  return fmt::format("The plan delivers {} ebits a slot, by {} and {}; the busiest link is {} in use.\n{}\n\n{}{}",
                     formats::figure(plan.total_rate), count_of(std::ssize(plan.generation), "link"),
                     count_of(std::ssize(plan.swaps), "swap"), formats::percent(plan.peak_load), demand, table.text(),
                     rows_left_out(plan.deliveries.size(), "--json"));
}

}  // namespace quesat::output
