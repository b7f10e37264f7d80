#include "output/summary_json.h"

#include <algorithm>

#include "output/headline.h"
#include "provisioning/gap.h"
#include "quesat/version.h"

namespace quesat::output {
namespace {

formats::Value pair_record(const PairSummary& pair) {
  formats::Value::Table record{{"from", pair.from},
                               {"to", pair.to},
                               {"asked_per_slot", pair.asked_per_slot},
                               {"planned_per_slot", pair.planned_per_slot},
                               {"delivered_per_slot", pair.delivered_per_slot},
                               {"fibre_alone_per_slot", pair.fibre_alone_per_slot},
                               {"satisfaction", pair.satisfaction},
                               {"served_share", pair.served_share},
                               {"fidelity", pair.fidelity},
                               {"key_bits_per_slot", pair.key_bits_per_slot},
                               {"finite_key_bits", pair.finite_key_bits},

                               {"limited_by", pair.limited_by},
                               {"cause", pair.cause}};
  record.emplace_back("reason", pair.reason.empty() ? formats::Value() : formats::Value(pair.reason));
  if (pair.planned_fidelity) record.emplace_back("planned_fidelity", *pair.planned_fidelity);
  return record;
}

formats::Value telescope_record(const StationSummary& station) {
  return formats::Value::Table{{"name", station.name},
                               {"handovers", station.handovers},
                               {"time_without_satellite_s", station.time_without_satellite_s},
                               {"time_closed_by_daylight_s", station.time_closed_by_daylight_s},
                               {"time_under_cloud_s", station.time_under_cloud_s}};
}

formats::Value provisioning_record(const ProvisioningSummary& totals, bool is_joint) {
  return formats::Value::Table{{"value", totals.value},
                               {"bound", totals.bound},
                               {"gap", provisioning::gap_of(totals.value, totals.bound)},
                               {"stage_one_only", !is_joint},
                               {"requests", totals.requests},
                               {"lightpaths", totals.lightpaths}};
}

formats::Value ledger_record(const Ledger& ledger) {
  return formats::Value::Table{{"generated", ledger.generated},
                               {"made_by_swaps", ledger.made_by_swaps},
                               {"used_in_swaps", ledger.used_in_swaps},
                               {"delivered", ledger.delivered},
                               {"discarded", ledger.discarded},
                               {"stored", ledger.stored},
                               {"expired", ledger.expired},
                               {"overflowed", ledger.overflowed},
                               {"under_floor", ledger.under_floor},
                               {"lost_in_purification", ledger.lost_in_purification},
                               {"purifications", ledger.purifications}};
}

formats::Value explanation_record(const Summary& summary) {
  const auto lift_record = [](const Lift& lift) {
    return formats::Value::Table{{"limit", lift.limit},
                                 {"change", lift.change},
                                 {"gain_per_slot", lift.gain_per_slot},
                                 {"served_share", lift.served_share}};
  };
  formats::Value::List pairs;
  for (std::size_t pair = 0; pair < summary.pairs.size(); ++pair) {
    const auto gain_record = [&](const Lift* lift) {
      return formats::Value::Table{{"limit", lift->limit}, {"gain_per_slot", lift->pair_gains_per_slot[pair]}};
    };
    pairs.emplace_back(formats::Value::Table{{"from", summary.pairs[pair].from},
                                             {"to", summary.pairs[pair].to},
                                             {"limits", formats::list_of(ranked_for(summary, pair), gain_record)}});
  }
  return formats::Value::Table{{"limits", formats::list_of(*summary.lifts, lift_record)}, {"pairs", pairs}};
}

}  // namespace

std::vector<const Lift*> ranked_for(const Summary& summary, std::size_t pair) {
  std::vector<const Lift*> ranked;
  for (const Lift& lift : *summary.lifts) ranked.push_back(&lift);
  std::ranges::stable_sort(ranked, std::greater(), [&](const Lift* lift) { return lift->pair_gains_per_slot[pair]; });
  return ranked;
}

formats::Value summary_document(const Summary& summary) {
  formats::Value::Table document{
      {"format", "quesat.summary/1"},
      {"version", std::string(version())},
      {"headline", headline_of(summary)},
      {"slots", summary.slots},
      {"slot_s", summary.slot_s},
      {"asked_per_slot", summary.asked_per_slot},
      {"planned_per_slot", summary.planned_per_slot},
      {"delivered_per_slot", summary.delivered_per_slot},
      {"fibre_alone_per_slot", summary.fibre_alone_per_slot},
      {"shortfall_per_slot", summary.shortfall_per_slot},
      {"throughput", summary.throughput},
      {"satisfaction", summary.satisfaction},
      {"served_share", summary.served_share},
      {"least_share", summary.least_share},
      {"fidelity", summary.fidelity},
      {"key_bits_per_slot", summary.key_bits_per_slot},
      {"finite_key_bits", summary.finite_key_bits},
      {"trust", summary.trust},
      {"asks_for_key", summary.asks_for_key},
      {"fibre_only", summary.fibre_only},
      {"handovers", summary.handovers},
      {"provisioning", provisioning_record(summary.provisioning, summary.joint.has_value())},
      {"sky", formats::Value::Table{{"satellites", summary.sky.satellites},
                                    {"largest_network", summary.sky.largest_network},
                                    {"blocked_link_share", summary.sky.blocked_link_share},
                                    {"longest_hop_km", summary.sky.longest_hop_km},
                                    {"implied_aperture_m", summary.sky.implied_aperture_m}}},
      {"ledger", ledger_record(summary.ledger)},
      {"pairs", formats::list_of(summary.pairs, pair_record)},
      {"stations", formats::list_of(summary.stations, telescope_record)},
      {"warnings", formats::list_of(summary.warnings)},
      {"files", formats::list_of(summary.files)},
      {"timing", formats::Value::Table{{"elapsed_s", summary.elapsed_s}}},
  };
  if (const std::optional<JointSummary>& joint = summary.joint) {
    document.emplace(
        std::ranges::find(document, "provisioning", &formats::Value::Table::value_type::first), "joint",
        formats::Value::Table{
            {"value", joint->value},
            {"bound", joint->bound},
            {"gap", provisioning::gap_of(joint->value, joint->bound)},
            {"bound_is_over", summary.key_ledger ? "schedules that cut passes at the same times, and know the weather"
                                                 : "plans that swap as the links are made"}});
  }
  if (const std::optional<KeyLedger>& ledger = summary.key_ledger) {
    document.emplace_back("key_ledger", formats::Value::Table{{"made_bits", ledger->made_bits},
                                                              {"delivered_bits", ledger->delivered_bits},
                                                              {"relayed_bits", ledger->relayed_bits},
                                                              {"stored_bits", ledger->stored_bits}});
  }
  if (const std::optional<PeriodSpread>& periods = summary.periods) {
    document.emplace_back("periods", formats::Value::Table{{"unit", periods->unit},
                                                           {"count", periods->count},
                                                           {"mean", periods->mean},
                                                           {"standard_deviation", periods->standard_deviation},
                                                           {"least", periods->least},
                                                           {"most", periods->most},
                                                           {"worst_start_s", periods->worst_start_s}});
  }
  if (summary.lifts) document.emplace_back("explain", explanation_record(summary));
  return document;
}

}  // namespace quesat::output
