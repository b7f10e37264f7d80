#pragma once

#include <span>
#include <vector>

#include "core/pair_table.h"
#include "distribution/rules.h"

namespace quesat::distribution {

/// A link that makes fewer ebits a slot than this is no link; products of such rates would underflow.
inline constexpr double kLeastLinkRate = 1e-200;

/// The links that a plan of swaps may draw on.
class Supply {
 public:
  explicit Supply(int stations) : rates_(stations) {}
  /// There is a quality for each link, or none if all are ideal.
  Supply(const Rules& rules, std::span<const StationLink> links, std::span<const optics::LinkQuality> qualities);

  /// A perfect link is known by its rate alone.
  void add(int from, int to, double rate) { rates_.add(from, to, rate >= kLeastLinkRate ? rate : 0); }
  /// Returns its position in `links`, which it shares with any that are just like it; -1 if it gives nothing.
  int add(const Link& link);
  /// Lightpaths yet to be chosen between two stations, of which `copies` can stand at once. They are added last.
  void add_alternatives(std::span<const Link> links, double copies);

  /// The most ebits a slot between each two stations.
  [[nodiscard]] const PairTable<double>& rates() const { return rates_; }
  /// None if links are perfect.
  [[nodiscard]] const std::vector<Link>& links() const { return links_; }
  /// What `add` returned for each link that the constructor was given, if links are not perfect.
  [[nodiscard]] const std::vector<int>& positions() const { return positions_; }

 private:
  PairTable<double> rates_;
  std::vector<Link> links_;
  std::vector<int> positions_;
};

/// For each pair, whether at most `rules.most_links` of these links join it through stations that swap.
std::vector<bool> find_reachable(const Rules& rules, const PairTable<double>& link_rates,
                                 std::span<const PairRate> pairs);

}  // namespace quesat::distribution
