#pragma once

#include <deque>
#include <optional>

#include "planning/joint/layout.h"
#include "planning/joint/reach.h"

namespace quesat::planning::joint {

/// The two options between which a lightpath runs.
using Ends = std::pair<int, int>;

/// Lays lightpaths in one slot, within every limit.
class Builder {
 public:
  /// All three must outlive it.
  Builder(const Hardware& hardware, const Scene& scene, const Reach& reach);

  /// Brings last slot's lightpaths up to this one, and removes those that it breaks.
  void carry_over(Layout& layout) const;

  /// Moves each lightpath to a better way through the sky, or its source to the other end. Only for a run with no
  /// set-up.
  void straighten(Layout& layout);

  /// The rate of a new lightpath on the best way, with lenses to spare.
  [[nodiscard]] double hoped_rate(Ends ends) const {
    if (!hardware_->is_plain()) return hoped_link(ends).rate();
    return hardware_->source_rate * reach_->sky_from(ends.first)[ends.second] *
           better_way((*reach_)[ends.first].view.fresh, (*reach_)[ends.second].view.fresh);
  }
  /// That lightpath as a link, with its source at the better end. Only if links are not plain.
  [[nodiscard]] const distribution::Link& hoped_link(Ends ends) const;
  /// The share of a new lightpath's useful life in which it would be lit, as far as one end decides.
  [[nodiscard]] double lit_share(int option) const { return lit_shares_[option]; }
  [[nodiscard]] double lit_share(Ends ends) const { return std::min(lit_share(ends.first), lit_share(ends.second)); }
  [[nodiscard]] Ends ends_of(const Lightpath& lightpath) const;

  /// With what is free, and only at a rate above `least_rate`. The new lightpath is the layout's last.
  bool lay(Layout& layout, Ends ends, double least_rate);
  /// The same, between the best options that two stations can still use.
  bool lay_best(Layout& layout, StationId a, StationId b, double least_rate);

  /// Removes the cheapest lightpaths that are in the way, and appends them to `evicted`. Through the sky it goes round
  /// those whose price is near its own `worth`. The new one is priceless, so that the same move does not evict it.
  bool force(Layout& layout, Ends ends, double worth, std::vector<Lightpath>& evicted);

  mutable Work work = 0;

 private:
  /// Of the way with the least loss from a satellite to an option's.
  [[nodiscard]] double way_km(SatelliteId from, int option) const;

  struct Label {
    double loss = 0;
    SatelliteId before;
    unsigned search = 0;
    bool is_settled = false;
  };

  /// Fills in its survival and rate. False if the scene has no way for it.
  bool measure(Lightpath& lightpath, GroundLink View::*outlook) const;
  [[nodiscard]] int useful_slots(const Lightpath& lightpath) const;
  /// A `worth` of 0 keeps to satellites with lenses free.
  std::optional<Lightpath> find_way(const Layout& layout, Ends ends, double least_rate, double worth);
  std::vector<SatelliteId> search_sky(const Layout& layout, Ends ends, double most_loss, double worth);
  [[nodiscard]] double toll(const Layout& layout, SatelliteId satellite, double worth) const;
  static bool free_telescope(Layout& layout, StationId station, std::vector<Lightpath>& evicted);

  const Hardware* hardware_;
  const Scene* scene_;
  const Reach* reach_;
  /// The first gives nothing. By two options, a position among them; negative until it is known.
  mutable std::deque<distribution::Link> hoped_links_{1};
  mutable std::vector<int> hoped_;
  /// By option; negative until known.
  mutable std::vector<ById<SatelliteId, float>> way_kms_;
  std::vector<double> lit_shares_;

  // Scratch for the search through the sky.
  unsigned search_ = 0;
  ById<SatelliteId, Label> labels_;
  /// The last search for which each link was forbidden or lately taken, or each satellite was some station's.
  ById<LinkId, unsigned> forbidden_in_;
  ById<LinkId, unsigned> lately_taken_in_;
  ById<SatelliteId, unsigned> tracked_in_;
  ById<SatelliteId, double> cheapest_on_;
};

}  // namespace quesat::planning::joint
