#include "output/key_tables.h"

namespace quesat::output {
namespace {

constexpr const char* kContactsFile = "contacts.csv";
constexpr const char* kJoinsFile = "joins.csv";
constexpr const char* kStoresFile = "stores.csv";

}  // namespace

std::vector<std::string> KeyTables::file_names() {
  return {kPairsFile, kPairPeriodsFile, kContactsFile, kJoinsFile, kStoresFile, kStationsFile};
}

KeyTables::KeyTables(const world::World& world, const ResultFolder& folder)
    : world_(&world),
      contacts_(folder.draft(kContactsFile)),
      joins_(folder.draft(kJoinsFile)),
      stores_(folder.draft(kStoresFile)),
      pair_periods_(folder.draft(kPairPeriodsFile)) {
  contacts_.write_row("station", "satellite", "start_s", "end_s", "mean_survival", "noise_per_s", "sifted_bits",
                      "error_rate", "key_bits", "key_basis", "signal_intensity", "decoy_intensity", "signal_share",
                      "decoy_share");
  joins_.write_row("time_s", "from", "to", "key_bits", "satellites", "stations");
  stores_.write_row("station", "satellite", "made_bits", "spent_bits", "left_bits");
  pair_periods_.write_row("from", "to", "start_s", "end_s", "asked_per_slot", "planned_per_slot", "delivered_per_slot",
                          "finite_key_bits");
}

void KeyTables::on_contact(const trusted::Contact& contact) {
  const optics::Exposure& exposure = contact.exposure;
  const optics::DecoySettings& settings = contact.key.settings;
  const double gate_s = world_->settings.noise.window_ns * 1e-9;
  contacts_.write_row(name(contact.station), name(contact.satellite), contact.start_s, contact.end_s,
                      exposure.survival / exposure.pulses, 2 * exposure.noise / exposure.pulses / gate_s,
                      std::round(contact.key.sifted_bits), contact.key.error_rate, contact.key.bits, settings.key_basis,
                      settings.intensities[0], settings.intensities[1], settings.shares[0], settings.shares[1]);
}

void KeyTables::on_join(double time_s, const trusted::Join& join) {
  std::string satellites = name(join.route.front().satellite);
  std::string stations = name(join.route.front().station);
  for (std::size_t index = 1; index < join.route.size(); index += 2) {
    if (index > 1) satellites.append(" ").append(name(join.route[index].satellite));
    stations.append(" > ").append(name(join.route[index].station));
  }
  joins_.write_row(time_s, name(join.route.front().station), name(join.route.back().station), join.bits, satellites,
                   stations);
}

void KeyTables::on_due(SlotSpan slots, std::span<const double> asked, std::span<const double> received) {
  for (std::size_t pair = 0; pair < asked.size(); ++pair) {
    const auto [from, to] = world_->demand.pairs[pair];
    pair_periods_.write_row(name(from), name(to), seconds_at(world_->clock, slots.start),
                            seconds_at(world_->clock, slots.end), asked[pair] / length(slots), 0, 0, received[pair]);
  }
}

void KeyTables::on_store(trusted::StoreId store, double made_bits, double left_bits) {
  stores_.write_row(name(store.station), name(store.satellite), made_bits, made_bits - left_bits, left_bits);
}

void KeyTables::finish() {
  for (formats::CsvFile* file : {&contacts_, &joins_, &stores_, &pair_periods_}) file->close();
}

}  // namespace quesat::output
