#pragma once

#include <cmath>
#include <optional>
#include <string>

#include "core/names.h"

namespace quesat::optics {

enum class OpticsModel { fixed, physical };
inline constexpr EnumNames<OpticsModel, 2> kOpticsModelNames{{"fixed", "physical"}};

enum class Direction { up, down };
inline constexpr EnumNames<Direction, 2> kDirectionNames{{"up", "down"}};

/// What differs between the uplink and the downlink.
struct Beam {
  /// The half-angle; never less than the diffraction limit. If it is not given, it follows from the beam's quality.
  std::optional<double> divergence_urad;
  /// On each axis.
  double jitter_urad = 1;
  /// Of the telescopes and detectors.
  double efficiency = 0.5;
};

struct Optics {
  OpticsModel model = OpticsModel::fixed;
  double wavelength_nm = 810;
  /// Diameters.
  double aperture_m = 0.6;
  double ground_aperture_m = 1;
  double zenith_transmittance = 0.75;
  /// If set, each station's transmittance is worked out from this, its height and the wavelength instead.
  std::optional<double> visibility_km;
  double fried_length_cm = 8.9;
  /// Whether each station's Fried length is worked out from its height instead.
  bool fried_from_profile = false;
  /// For that, the strength of the layer at the ground, in m^(-2/3).
  double ground_turbulence = 1.7e-14;
  /// Between satellites, on each axis.
  double hop_jitter_urad = 0;
  /// The share of the uplink's turbulent spread that is corrected.
  double adaptive_optics = 0;
  Beam uplink;
  Beam downlink;
  /// A ground link's divergence, as a multiple of its diffraction limit.
  double beam_quality = 1;
  double detector_efficiency = 1;
  /// On each link between the ground and the sky.
  double extra_loss_db = 0;

  /// That as a factor.
  [[nodiscard]] double margin() const { return extra_loss_db == 0 ? 1 : std::pow(10.0, -extra_loss_db / 10); }
  /// The share of the light that enters a station's telescope which is counted.
  [[nodiscard]] double receiver_efficiency() const { return downlink.efficiency * detector_efficiency; }
};

/// The survival of a link between the ground and a satellite, as factors. Each of the first three is what that cause
/// takes beyond those before it.
struct GroundBudget {
  double spreading = 0;
  double pointing = 0;
  double turbulence = 0;
  double atmosphere = 0;
  double optics = 0;
  /// An uplink ends in a lens, and has none.
  double detectors = 1;
  double margin = 1;

  [[nodiscard]] double survival() const {
    return spreading * pointing * turbulence * atmosphere * optics * detectors * margin;
  }
};

/// Straight up, by the Hufnagel-Valley profile with a high wind of 21 m/s.
double profile_fried_length_cm(double wavelength_nm, double height_m, double ground_turbulence);

/// The share of light that passes straight up from this height, by Rayleigh scattering and haze. It has no absorption
/// bands.
double clear_transmittance(double wavelength_nm, double height_m, double visibility_km);
/// A warning, if these optics give a station at this height an air that is far from the real one.
std::optional<std::string> doubt_about_air(const Optics& optics, double height_m);

/// The same optics, with the air of a station at this height.
Optics at_height(Optics optics, double height_m);

/// The air along a line of sight, in zeniths: 1 / sin(elevation), and Kasten and Young's formula near the horizon.
double air_mass(double elevation_sine);

GroundBudget ground_budget(const Optics& optics, Direction direction, double range_km, double elevation_sine);
/// The budget's product, with less work.
double ground_survival(const Optics& optics, Direction direction, double range_km, double elevation_sine);

}  // namespace quesat::optics
