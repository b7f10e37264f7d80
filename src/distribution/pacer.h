#pragma once

#include "distribution/timed_tree.h"

namespace quesat::distribution {

struct Tariff;

/// Chooses how long each input of a tree's steps may wait, together with the powers and the shares of its links. It
/// starts from the tree as it is best when waiting is free, and goes on by sequential quadratic programming.
class Pacer {
 public:
  /// All must outlive it. The tree is tuned for free waiting, and has some worth then.
  Pacer(const Rules& rules, std::span<const Link> links, SwapTree& tree);

  /// For the least cost of a unit of worth, which it returns. `before` is the tree as it was last paced, if it was.
  /// It does not try hard if the cost is far over `limit`.
  double cheapen(const Tariff& tariff, const SwapTree& before, double limit);
  /// For the most worth in a slot, which it returns, from these shares of the links and the tree's places. `most` is
  /// that with free waiting.
  double fill(std::span<const double> times, double most, double to_beat);

  [[nodiscard]] double work() const { return work_ + timed_.work; }

 private:
  /// One variable of the search, which is the logarithm of a step's member.
  struct Knob {
    int step = 0;
    double Step::*member = nullptr;
    double low = 0;
    double high = 0;
  };
  /// What is minimised, and what must not pass 0.
  struct Standing {
    double loss = 0;
    double excess = 0;
  };

  /// Leaves the best that it finds in the tree. No loss is under `least_loss`, and none over `useful_loss` matters.
  void pace(double least_loss, double useful_loss, const SwapTree* before);
  void guess_waits();
  /// Tries the steps as they are, and then with less and less power and waiting.
  void back_off(bool is_whole);
  [[nodiscard]] std::vector<Knob> list_knobs() const;
  void turn(const Knob& knob, double position);
  void search();
  /// Of what was last worked out, which is noted if it is the best so far.
  Standing judge();
  [[nodiscard]] double cost() const;

  const Grading* grading_;
  SwapTree* tree_;
  TimedTree timed_;
  /// Null if the shares of the links are given.
  const Tariff* tariff_ = nullptr;
  /// The dirt that the tree could bear, over that of its cleanest powers with no waiting.
  double room_ = 0;
  /// The largest of the limited memories that it uses.
  double most_places_ = 0;
  std::vector<Step> best_;
  double best_loss_;
  double work_ = 0;
};

}  // namespace quesat::distribution
