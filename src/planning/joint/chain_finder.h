#pragma once

#include <optional>

#include "planning/joint/builder.h"

namespace quesat::planning::joint {

/// A route for a pair, over links that stand and lightpaths yet to be laid.
struct Chain {
  struct Step {
    StationId from;
    StationId to;
    /// Of a new lightpath; nothing for a link that stands.
    std::optional<Ends> ends;
    /// On its link, for each unit delivered.
    double load = 1;
  };

  std::vector<Step> steps;
  /// The worth that it should deliver in a slot.
  double rate = 0;
  double merit = 0;
};

struct ChainQuery {
  StationId from;
  StationId to;
  /// More worth than this in a slot is of little use, and less than `least` is not worth a chain.
  double needed = 0;
  double least = 0;
  /// By station, whether it may turn a telescope that is in use. If this is not empty, lightpaths may be evicted too.
  std::vector<bool> may_turn;
  /// How much the merit falls with the number of new lightpaths: 0 not at all, 1 in proportion.
  double thrift = 1;
  bool through_cloud = false;
  /// Options that it may not use.
  std::vector<bool> is_barred;
};

/// Finds a chain of high merit: dynamic programming over each station's options, so that all the stations on a chain
/// can choose their satellites together. It keeps one label for each option, so the best may be missed.
///
/// Where fidelity counts, it fixes the rate that each link must make, which gives each its power, and finds the
/// cleanest chain. The tuner says what that chain can really give, and the search goes on from a higher rate.
class ChainFinder {
 public:
  /// All must outlive it.
  ChainFinder(const Hardware& hardware, const Scene& scene, const Reach& reach, const Builder& builder);

  /// `spare` is what links that stand can give; no lightpath is proposed between two stations that are `blocked`.
  std::optional<Chain> find(const Layout& layout, const ChainQuery& query, const PairTable<double>& spare,
                            const PairTable<char>& blocked);

  Work work = 0;

 private:
  /// A way to a station, by one of its options or, for the nodes after those, by a link that stands.
  struct Label {
    double merit = 0;
    /// Of its weakest link.
    double rate = 0;
    /// The share of that which the swaps so far leave; with perfect links, in worth.
    double swap_share = 1;
    double lit_share = 1;
    // At the rate in hand, and with each source at its cleanest.
    double werner = 1;
    double best_werner = 1;
    int links = 0;
    int lightpaths = 0;
    int before = -1;
    /// The option by which it left the station before.
    int left_by = -1;
    bool is_settled = false;
  };

  [[nodiscard]] StationId station_of(int node) const {
    return node < reach_->size() ? (*reach_)[node].station : StationId(node - reach_->size());
  }
  void list_options();
  void offer(int node, const Label& label);
  [[nodiscard]] double merit_of(const Label& label) const;
  [[nodiscard]] bool can_leave_by(int node, int option) const;
  [[nodiscard]] bool passes_twice(int node) const;
  void expand(int node, const PairTable<double>& spare, const PairTable<char>& blocked);
  /// Gives `next` the fidelity of the label before it, with one more link that makes this many ebits a slot.
  void add_fidelity(Label& next, const distribution::Link& link, double rate, StationId to);
  /// The node at which the best chain ends; -1 if there is none.
  int search(const PairTable<double>& spare, const PairTable<char>& blocked);
  [[nodiscard]] Chain trace(int node) const;
  /// Sets the chain's rate, merit and loads. Returns the ebits a slot that it delivers.
  double tune(Chain& chain, Label label, const PairTable<double>& spare);
  [[nodiscard]] double useful_merit(const Label& label) const;
  [[nodiscard]] double thrift_of(const Label& label) const;

  const Hardware* hardware_;
  const Scene* scene_;
  const Reach* reach_;
  const Builder* builder_;
  /// Of an ebit, by its number of perfect links.
  std::vector<double> worths_;

  // Of the search under way.
  const Layout* layout_ = nullptr;
  const ChainQuery* query_ = nullptr;
  ById<StationId, std::vector<int>> usable_;
  std::vector<Label> labels_;
  std::vector<bool> has_left_by_;
  std::vector<std::pair<double, int>> open_;
  double best_merit_ = 0;
  /// Null unless fidelity counts. The rest is for that case.
  const distribution::Grading* grading_ = nullptr;
  /// The first search of a query is for the widest chain.
  bool weighs_fidelity_ = false;
  /// What each link must make, and the share of that which the swaps of the last chain left.
  double link_rate_ = 0;
  double usual_share_ = 1;
  /// The widest link that stands between each two stations.
  PairTable<const distribution::Link*> standing_{0};
};

}  // namespace quesat::planning::joint
