#pragma once

#include "distribution/tree_program.h"
#include "planning/joint/builder.h"

namespace quesat::planning::joint {

/// What the swaps make of a layout.
struct Appraisal {
  distribution::Solution result;
  /// Of fibres and lightpaths together.
  PairTable<double> rates{0};
  distribution::Usage usage;
  /// What one more ebit a slot between two stations would add.
  PairTable<double> worth{0};
  distribution::Start start;
  /// Whether `worth` speaks of stations that have no link yet.
  bool is_wide = false;
};

/// Puts layouts to the program of swaps, and keeps the appraisal of the one that the search has settled on.
class Appraiser {
 public:
  /// All must outlive it.
  Appraiser(const Hardware& hardware, const Scene& scene, const Reach& reach, const Builder& builder,
            distribution::TreeProgram& swaps, Appraisal& appraisal)
      : hardware_(&hardware), scene_(&scene), reach_(&reach), builder_(&builder), swaps_(&swaps), now_(&appraisal) {}

  /// It may stop once the value is known to be no more than `enough`.
  distribution::Solution solve(const Layout& layout, bool with_priceless, double enough, Work most_work);
  /// Makes the last solve, which must be of this layout, the appraisal; and sets the lightpaths' prices.
  void adopt(const distribution::Solution& result, Layout& layout);
  /// Makes the appraisal's worth speak of stations that have no link yet.
  void widen(const Layout& layout, double least_gain, Work most_work);

  Work work = 0;

 private:
  /// `positions` gets each lightpath's among the links, or -1.
  [[nodiscard]] distribution::Supply supply_of(const Layout& layout, bool with_priceless,
                                               std::vector<int>* positions = nullptr) const;
  distribution::Solution solve(const distribution::Supply& supply, double enough, Work most_work);

  const Hardware* hardware_;
  const Scene* scene_;
  const Reach* reach_;
  const Builder* builder_;
  distribution::TreeProgram* swaps_;
  Appraisal* now_;
};

}  // namespace quesat::planning::joint
