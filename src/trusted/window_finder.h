#pragma once

#include <vector>

#include "orbit/passes.h"
#include "trusted/mission.h"
#include "trusted/window.h"

namespace quesat::trusted {

/// The nearest that a station came to making key. Daylight and cloud are found by trying its passes without them.
enum class Prospect { no_pass, too_brief, too_noisy, daylight, short_block, cloud, usable };

/// What a station's sky offered.
struct Outlook {
  Prospect prospect = Prospect::no_pass;
  double in_view_s = 0;
  double closed_s = 0;
};

/// The windows of the passes that rise in a stretch of the run.
struct Stretch {
  double end_s = 0;
  /// Only those that give key, in order of start.
  std::vector<Window> windows;
  ById<StationId, Outlook> outlooks;
};

/// Any thread may use it.
class WindowFinder {
 public:
  /// A pass that lasts longer than this is cut at each whole hour of the run.
  static constexpr double kHourS = 3600;

  /// All must outlive it.
  WindowFinder(const world::World& world, const Mission& mission, const KeyMaker& keys);

  /// Both times are whole hours, or the run's end.
  [[nodiscard]] Stretch find(double from_s, double to_s) const;
  /// Whether no station is ever clouded, and no satellite ever fails.
  [[nodiscard]] bool is_certain() const;

 private:
  /// How a pass is tried.
  enum class Sky { real, clear, clear_and_dark };
  struct Search;

  [[nodiscard]] optics::Exposure exposure_of(const Window& window, double from_s, double to_s, double noise) const;
  [[nodiscard]] double noise_at(const network::Terminal& site, double sun_elevation_deg) const;
  /// What a part should add to the key of a period's block. The most that it could add is appended to `ceilings`.
  double share_of_block(const optics::Exposure& part, std::vector<double>& ceilings) const;
  /// Fills in its exposures and its keys.
  Prospect appraise(Window& window, orbit::Sun& sun, Sky sky) const;
  Prospect try_passes(Search& search, Sky sky) const;
  [[nodiscard]] Search search_station(StationId station, std::span<const orbit::Pass> passes, double from_s,
                                      double to_s) const;

  const world::World* world_;
  const Mission* mission_;
  const KeyMaker* keys_;
  ById<StationId, std::vector<SlotSpan>> clouds_;
  ById<SatelliteId, std::vector<SlotSpan>> failures_;
};

}  // namespace quesat::trusted
