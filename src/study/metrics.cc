#include "study/metrics.h"

#include <algorithm>

#include "provisioning/gap.h"

namespace quesat::study {
namespace {

/// In the order of kPairMetrics.
std::array<std::optional<double>, kPairMetrics.size()> values_of(const PairSummary& pair) {
  return {pair.delivered_per_slot, pair.planned_per_slot,  pair.served_share,   pair.satisfaction,
          pair.fidelity,           pair.key_bits_per_slot, pair.finite_key_bits};
}

}  // namespace

formats::Value metrics_of(const Summary& summary) {
  const ProvisioningSummary& stage = summary.provisioning;
  formats::Value::Table metrics{
      {"throughput", summary.throughput},
      {"satisfaction", summary.satisfaction},
      {"served_share", summary.served_share},
      {"delivered_per_slot", summary.delivered_per_slot},
      {"planned_per_slot", summary.planned_per_slot},
      {"asked_per_slot", summary.asked_per_slot},
      {"fibre_alone_per_slot", summary.fibre_alone_per_slot},
      {"least_share", summary.least_share},
      {"fidelity", summary.fidelity},
      {"key_bits_per_slot", summary.key_bits_per_slot},
      {"gap", !summary.fibre_only && stage.bound > 0 ? formats::Value(provisioning::gap_of(stage.value, stage.bound))
                                                     : formats::Value()},
      {"finite_key_bits", summary.finite_key_bits}};
  for (std::size_t metric = 0; metric < kPairMetrics.size(); ++metric) {
    // A pair that got nothing has no fidelity, and then neither has the worst pair.
    std::vector<std::optional<double>> values;
    for (const PairSummary& pair : summary.pairs) {
      if (pair.asked_per_slot > 0 || summary.asked_per_slot == 0) values.push_back(values_of(pair)[metric]);
    }
    metrics.emplace_back(std::string("worst_pair_") + kPairMetrics[metric], std::ranges::min(values));
  }
  return metrics;
}

formats::Value pair_metrics_of(const Summary& summary) {
  return formats::list_of(summary.pairs, [](const PairSummary& pair) {
    formats::Value::Table record{{"from", pair.from}, {"to", pair.to}};
    for (std::size_t metric = 0; metric < kPairMetrics.size(); ++metric)
      record.emplace_back(kPairMetrics[metric], values_of(pair)[metric]);
    return record;
  });
}

std::optional<double> number_in(const formats::Value* table, std::string_view key) {
  const formats::Value* member = table == nullptr ? nullptr : table->find(key);
  const double* number = member == nullptr ? nullptr : member->get<double>();
  return number == nullptr ? std::nullopt : std::optional(*number);
}

std::string text_in(const formats::Value& table, std::string_view key) {
  const formats::Value* member = table.find(key);
  return member == nullptr || member->get<std::string>() == nullptr ? "" : *member->get<std::string>();
}

std::span<const formats::Value> list_in(const formats::Value& table, std::string_view key) {
  const formats::Value* member = table.find(key);
  const auto* list = member == nullptr ? nullptr : member->get<formats::Value::List>();
  return list == nullptr ? std::span<const formats::Value>() : *list;
}

}  // namespace quesat::study
