#pragma once

#include <vector>

#include "engine/observer.h"
#include "formats/text/output_file.h"
#include "world/ground.h"

namespace quesat::output {

inline constexpr const char* kWaitsFile = "waits.csv";

/// Writes each chain whose ebits wait in real time, with a row for each of its steps. The rows last for as long as the
/// chain keeps its stations and its steps, and hold the means over its turns.
class WaitTable : public engine::Observer {
 public:
  /// All must outlive it.
  WaitTable(const network::Clock& clock, const world::Ground& ground, std::span<const network::StationPair> pairs,
            const std::filesystem::path& file);

  void on_lanes(SlotSpan slots, std::span<const distribution::Lane> lanes) override;
  void finish();

 private:
  struct Sums {
    double rate = 0;
    double werner = 0;
    double wait = 0;
    double share = 0;
  };
  struct Use {
    distribution::Lane lane;
    SlotSpan slots;
    /// The slots of its turns, which weigh the sums.
    double time = 0;
    std::vector<Sums> by_stage;
  };

  void write_ended_before(int slot);

  network::Clock clock_;
  const world::Ground* ground_;
  std::span<const network::StationPair> pairs_;
  formats::OutputFile file_;
  std::vector<Use> in_use_;
  int chains_written_ = 0;
};

}  // namespace quesat::output
