#pragma once

#include <optional>
#include <string>
#include <vector>

#include "formats/text/value.h"
#include "settings/settings.h"

namespace quesat::inspect {

/// One hop, one ground link, or the best lightpath between two stations.
struct LinkQuestion {
  std::optional<double> hop_km;
  std::optional<double> uplink_km;
  std::optional<double> downlink_km;
  std::optional<double> elevation_deg;
  std::optional<double> altitude_km;
  std::optional<double> height_m;
  std::string from;
  std::string to;
  std::string at = "0";
  std::optional<double> target_loss_db;
};

struct BudgetItem {
  std::string part;
  std::string cause;
  double survival = 1;
};

struct LinkBudget {
  std::string title;
  /// Empty if there is no lightpath, and then `remarks` says why.
  std::vector<BudgetItem> items;
  /// The members of the JSON document that belong to this kind of question.
  formats::Value::Table facts;
  std::vector<std::string> remarks;
  std::vector<std::string> warnings;
};

/// Throws an InputError unless exactly one thing is asked.
LinkBudget answer(const LinkQuestion& question, const Settings& settings);

std::string describe(const LinkBudget& budget);
/// A `quesat.link/1` document.
formats::Value budget_document(const LinkBudget& budget);

}  // namespace quesat::inspect
