#pragma once

#include <array>
#include <limits>

namespace quesat::optics {

/// The memory that one half of a stream's ebits can take. The defaults are for a half that needs none.
struct Places {
  double modes = std::numeric_limits<double>::infinity();
  /// How many of those must be free for the stream to run at its full rate.
  double needed = 1;
  /// How many halves can wait, whatever the modes.
  double size = std::numeric_limits<double>::infinity();
  /// By what share the stream slows, for each share by which the link at this end does.
  double pull = 1;
  /// The rounds of purification so far. Each needs a place more, and holds half of one on average.
  int rounds = 0;

  /// The share of its full rate at which the link runs while this many halves wait.
  [[nodiscard]] double open_share(double waiting) const;
};

/// Ebits between two stations that come at random moments. Any unit of time will do.
struct Stream {
  /// While none of them waits.
  double rate = 0;
  // The mean, and the least that any has.
  double werner = 0;
  double worst_werner = 0;
  /// The variance of a long count over its mean, which is 1 for a Poisson stream.
  double dispersion = 1;
  std::array<Places, 2> ends{};
  /// Whether one link serves both ends, so that their pulls do not add up.
  bool is_one_link = true;
};

/// How a stream's ebits wait for a partner. The oldest is used first.
struct Wait {
  double longest = 0;
  /// The Werner parameter falls by a factor of e in 1 / this.
  double fade = 0;
};

/// What a swap or a round of purification makes of its inputs.
struct Meeting {
  Stream made;
  /// Of an attempt.
  double success = 1;
  // For each input: the share of its ebits that find a partner, and the longest that one waits.
  std::array<double, 2> taken{};
  std::array<double, 2> waits{};
};

/// No ebit waits longer than the faster input takes to make this many. Longer waits would add under 0.2%.
inline constexpr double kLongestQueue = 250;

/// The steady state of a swap. Each input's first end is the far one, and these become the two ends of what is made.
/// It is exact for Poisson streams, with or without limits on memory (Brandt and Brandt 1999), and close for others.
Meeting swap_streams(const Stream& first, Wait first_wait, const Stream& second, Wait second_wait, double success,
                     double swap_werner);

/// The same for a round of purification, whose result fades by this factor.
Meeting purify_stream(const Stream& stream, Wait wait, double fading);

}  // namespace quesat::optics
