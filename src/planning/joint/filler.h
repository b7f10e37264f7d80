#pragma once

#include <functional>

#include "planning/joint/chain_finder.h"
#include "planning/joint/moves.h"

namespace quesat::planning::joint {

/// Serves pairs greedily from what a plan of swaps leaves over: spare ebits, and free lenses and telescopes. That never
/// lowers the objective, and it reaches pairs that are too small for the objective to notice.
class Filler {
 public:
  /// All must outlive it.
  Filler(const Hardware& hardware, const Scene& scene, Builder& builder, ChainFinder& chains, Layout& layout,
         const Appraisal& appraisal, PairTable<char>& blocked);

  /// Adds chains of more than `least` ebits a slot, for as long as `goes_on`. Returns whether any lightpath was laid.
  bool fill(double least, const std::function<bool()>& goes_on);

  /// A round is planned by its mean rates, and its worst slot has less. This lays lightpaths beside those in use, from
  /// what is free, until they could carry their load in that slot too. Returns whether they all can.
  bool cover_worst_slot();

  /// Sets lightpaths up for the pairs that cloud has cut off, so that they are lit when it clears.
  void stand_by();

  /// Removes the lightpaths that no pair needs. Those `carried_over` from the last slot stay, if there is room, until
  /// any that take their place are lit.
  void release_idle(std::vector<Lightpath> carried_over);

 private:
  [[nodiscard]] ChainQuery query_for(int pair, double least) const;
  /// Lays the chain's lightpaths, all or none, and sends what it can along it.
  bool take(int pair, const Chain& chain, const ChainQuery& query);

  const Hardware* hardware_;
  const Scene* scene_;
  Builder* builder_;
  ChainFinder* chains_;
  Layout* layout_;
  PairTable<char>* blocked_;
  std::vector<double> margins_;
  std::vector<double> delivered_;
  PairTable<double> loads_;
  PairTable<double> rates_;
  PairTable<double> spare_;
};

}  // namespace quesat::planning::joint
