#pragma once

#include <span>

#include "formats/ground/cloud_timeline.h"
#include "network/clock.h"
#include "network/ground.h"
#include "settings/settings.h"
#include "world/input_reader.h"

namespace quesat::world {

/// What the scenario's cloud files say of one station. Both are empty if they say nothing.
struct WeatherRecord {
  /// From the start of the run.
  formats::CloudTimeline timeline;
  std::vector<double> by_month;
  /// The first that speaks of it.
  std::string file;
};

/// A station takes the rows that name it, or else those of the nearest place within 50 km.
ById<StationId, WeatherRecord> read_weather(const Settings& settings, const network::Clock& clock,
                                            std::span<const network::GroundStation> stations, InputReader& reader);

}  // namespace quesat::world
