#pragma once

#include <string>
#include <vector>

#include "output/tables.h"
#include "world/world.h"

namespace quesat::output {

/// Writes the tables of a run with trusted satellites as its results come.
class KeyTables : public engine::Observer {
 public:
  static std::vector<std::string> file_names();

  /// The world must outlive it.
  KeyTables(const world::World& world, const ResultFolder& folder);

  void on_contact(const trusted::Contact& contact) override;
  void on_join(double time_s, const trusted::Join& join) override;
  void on_due(SlotSpan slots, std::span<const double> asked, std::span<const double> received) override;
  void on_store(trusted::StoreId store, double made_bits, double left_bits) override;
  void finish();

 private:
  [[nodiscard]] const std::string& name(StationId station) const { return world_->ground.stations[station].name; }
  [[nodiscard]] const std::string& name(SatelliteId satellite) const {
    return world_->sky.constellation.name(satellite);
  }

  const world::World* world_;
  formats::CsvFile contacts_;
  formats::CsvFile joins_;
  formats::CsvFile stores_;
  formats::CsvFile pair_periods_;
};

}  // namespace quesat::output
