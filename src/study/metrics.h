#pragma once

#include <array>
#include <optional>
#include <span>
#include <string>
#include <string_view>

#include "formats/text/value.h"
#include "quesat/provisioning.h"
#include "quesat/summary.h"

namespace quesat::study {

struct Metric {
  const char* name;
  /// With its unit, for an axis.
  const char* label;

  [[nodiscard]] bool is_share() const {
    return std::string_view(label).find("share") != std::string_view::npos ||
           std::string_view(label).ends_with("(0 to 1)");
  }
};

inline constexpr auto kMetrics =
    std::to_array<Metric>({{"throughput", "Throughput (ebits a slot a pair)"},
                           {"satisfaction", "Satisfaction (share of pairs)"},
                           {"served_share", "Served (share of demand)"},
                           {"delivered_per_slot", "Delivered (ebits a slot)"},
                           {"planned_per_slot", "Planned (ebits a slot)"},
                           {"asked_per_slot", "Asked (ebits a slot)"},
                           {"fibre_alone_per_slot", "Fibre alone (ebits a slot)"},
                           {"least_share", "Least planned among routed pairs (share)"},
                           {"fidelity", "Fidelity (0 to 1)"},
                           {"key_bits_per_slot", "Key rate (bits a slot)"},
                           {"gap", "Gap (of stage one; if joint, to plans that swap as links are made)"},
                           {"finite_key_bits", "Finite key (bits)"},
                           {"worst_pair_delivered_per_slot", "Delivered to the worst pair (ebits a slot)"},
                           {"worst_pair_planned_per_slot", "Planned for the worst pair (ebits a slot)"},
                           {"worst_pair_served_share", "Served of the worst pair (share of demand)"},
                           {"worst_pair_satisfaction", "Satisfaction of the worst pair (share of time)"},
                           {"worst_pair_fidelity", "Fidelity of the worst pair (0 to 1)"},
                           {"worst_pair_key_bits_per_slot", "Key rate of the worst pair (bits a slot)"},
                           {"worst_pair_finite_key_bits", "Finite key of the worst pair (bits)"}});
/// In runs.csv the others come after `id`, so that no column of format 1 has moved.
inline constexpr std::size_t kMetricsBeforeId = 11;

inline constexpr std::array kPairMetrics{"delivered_per_slot", "planned_per_slot",  "served_share",   "satisfaction",
                                         "fidelity",           "key_bits_per_slot", "finite_key_bits"};

/// A member for each of kMetrics. The worst pair is found for each metric anew, among those that ask for something.
formats::Value metrics_of(const Summary& summary);
/// For each pair, its ends and kPairMetrics.
formats::Value pair_metrics_of(const Summary& summary);

/// Nothing if the table or the member is absent, or it is no number.
std::optional<double> number_in(const formats::Value* table, std::string_view key);
/// Empty if it is absent.
std::string text_in(const formats::Value& table, std::string_view key);
/// Empty if it is absent.
std::span<const formats::Value> list_in(const formats::Value& table, std::string_view key);

}  // namespace quesat::study
