#pragma once

#include <array>
#include <map>
#include <memory>
#include <shared_mutex>

#include "optics/decoy.h"
#include "settings/settings.h"

namespace quesat::trusted {

/// A block's key, and the settings that made it.
struct BlockKey : optics::DecoyKey {
  optics::DecoySettings settings;
};

/// Turns blocks into key, with the settings given or optimised. Any thread may use it.
class KeyMaker {
 public:
  explicit KeyMaker(const Settings& settings);

  /// Optimised settings are those of the nearest of a fixed table of blocks, which is worked out as it is needed.
  [[nodiscard]] BlockKey key(const optics::Exposure& exposure, optics::BlockLength length) const;
  /// They are searched for this very block, which takes a thousand times as long and gains under 1% in most.
  [[nodiscard]] BlockKey polished_key(const optics::Exposure& exposure) const;
  [[nodiscard]] BlockKey key_with(const optics::Exposure& exposure, const optics::DecoySettings& settings,
                                  optics::BlockLength length) const;

 private:
  struct Table {
    optics::DecoyHardware hardware;
    std::shared_mutex mutex = {};
    std::map<std::array<int, 4>, optics::DecoySettings> settings = {};
  };

  /// The runs of a study share one, as long as their hardware is the same.
  static std::shared_ptr<Table> table_for(const optics::DecoyHardware& hardware);
  [[nodiscard]] optics::DecoySettings tabled_settings(const optics::Exposure& exposure,
                                                      optics::BlockLength length) const;

  optics::DecoySettings given_;
  bool optimises_;
  optics::DecoyHardware hardware_;
  std::shared_ptr<Table> table_;
};

}  // namespace quesat::trusted
