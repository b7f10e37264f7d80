#include "optics/ground_link.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "optics/diffraction.h"
#include "orbit/geometry.h"

namespace quesat::optics {
namespace {

double kasten_young(double elevation_sine) {
  return 1 / (elevation_sine + 0.50572 * std::pow(orbit::degrees(std::asin(elevation_sine)) + 6.07995, -1.6364));
}

/// The parts of the beam's squared radius at the receiver, in m².
struct Spot {
  double spreading = 0;
  double pointing = 0;
  double turbulence = 0;
  double receiver_m = 0;
  /// The Gaussian form ignores the sender's rim, and so can pass what any beam gets between the two apertures.
  double most_caught = 1;

  [[nodiscard]] double caught(double squared_radius) const {
    return std::min(most_caught, -std::expm1(-receiver_m * receiver_m / (2 * squared_radius)));
  }
};

const Beam& beam_of(const Optics& optics, Direction direction) {
  return direction == Direction::up ? optics.uplink : optics.downlink;
}

Spot spot_of(const Optics& optics, Direction direction, double range_km, double air) {
  const bool up = direction == Direction::up;
  const Beam& beam = beam_of(optics, direction);
  const double wavelength_m = optics.wavelength_nm * 1e-9;
  const double waist_m = (up ? optics.ground_aperture_m : optics.aperture_m) / 2;
  const double limit = wavelength_m / (orbit::kPi * waist_m);
  const double divergence =
      beam.divergence_urad ? std::max(*beam.divergence_urad * 1e-6, limit) : optics.beam_quality * limit;
  const double turbulent = up ? (1 - optics.adaptive_optics) * std::sqrt(8.0) * wavelength_m * std::pow(air, 0.6) /
                                    (orbit::kPi * optics.fried_length_cm / 100)
                              : 0;
  const double fresnel =
      fresnel_number(std::sqrt(optics.aperture_m * optics.ground_aperture_m), optics.wavelength_nm, range_km);
  const auto squared_reach = [&](double angle) { return angle * angle * range_km * range_km * 1e6; };
  return {waist_m * waist_m + squared_reach(divergence), 4 * squared_reach(beam.jitter_urad * 1e-6),
          squared_reach(turbulent), up ? optics.aperture_m : optics.ground_aperture_m,
          tabulated_diffraction_survival(fresnel)};
}

/// Whether water, oxygen or ozone takes much more than scattering does.
bool is_absorbed(double wavelength_nm) {
  constexpr std::array<std::pair<double, double>, 11> kBandsNm{{{0, 340},
                                                                {686, 695},
                                                                {715, 735},
                                                                {758, 772},
                                                                {812, 835},
                                                                {890, 990},
                                                                {1090, 1180},
                                                                {1260, 1275},
                                                                {1300, 1500},
                                                                {1760, 2080},
                                                                {2350, 1e9}}};
  return std::ranges::any_of(
      kBandsNm, [&](const auto& band) { return band.first <= wavelength_nm && wavelength_nm <= band.second; });
}

}  // namespace

double profile_fried_length_cm(double wavelength_nm, double height_m, double ground_turbulence) {
  constexpr double kWindOverReference = 21.0 / 27;
  const double height_km = height_m / 1000;
  double share_above = 0;  // of the high layer
  double term = std::exp(-height_km);
  for (int power = 0; power <= 10; term *= height_km / ++power) share_above += term;
  const double integral = 100 * ground_turbulence + 4.05e-13 * std::exp(-height_m / 1500) +
                          2.15551e-13 * kWindOverReference * kWindOverReference * share_above;
  return 100 * std::pow(0.423 * std::pow(2 * orbit::kPi / (wavelength_nm * 1e-9), 2) * integral, -0.6);
}

double clear_transmittance(double wavelength_nm, double height_m, double visibility_km) {
  constexpr double kAirHeightKm = 8.4;
  constexpr double kHazeHeightKm = 2;
  const double height_km = height_m / 1000;
  const double air = 0.008735 * std::pow(wavelength_nm / 1000, -4.08) * std::exp(-height_km / kAirHeightKm);
  const double haze_per_km = 3.912 / visibility_km * std::pow(wavelength_nm / 550, -1.3);
  return std::exp(-air - haze_per_km * kHazeHeightKm * std::exp(-height_km / kHazeHeightKm));
}

std::optional<std::string> doubt_about_air(const Optics& optics, double height_m) {
  constexpr double kUsualVisibilityKm = 20;
  constexpr double kMostRatio = 1.15;
  if (optics.visibility_km) {
    if (!is_absorbed(optics.wavelength_nm)) return std::nullopt;
    return fmt::format(
        "the air absorbs at {} nm, which a visibility leaves out; give optics.zenith_transmittance in "
        "place of any visibility_km",
        optics.wavelength_nm);
  }
  const double ratio =
      clear_transmittance(optics.wavelength_nm, height_m, kUsualVisibilityKm) / optics.zenith_transmittance;
  if (optics.zenith_transmittance != Optics().zenith_transmittance || std::max(ratio, 1 / ratio) < kMostRatio)
    return std::nullopt;
  return "the zenith transmittance of 0.75 is for 810 nm at sea level; set optics.visibility_km, so that the air "
         "follows "
         "the wavelength and each station's height";
}

Optics at_height(Optics optics, double height_m) {
  if (optics.visibility_km)
    optics.zenith_transmittance = clear_transmittance(optics.wavelength_nm, height_m, *optics.visibility_km);
  if (optics.fried_from_profile)
    optics.fried_length_cm = profile_fried_length_cm(optics.wavelength_nm, height_m, optics.ground_turbulence);
  return optics;
}

double air_mass(double elevation_sine) {
  constexpr double kFlatAbove = 0.25;  // 14.5°
  static const double joint = 1 / kFlatAbove / kasten_young(kFlatAbove);
  return elevation_sine >= kFlatAbove ? 1 / elevation_sine : joint * kasten_young(std::max(elevation_sine, 0.0));
}

GroundBudget ground_budget(const Optics& optics, Direction direction, double range_km, double elevation_sine) {
  const double air = air_mass(elevation_sine);
  const Spot spot = spot_of(optics, direction, range_km, air);
  const double steady = spot.caught(spot.spreading);
  const double shaken = spot.caught(spot.spreading + spot.pointing);
  return {steady,
          shaken / steady,
          spot.caught(spot.spreading + spot.pointing + spot.turbulence) / shaken,
          std::pow(optics.zenith_transmittance, air),
          beam_of(optics, direction).efficiency,
          direction == Direction::down ? optics.detector_efficiency : 1,
          optics.margin()};
}

double ground_survival(const Optics& optics, Direction direction, double range_km, double elevation_sine) {
  const double air = air_mass(elevation_sine);
  const Spot spot = spot_of(optics, direction, range_km, air);
  return spot.caught(spot.spreading + spot.pointing + spot.turbulence) * std::pow(optics.zenith_transmittance, air) *
         (direction == Direction::down ? optics.receiver_efficiency() : optics.uplink.efficiency) * optics.margin();
}

}  // namespace quesat::optics
