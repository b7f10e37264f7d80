#pragma once

#include <cstdint>
#include <filesystem>
#include <map>
#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "core/random.h"
#include "network/access.h"
#include "network/demand.h"
#include "network/ground.h"
#include "network/link_geometry.h"
#include "network/regional_cloud.h"
#include "optics/decoy.h"
#include "optics/ground_link.h"
#include "optics/noise.h"
#include "orbit/walker.h"
#include "provisioning/downlinks.h"
#include "quesat/distribution.h"
#include "quesat/provisioning.h"

namespace quesat::settings {

enum class Repeaters { all, endpoints };
inline constexpr EnumNames<Repeaters, 2> kRepeaterNames{{"all", "endpoints"}};

enum class DemandUnit { ebits, key_bits, finite_key_bits };
inline constexpr EnumNames<DemandUnit, 3> kDemandUnitNames{{"ebits", "key_bits", "finite_key_bits"}};

enum class Architecture { relay, dual_downlink, trusted };
inline constexpr EnumNames<Architecture, 3> kArchitectureNames{{"relay", "dual_downlink", "trusted"}};

/// What a trusted satellite and a station make one finite key from.
enum class Block { pass, period };
inline constexpr EnumNames<Block, 2> kBlockNames{{"pass", "period"}};

enum class Defaults { ideal, flown, projected };
inline constexpr EnumNames<Defaults, 3> kDefaultsNames{{"ideal", "flown", "projected"}};

enum class Timing { slot, continuous };
inline constexpr EnumNames<Timing, 2> kTimingNames{{"slot", "continuous"}};

enum class CloudModel { independent, regional };
inline constexpr EnumNames<CloudModel, 2> kCloudModelNames{{"independent", "regional"}};

/// A word that the key knows, such as "mesh", or else a file.
struct WordOrFile {
  std::string word;
  std::filesystem::path file;
};

/// A name as the user wrote it, and where.
struct Named {
  std::string name;
  std::string place;
};

/// A station in a scenario's list. With no place, it is a node of the fibre map or a built-in city.
struct ListedStation {
  network::GroundStation station;
  std::string place;
};

struct ListedOutage {
  Named satellite;
  double start_s = 0;
  double end_s = 0;
};

struct AllPairs {};

}  // namespace quesat::settings

// The public Scenario names this type, so it stands outside the folder's namespace.
namespace quesat {

/// A scenario's keys, section by section. The values here are the ideal defaults; keys.cc says what each means.
struct Settings {
  std::int64_t seed = 1;
  settings::Defaults defaults = settings::Defaults::ideal;

  struct Time {
    std::optional<orbit::UtcTime> start;
    double duration_s = 86400;
    double slot_s = 10;
    std::optional<double> series_step_s;
  } time;

  struct Sky {
    std::vector<orbit::WalkerShell> shells{orbit::WalkerShell{}};
    bool j2_drift = false;
    std::filesystem::path catalogue;
    bool ignore_checksums = false;
    std::vector<std::string> names;
    std::optional<Spread> altitude_km;
    std::optional<Spread> inclination_deg;
    bool use_strays = false;
    settings::WordOrFile links{"grid"};
    bool join_shells = true;
    double link_renewal_s = 6000;
    network::LinkLimits link_limits;
    int link_reach = 1;
    std::vector<settings::ListedOutage> outages;
    double failure_fraction = 0;
    double failure_spell_s = 3600;
    int lens_sets = 8;
    Spread lens_loss{0.02, 0.05};
  } constellation;

  struct Ground {
    std::vector<settings::ListedStation> stations;
    std::filesystem::path station_file;
    Spread swap_success{0.85, 0.98};
    settings::Repeaters repeaters = settings::Repeaters::all;
    int telescopes = 1;
    double min_elevation_deg = 0;
    bool night_only = false;
    double night_sun_elevation_deg = -6;
    Spread cloud_fraction;
    /// In place of that, unless it is empty.
    std::vector<double> cloud_by_month;
    double cloud_spell_s = 7200;
    settings::CloudModel cloud_model = settings::CloudModel::independent;
    network::CloudScales cloud_scales;
    struct CloudSource {
      std::filesystem::path file;
      /// Empty if the file itself says whose cloud it holds.
      std::string station;
    };
    std::vector<CloudSource> cloud_files;
    /// The recorded year that stands for the run's first; or, if not set, one that the seed chooses.
    std::optional<int> cloud_year;
    /// With no such year: whether records that cover the run's own dates are used as they are.
    bool prefers_own_year = true;
    double cloudy_cover = 0.5;
  } ground;

  struct Fibres {
    settings::WordOrFile topology{"mesh"};
    double distance_scale = 1;
    double loss_db_per_km = 0.2;
    std::int64_t channels = 10;
    double source_efficiency = 1;
    std::int64_t attempts = 1;
    std::optional<double> attempts_per_s;
    double attach_km = 50;
  } fibre;

  struct Lightpaths {
    settings::Architecture architecture = settings::Architecture::relay;
    provisioning::DownlinkLimits downlinks;
    std::int64_t source_rate = 10;
    std::optional<double> pairs_per_s;
    double ground_survival = 0.1;
    network::AccessRules access;
    double setup_s = 0;
    int max_paths = 4;

    /// Pairs in a slot of this length.
    [[nodiscard]] double rate(double slot_s) const {
      return pairs_per_s ? *pairs_per_s * slot_s : static_cast<double>(source_rate);
    }
  } lightpaths;

  optics::Optics optics;
  optics::Noise noise;

  struct Decoy {
    optics::Direction direction = optics::Direction::down;
    double pulses_per_s = 1e8;
    optics::DecoySettings given;
    bool optimise = false;
    double intrinsic_error = 0.005;
    double afterpulse = 0.001;
    settings::Block block = settings::Block::pass;
  } decoy;

  struct Memory {
    std::optional<std::int64_t> size;
    std::optional<double> cutoff_s;
    std::optional<double> coherence_s;
    std::optional<std::int64_t> modes;
    settings::Timing timing = settings::Timing::slot;
  } memory;

  struct Fidelity {
    double source = 1;
    double swap = 1;
    std::optional<double> floor;
    double error_correction = 1.16;
    double key_security = 1e-10;
    int purification_rounds = 0;
  } fidelity;

  struct Demand {
    std::vector<settings::Named> users;
    /// Unset, a count, all, or a list.
    std::variant<std::monostate, std::int64_t, settings::AllPairs,
                 std::vector<std::pair<settings::Named, settings::Named>>>
        pairs;
    double total_per_hour = 40000;
    Spread population{70, 300};
    double period_s = 3600;
    std::filesystem::path file;
    double scale = 1;
    network::Due due = network::Due::slot;
    settings::DemandUnit unit = settings::DemandUnit::ebits;
  } demand;

  struct Planner {
    ProvisioningOptions provisioning;
    bool demand_aware = false;
    Objective objective = Objective::demand;
    double period_s = 6000;
    std::optional<double> replan_s;

    [[nodiscard]] bool is_joint() const { return provisioning.algorithm == ProvisioningAlgorithm::joint; }
  } planner;

  /// What messages call the scenario, and the folder that its paths are relative to.
  std::string source = "scenario";
  std::filesystem::path folder;
  bool is_from_blank_file = false;
  /// Where each key that the user gave was set.
  std::map<std::string, std::string, std::less<>> places;

  [[nodiscard]] std::string place_of(const std::string& key) const {
    const auto found = places.find(key);
    return found == places.end() ? source + ": " + key : found->second;
  }
  [[nodiscard]] bool asks_for_key() const {
    return planner.objective == Objective::key || demand.unit != settings::DemandUnit::ebits || is_trusted();
  }
  [[nodiscard]] bool is_trusted() const { return lightpaths.architecture == settings::Architecture::trusted; }
};

}  // namespace quesat
