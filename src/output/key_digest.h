#pragma once

#include <vector>

#include "engine/observer.h"
#include "formats/text/value.h"
#include "quesat/summary.h"
#include "world/world.h"

namespace quesat::output {

/// Gathers what the report of a run with trusted satellites shows.
class KeyDigest : public engine::Observer {
 public:
  /// The world must outlive it.
  explicit KeyDigest(const world::World& world);

  void on_contact(const trusted::Contact& contact) override;
  void on_due(SlotSpan slots, std::span<const double> asked, std::span<const double> received) override;

  /// What web/src/data.ts calls TrustedData.
  [[nodiscard]] formats::Value page_data(Summary summary) const;

 private:
  struct StationTrace {
    std::vector<double> made;
    int contacts = 0;
    double time_s = 0;
  };

  [[nodiscard]] std::size_t bin_of(double end_s) const;

  const world::World* world_;
  double bin_s_;
  ById<StationId, StationTrace> stations_;
  /// By bin: over all pairs, and for each of the first few.
  std::vector<double> asked_;
  std::vector<double> received_;
  std::vector<std::vector<double>> received_by_pair_;
};

}  // namespace quesat::output
