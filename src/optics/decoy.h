#pragma once

#include <array>

namespace quesat::optics {

/// What the two ends of decoy-state BB84 choose.
struct DecoySettings {
  /// Mean photons in a pulse, from the strongest.
  std::array<double, 3> intensities{0.8, 0.1, 0};
  std::array<double, 3> shares{0.5, 0.25, 0.25};
  /// The chance that an end picks the basis that makes key.
  double key_basis = 0.5;
};

struct DecoyHardware {
  double intrinsic_error = 0.005;
  double afterpulse = 0.001;
  double error_correction = 1.16;
  double security = 1e-9;

  bool operator==(const DecoyHardware&) const = default;
};

/// All that a block need keep of its link, whatever the settings: sums over its pulses.
struct Exposure {
  double pulses = 0;
  double survival = 0;
  double squared_survival = 0;
  /// Of the chance that noise makes one of the two detectors click.
  double noise = 0;

  static Exposure steady(double pulses, double survival, double noise) {
    return {pulses, pulses * survival, pulses * survival * survival, pulses * noise};
  }
  friend Exposure operator+(const Exposure& a, const Exposure& b) {
    return {a.pulses + b.pulses, a.survival + b.survival, a.squared_survival + b.squared_survival, a.noise + b.noise};
  }
  friend Exposure operator-(const Exposure& a, const Exposure& b) {
    return {a.pulses - b.pulses, a.survival - b.survival, a.squared_survival - b.squared_survival, a.noise - b.noise};
  }
};

/// An endless block pays nothing for its statistics, so no finite one gives more for each pulse.
enum class BlockLength { finite, endless };

struct DecoyKey {
  double bits = 0;
  /// Of all three intensities, in both bases.
  double sifted_bits = 0;
  double error_rate = 0;
};

/// By Lim et al. (2014), with Chernoff's margins. The bits are whole, and at least 0.
DecoyKey decoy_key(const Exposure& exposure, const DecoySettings& settings, const DecoyHardware& hardware,
                   BlockLength length = BlockLength::finite);

/// The settings that give the most key, with an empty third pulse; or that come nearest to giving some.
DecoySettings best_decoy_settings(const Exposure& exposure, const DecoyHardware& hardware,
                                  BlockLength length = BlockLength::finite);

}  // namespace quesat::optics
