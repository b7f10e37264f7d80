#pragma once

#include <array>
#include <limits>
#include <optional>

#include "optics/noise.h"

namespace quesat::optics {

/// What a link gives: ebits for each pair that gets through at its source's full power, and their Werner parameter.
struct Yield {
  double share = 0;
  double werner = 0;
};

/// What it costs that a link's halves wait in memory for the other end's answer.
struct Storage {
  /// Past this power the modes are full.
  double power_that_fills = std::numeric_limits<double>::infinity();
  /// The factor on the Werner parameter.
  double fading = 1;
  /// Of the older half, by the time that the ebit can be used.
  double age_s = 0;
};

/// How a link's rate and fidelity depend on its source's power, which is 1 in full.
///
/// The **impurity** is the number of accidental coincidences for each true one. It is the continuous-source model of
/// Neumann et al. (2021), divided through by the true rate.
struct LinkQuality {
  double source_werner = 1;
  // The parts of the impurity at full power. The first grows with the power, and the last falls with it.
  double multiple_pairs = 0;
  double steady_noise = 0;
  double noise_at_both_ends = 0;
  Storage storage = {};
  /// In place of that, if the first station or the second measures its half at once.
  std::array<Storage, 2> half_measured = {};

  /// The same link for halves that are measured at once.
  [[nodiscard]] LinkQuality unstored() const { return with({}); }
  [[nodiscard]] LinkQuality with(Storage other) const {
    return {source_werner, multiple_pairs, steady_noise, noise_at_both_ends, other};
  }
  [[nodiscard]] double impurity(double power) const {
    return multiple_pairs * power + steady_noise + noise_at_both_ends / power;
  }
  [[nodiscard]] Yield at(double power) const;
  /// The highest at which the impurity is no more than this; 0 if there is none.
  [[nodiscard]] double power_for(double most_impurity) const;
  /// At which the impurity is least; 0 if it falls for ever as the source is turned down.
  [[nodiscard]] double cleanest_power() const;
};

/// One photon's way from the source to a detector.
struct Arm {
  double survival = 1;
  double noise_per_s = 0;
};

/// What decides the quality of every link in a run.
struct LinkHardware {
  double source_werner = 1;
  Noise noise;
  /// Of a lightpath's source, at full power.
  double pairs_per_s = 0;
  /// For each link.
  std::optional<double> modes;
  std::optional<double> coherence_s;
  /// Whether an ebit's age counts in real time, so that light takes time even if modes are no limit.
  bool counts_age = false;

  [[nodiscard]] bool has_light_time() const { return modes || counts_age; }
  /// Whether every link gives just its survival, at the source's fidelity.
  [[nodiscard]] bool is_ideal() const { return !noise.enabled && !has_light_time(); }

  /// From a source on the ground, which keeps one half.
  [[nodiscard]] LinkQuality relay(Arm sent, double path_km) const;
  [[nodiscard]] LinkQuality dual_downlink(Arm first, Arm second, double stations_apart_km) const;
  /// Its source is pulsed, and sends one photon at most. It would make `ebits_per_s` if modes were no limit.
  [[nodiscard]] LinkQuality fibre(double survival_of_attempt, double ebits_per_s, double length_km) const;
  /// The factor on an ebit whose two halves wait for one message between its stations.
  [[nodiscard]] double message_fading(double stations_apart_km) const;
};

}  // namespace quesat::optics
