#include "output/key_digest.h"

#include <algorithm>
#include <cmath>

#include "output/headline.h"
#include "output/summary_json.h"

namespace quesat::output {
namespace {

constexpr std::size_t kKeyBins = 360;
constexpr std::size_t kMostTraced = 120;
constexpr std::size_t kMostListed = 1000;

}  // namespace

KeyDigest::KeyDigest(const world::World& world)
    : world_(&world),
      bin_s_(world.clock.seconds(world.clock.slots) / kKeyBins),
      stations_(world.ground.stations.size()),
      asked_(kKeyBins),
      received_(kKeyBins),
      received_by_pair_(std::min(kMostTraced, world.demand.pairs.size()), received_) {}

std::size_t KeyDigest::bin_of(double end_s) const {
  return static_cast<std::size_t>(std::clamp<double>(std::ceil(end_s / bin_s_ - 1e-9), 1, kKeyBins)) - 1;
}

void KeyDigest::on_contact(const trusted::Contact& contact) {
  StationTrace& trace = stations_[contact.station];
  trace.made.resize(kKeyBins);
  trace.made[bin_of(contact.end_s)] += contact.key.bits;
  ++trace.contacts;
  trace.time_s += contact.end_s - contact.start_s;
}

void KeyDigest::on_due(SlotSpan slots, std::span<const double> asked, std::span<const double> received) {
  const std::size_t bin = bin_of(world_->clock.seconds(slots.end));
  for (std::size_t pair = 0; pair < asked.size(); ++pair) {
    asked_[bin] += asked[pair];
    received_[bin] += received[pair];
    if (pair < received_by_pair_.size()) received_by_pair_[pair][bin] += received[pair];
  }
}

formats::Value KeyDigest::page_data(Summary summary) const {
  formats::Value::List stations;
  auto tally = summary.stations.begin();
  for (const StationId station : world_->ground.telescopes()) {
    const StationTrace& trace = stations_[station];
    if (stations.size() == kMostTraced) break;
    stations.emplace_back(formats::Value::Table{{"name", tally->name},
                                                {"made", formats::list_of(trace.made)},
                                                {"contacts", trace.contacts},
                                                {"time_s", trace.time_s},
                                                {"time_under_cloud_s", tally->time_under_cloud_s}});
    ++tally;
  }
  const auto unserved =
      std::ranges::count_if(summary.pairs, [](const PairSummary& pair) { return !pair.reason.empty(); });
  const std::string headline = headline_of(summary);
  summary.pairs.resize(std::min(kMostListed, summary.pairs.size()));
  summary.stations.clear();
  summary.elapsed_s = 0;
  return formats::Value::Table{{"kind", "trusted"},
                               {"title", std::filesystem::path(world_->settings.source).filename().string()},
                               {"headline", headline},
                               {"summary", summary_document(summary)},
                               {"pair_count", world_->demand.pairs.size()},
                               {"unserved_count", unserved},
                               {"bin_s", bin_s_},
                               {"stations", stations},
                               {"asked", formats::list_of(asked_)},
                               {"received", formats::list_of(received_)},
                               {"received_by_pair", formats::list_of(received_by_pair_, [](const auto& bins) {
                                  return formats::list_of(bins);
                                })}};
}

}  // namespace quesat::output
