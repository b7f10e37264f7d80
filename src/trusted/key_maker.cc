#include "trusted/key_maker.h"

#include <algorithm>
#include <cmath>
#include <mutex>

namespace quesat::trusted {

std::shared_ptr<KeyMaker::Table> KeyMaker::table_for(const optics::DecoyHardware& hardware) {
  static std::mutex mutex;
  static std::shared_ptr<Table> latest;
  const std::scoped_lock lock(mutex);
  if (!latest || latest->hardware != hardware) {
    latest = std::make_shared<Table>();
    latest->hardware = hardware;
  }
  return latest;
}

KeyMaker::KeyMaker(const Settings& settings)
    : given_(settings.decoy.given),
      optimises_(settings.decoy.optimise),
      hardware_{settings.decoy.intrinsic_error, settings.decoy.afterpulse, settings.fidelity.error_correction,
                settings.fidelity.key_security},
      table_(table_for(hardware_)) {
  const double sum = given_.shares[0] + given_.shares[1] + given_.shares[2];
  for (double& share : given_.shares) share /= sum;
}

BlockKey KeyMaker::key_with(const optics::Exposure& exposure, const optics::DecoySettings& settings,
                            optics::BlockLength length) const {
  return {optics::decoy_key(exposure, settings, hardware_, length), settings};
}

optics::DecoySettings KeyMaker::tabled_settings(const optics::Exposure& exposure, optics::BlockLength length) const {
  // The best settings depend on the photons that arrive and the noise beside them; and on the survival only if it is
  // high.
  constexpr double kStep = 0.2;
  constexpr double kManyPhotons = 1e12;
  const auto cell_of = [](double value, double low, double high) {
    return static_cast<int>(std::lround(std::log(std::clamp(value, low, high)) / kStep));
  };
  const std::array cell{
      cell_of(length == optics::BlockLength::finite ? exposure.survival : kManyPhotons, 1e3, kManyPhotons),
      cell_of(exposure.noise / exposure.survival, 1e-5, 0.1), cell_of(exposure.survival / exposure.pulses, 0.03, 1),
      static_cast<int>(length)};
  {
    const std::shared_lock lock(table_->mutex);
    if (const auto known = table_->settings.find(cell); known != table_->settings.end()) return known->second;
  }
  const auto middle = [&](int axis) { return std::exp(kStep * cell[axis]); };
  const optics::DecoySettings best = optics::best_decoy_settings(
      optics::Exposure::steady(middle(0) / middle(2), middle(2), middle(1) * middle(2)), hardware_, length);
  const std::unique_lock lock(table_->mutex);
  return table_->settings[cell] = best;
}

BlockKey KeyMaker::key(const optics::Exposure& exposure, optics::BlockLength length) const {
  const BlockKey given = key_with(exposure, given_, length);
  if (!optimises_ || exposure.survival <= 0) return given;
  return std::ranges::max(given, key_with(exposure, tabled_settings(exposure, length), length), {}, &BlockKey::bits);
}

BlockKey KeyMaker::polished_key(const optics::Exposure& exposure) const {
  const BlockKey tabled = key(exposure, optics::BlockLength::finite);
  if (!optimises_) return tabled;
  return std::ranges::max(
      tabled, key_with(exposure, optics::best_decoy_settings(exposure, hardware_), optics::BlockLength::finite), {},
      &BlockKey::bits);
}

}  // namespace quesat::trusted
