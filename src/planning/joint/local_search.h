#pragma once

#include <set>

#include "core/random.h"
#include "planning/joint/branch_and_bound.h"
#include "planning/joint/chain_finder.h"
#include "planning/joint/moves.h"

namespace quesat::planning::joint {

/// Improves one slot's layout, starting from the last slot's.
///
/// Lightpaths that take only what is free are added in batches. A move that evicts some is kept only if the swaps,
/// solved again, gain more than its lightpaths cost by being dark while they are set up.
class LocalSearch {
 public:
  /// All must outlive it. `swaps` is the program of the last slot. No solve of it takes much over `solve_work`.
  LocalSearch(const Hardware& hardware, const Scene& scene, const Reach& reach, Layout& layout,
              distribution::TreeProgram& swaps, Work solve_work, std::uint64_t seed);

  /// Until nothing more is found, or about this much work is done.
  void improve(Work most_work);

  /// Tries the lightpaths that branch and bound chose.
  void consider(const Relaxed& relaxed, Work most_work);

  /// Serves what else can be served, and removes the lightpaths that no pair needs.
  /// Returns whether all demand that can be met is, in the worst slot of the round too.
  bool finish(Work most_work);

  [[nodiscard]] const Appraisal& appraisal() const { return now_; }
  [[nodiscard]] Work work() const {
    return builder_.work + chains_.work + swaps_->work() + appraiser_.work + other_work_;
  }

 private:
  /// Whether all demand that can be met is.
  [[nodiscard]] bool is_at_ceiling() const;
  [[nodiscard]] bool has_time() const { return work() < deadline_; }
  [[nodiscard]] double least_gain() const;

  void appraise();
  void release_short_lived();
  void grow();
  /// It ends after this many chains in a row have failed, twice.
  void descend(int patience);
  bool kick();
  bool start_afresh();
  void wander();
  std::vector<Move> moves(double optimism);
  std::optional<Move> chain_move(int pair);
  /// Carries moves out on a copy of the layout. What they lay is priceless there.
  bool carry_out(const Move& move, Layout& layout, std::vector<Lightpath>& removed);
  std::optional<Layout> apply(std::span<const Move> moves, double& removed_dark_share);
  bool attempt(std::span<const Move> moves);
  bool attempt_batch(std::span<const Move> suggested, std::size_t most);

  const Hardware* hardware_;
  const Scene* scene_;
  const Reach* reach_;
  Layout* layout_;
  Work solve_work_;
  bool seeks_share_;
  Builder builder_;
  ChainFinder chains_;
  distribution::TreeProgram* swaps_;
  Appraisal now_;
  Appraiser appraiser_;
  int patience_;
  RandomStream random_;

  /// Those of the last slot that this one does not break.
  std::vector<Lightpath> carried_over_;
  /// Stations between which a lightpath could not be laid.
  PairTable<char> blocked_;
  std::set<std::pair<std::vector<Ends>, int>> tried_;

  Work other_work_ = 0;
  Work deadline_ = 0;
};

}  // namespace quesat::planning::joint
