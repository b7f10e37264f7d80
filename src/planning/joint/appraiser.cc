#include "planning/joint/appraiser.h"

#include <algorithm>
#include <utility>

#include "planning/joint/moves.h"

namespace quesat::planning::joint {
namespace {

/// Powers take many steps to settle, so moves are judged more roughly where there are any.
constexpr double kGradedSearchGap = 5e-3;

}  // namespace

distribution::Supply Appraiser::supply_of(const Layout& layout, bool with_priceless,
                                          std::vector<int>* positions) const {
  distribution::Supply supply = hardware_->fibres;
  for (const Lightpath& lightpath : layout.lightpaths()) {
    const bool counts = scene_->clouded[lightpath.source] == 0 && scene_->clouded[lightpath.receiver] == 0 &&
                        (with_priceless || lightpath.price < kInfinity);
    const int position = counts && lightpath.link ? supply.add(*lightpath.link) : -1;
    if (counts && !lightpath.link) supply.add(lightpath.source, lightpath.receiver, lightpath.rate);
    if (positions != nullptr) positions->push_back(position);
  }
  return supply;
}

distribution::Solution Appraiser::solve(const distribution::Supply& supply, double enough, Work most_work) {
  swaps_->set_supply(supply, now_->start.links.empty() ? nullptr : &now_->start);
  return swaps_->solve_within({hardware_->is_perfect() ? 1e-3 : kGradedSearchGap, enough, most_work});
}

distribution::Solution Appraiser::solve(const Layout& layout, bool with_priceless, double enough, Work most_work) {
  return solve(supply_of(layout, with_priceless), enough, most_work);
}

/// Prices say what a perfect link between any two stations would add. What another adds depends on its quality, so the
/// swaps are solved with the best that each two stations could have without turning a telescope.
void Appraiser::widen(const Layout& layout, double least_gain, Work most_work) {
  if (std::exchange(now_->is_wide, true) || hardware_->is_perfect()) return;
  distribution::Supply supply = supply_of(layout, true);
  const std::size_t standing = supply.links().size();
  ById<StationId, std::vector<int>> options(hardware_->stations());
  for (int option = 0; option < reach_->size(); ++option) {
    const auto& [station, view] = (*reach_)[option];
    if (layout.tracks(station, view.satellite) || (layout.tracking()[station].empty() && view.satellite.exists()))
      options[station].push_back(option);
  }
  for (StationId a{0}; a < hardware_->stations(); ++a) {
    for (StationId b{0}; b < a && scene_->clouded[a] == 0; ++b) {
      if (scene_->clouded[b] != 0 || layout.paths_between(a, b) > 0) continue;
      const distribution::Link* best = nullptr;
      for (const int first : options[a]) {
        for (const int second : options[b]) {
          const distribution::Link& link = builder_->hoped_link({first, second});
          if (best == nullptr || link.rate() > best->rate()) best = &link;
        }
      }
      if (best != nullptr) supply.add_alternatives({best, 1}, 1);
    }
  }
  if (supply.links().size() == standing) return;
  const double gain = solve(supply, now_->result.value + least_gain, most_work).value - now_->result.value;
  const distribution::Usage usage = swaps_->usage();
  for (std::size_t position = standing; position < supply.links().size() && gain > least_gain; ++position) {
    const distribution::Link& link = supply.links()[position];
    if (usage.pool_loads[position] > 0)
      now_->worth.add(link.from, link.to, std::min(gain, usage.carried(link.from, link.to)) / link.rate());
  }
}

void Appraiser::adopt(const distribution::Solution& result, Layout& layout) {
  std::vector<int> positions;
  *now_ = {result, supply_of(layout, true, &positions).rates(), swaps_->usage(), swaps_->ebit_values(),
           swaps_->start()};
  for (std::size_t index = 0; index < positions.size(); ++index)
    layout.lightpaths()[index].is_used = positions[index] >= 0 && now_->usage.pool_loads[positions[index]] > 0;
  set_prices(*now_, layout);
  work += 10.0 * hardware_->stations() * hardware_->stations();
}

}  // namespace quesat::planning::joint
