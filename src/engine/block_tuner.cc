#include "engine/block_tuner.h"

#include <algorithm>
#include <cmath>

#include "optics/fidelity.h"
#include "optics/finite_key.h"

namespace quesat::engine {
namespace {

constexpr int kMostRehearsals = 10;
/// On the ebits that a demand needs, for chance and for errors that turn out higher.
constexpr double kSpare = 1.1;

/// One pair's blocks in a rehearsal, added up.
struct BlockSums : PairBlock {
  double served = 0;
  double squared_ebits = 0;
  int periods_asked = 0;

  void add(const PairBlock& block) {
    asked += block.asked;
    received += block.received;
    ebits += block.ebits;
    werner_sum += block.werner_sum;
  }
  [[nodiscard]] double errors() const {
    return std::max(0.0, optics::errors_of(optics::fidelity_of(werner_sum / ebits)));
  }
};

struct Rehearsal : Observer {
  std::vector<BlockSums> pairs;

  void on_blocks(SlotSpan /*slots*/, std::span<const PairBlock> blocks) override {
    pairs.resize(blocks.size());
    for (std::size_t pair = 0; pair < blocks.size(); ++pair) {
      pairs[pair].add(blocks[pair]);
      pairs[pair].served += std::min(blocks[pair].asked, blocks[pair].received);
      pairs[pair].squared_ebits += blocks[pair].ebits * blocks[pair].ebits;
      pairs[pair].periods_asked += blocks[pair].asked > 0 ? 1 : 0;
    }
  }

  /// Under `fair`, first how many pairs have a key, and then the least share among them.
  [[nodiscard]] std::pair<double, double> score(Objective objective) const {
    std::pair<double, double> score{0, objective == Objective::fair ? 1 : 0};
    for (const BlockSums& pair : pairs) {
      if (objective != Objective::fair)
        score.second += objective == Objective::throughput ? pair.received : pair.served;
      if (objective == Objective::fair && pair.served > 0)
        score = {score.first + 1, std::min(score.second, pair.served / pair.asked)};
    }
    return score;
  }
};

class BlockTuner {
 public:
  explicit BlockTuner(const world::World& world)
      : world_(world), is_kept_(world.demand.pairs.size(), true), spares_(is_kept_.size(), kSpare) {}

  /// The weakest half of those whose ebits gave no key; or if there are none and the total counts, the weakest quarter.
  /// False if it leaves none out.
  bool leave_some_out(const Rehearsal& last, const world::World& staged) {
    const Objective objective = world_.settings.planner.objective;
    std::vector<std::size_t> weakest;
    for (std::size_t pair = 0; pair < is_kept_.size(); ++pair) {
      const BlockSums& own = last.pairs[pair];
      if (!is_kept_[pair] || own.ebits == 0) continue;
      const network::Aim aim = staged.demand.aims[pair];
      const double worth = own.ebits * staged.swap_rules.grading->worth(own.werner_sum / own.ebits);
      // One that got what was aimed at and still fell short needs a higher aim, and is no burden.
      if (aim.extra == 0 && worth >= 0.9 * aim.factor * own.asked && own.served < own.asked) {
        spares_[pair] *= own.received == 0 ? 2 : kSpare;
      } else {
        weakest.push_back(pair);
      }
    }
    const auto is_met = [&](std::size_t pair) {
      return objective != Objective::throughput && last.pairs[pair].served >= last.pairs[pair].asked;
    };
    std::ranges::stable_sort(weakest, {}, [&](std::size_t pair) {
      const BlockSums& sums = last.pairs[pair];
      return std::pair(sums.received,
                       sums.ebits * optics::key_bits_per_ebit(optics::fidelity_of(sums.werner_sum / sums.ebits), 1));
    });
    const auto keyless =
        std::ranges::count_if(weakest, [&](std::size_t pair) { return last.pairs[pair].received == 0; });
    if (weakest.size() < 2 || (keyless == 0 && (objective == Objective::fair || std::ranges::all_of(weakest, is_met))))
      return false;
    weakest.resize(keyless > 0 ? (keyless + 1) / 2 : (weakest.size() + 3) / 4);
    for (const std::size_t pair : weakest) is_kept_[pair] = false;
    return true;
  }

  /// Gives a world the worth of ebits, and the aims, that suit the blocks of a rehearsal that had some.
  void retune(const Rehearsal& last, world::World& tuned) const {
    BlockSums all;
    for (std::size_t pair = 0; pair < is_kept_.size(); ++pair) {
      if (!is_kept_[pair]) continue;
      all.add(last.pairs[pair]);
      all.served += last.pairs[pair].served;
      all.squared_ebits += last.pairs[pair].squared_ebits;
    }
    distribution::FidelityRules rules = tuned.swap_rules.grading->rules();
    const double tangent = worthless_errors(all.squared_ebits / all.ebits, all.errors());
    rules.worthless_errors = tangent;
    tuned.swap_rules.grading = std::make_shared<distribution::Grading>(std::move(rules));
    tuned.demand.due = network::Due::period;
    tuned.demand.aims.assign(is_kept_.size(), {0, 0});
    const Objective objective = world_.settings.planner.objective;
    if (objective == Objective::throughput) tuned.swap_rules.objective = Objective::demand;
    const double level = objective == Objective::fair ? std::max(all.served, 1.0) / std::max(all.asked, 1.0) : 1;
    for (std::size_t pair = 0; pair < is_kept_.size(); ++pair) {
      const BlockSums& own = last.pairs[pair];
      if (!is_kept_[pair]) continue;
      if (objective == Objective::throughput) {
        // In one slot, far more than the whole rehearsal gave.
        tuned.demand.aims[pair].extra = 100 * all.ebits;
      } else if (own.asked > 0) {
        const double errors = std::min(own.ebits > 0 ? own.errors() : all.errors(), 0.9 * tangent);
        const double bits = level * own.asked / own.periods_asked;
        tuned.demand.aims[pair].factor = spares_[pair] * ebits_for(bits, errors) * (1 - errors / tangent) / 2 / bits;
      }
    }
  }

 private:
  [[nodiscard]] double key_of(double ebits, double errors) const {
    const Settings::Fidelity& fidelity = world_.settings.fidelity;
    return optics::finite_key_of_ebits(ebits, errors, fidelity.error_correction, fidelity.key_security);
  }

  [[nodiscard]] double ebits_for(double bits, double errors) const {
    constexpr double kStep = 1.02;
    double ebits = std::max(100.0, bits);
    while (key_of(ebits, errors) < bits && ebits < 1e4 * std::max(bits, 1e4)) ebits *= kStep;
    return ebits;
  }

  /// The error rate of one more ebit that leaves a block's key as it is. A block with next to no key is judged by one
  /// that is just clean and long enough.
  [[nodiscard]] double worthless_errors(double ebits, double errors) const {
    constexpr double kSomeBits = 200;
    constexpr double kStep = 0.002;
    for (int step = 0; step < 200 && key_of(ebits, errors + kStep) < kSomeBits; ++step) {
      ebits *= 1.1;
      errors *= 0.98;
    }
    const double for_more = (key_of(1.1 * ebits, errors) - key_of(ebits, errors)) / 0.1;
    const double for_errors = (key_of(ebits, errors) - key_of(ebits, errors + kStep)) / kStep;
    return for_errors > 0 ? errors + for_more / for_errors : 0.11;
  }

  const world::World& world_;
  std::vector<bool> is_kept_;
  /// By pair, the factor on the ebits that it needs.
  std::vector<double> spares_;
};

bool draws_weather(const world::World& world) {
  const auto is_drawn = [](const network::Spells& spells) { return spells.share() > 0; };
  return std::ranges::any_of(world.ground.clouds, is_drawn) || std::ranges::any_of(world.sky.failures, is_drawn);
}

void draw_other_weather(world::World& world, int draw) {
  Settings settings = world.settings;
  settings.seed ^= 0x5EED5EED + draw;
  world::World other = world::build_geometry(settings, world.inputs.files);
  world.ground.clouds = std::move(other.ground.clouds);
  world.sky.failures = std::move(other.sky.failures);
}

/// Runs worlds, and keeps the blocks of the last.
class Stage {
 public:
  Stage(const Rehearse& rehearse, const std::function<void(double)>& on_progress)
      : rehearse_(rehearse), on_progress_(on_progress) {}

  /// Returns the planner's bound, if it has one.
  std::optional<double> run(const world::World& world) {
    const Summary summary = rehearse_(
        world, {&(last = {})}, [&](double share) { on_progress_(std::min(1.0, (runs_ + share) / kMostRehearsals)); });
    ++runs_;
    return summary.joint ? std::optional(summary.joint->bound) : std::nullopt;
  }
  [[nodiscard]] bool had_ebits() const { return std::ranges::max(last.pairs, {}, &BlockSums::ebits).ebits > 0; }

  Rehearsal last;

 private:
  const Rehearse& rehearse_;
  const std::function<void(double)>& on_progress_;
  int runs_ = 0;
};

/// A demand for a few bits would get too few ebits to tell their errors by. False if there is none.
bool raise_small_aims(const Rehearsal& last, world::World& staged) {
  constexpr double kEnoughBits = 1000;
  std::vector<network::Aim> aims;
  for (const BlockSums& pair : last.pairs)
    aims.push_back({pair.asked > 0 ? std::max(1.0, kEnoughBits * pair.periods_asked / pair.asked) : 1});
  if (staged.swap_rules.objective == Objective::throughput ||
      std::ranges::max(aims, {}, &network::Aim::factor).factor == 1)
    return false;
  staged.demand.aims = std::move(aims);
  return true;
}

/// To leave pairs out may suit one draw of the weather and ruin another, so it must hold up on several more.
bool holds_in_any_weather(world::World fewer, world::World all, Stage& stage) {
  constexpr int kDraws = 3;
  constexpr double kMostLoss = 0.1;
  const Objective objective = all.settings.planner.objective;
  for (int draw = 1; draw <= kDraws; ++draw) {
    const auto score_of = [&](world::World& world) {
      draw_other_weather(world, draw);
      stage.run(world);
      return stage.last.score(objective);
    };
    if (const auto [count, value] = score_of(all); score_of(fewer) < std::pair(count, (1 - kMostLoss) * value))
      return false;
  }
  return true;
}

}  // namespace

TunedWorld tune_for_finite_keys(const world::World& world, const Rehearse& rehearse,
                                const std::function<void(double)>& on_progress) {
  constexpr double kLeastGain = 1.02;
  Stage stage(rehearse, on_progress);
  TunedWorld best{world, stage.run(world)};
  world::World staged = world;
  const bool has_small_aims = raise_small_aims(stage.last, staged);
  if (!stage.had_ebits() && !has_small_aims) return best;
  if (draws_weather(world)) draw_other_weather(staged, 0);
  if (draws_weather(world) || has_small_aims) stage.run(staged);
  if (!stage.had_ebits() && draws_weather(world)) {
    std::ranges::fill(staged.ground.clouds, network::Spells({}, world.clock));
    staged.sky.failures.clear();
    stage.run(staged);
  }

  const Objective objective = world.settings.planner.objective;
  std::pair<double, double> best_score = stage.last.score(objective);
  best.world.demand = staged.demand;
  // The best so far that serves every pair, once one that does not has beaten it.
  std::optional<world::World> with_all;
  BlockTuner tuner(world);
  bool has_left_out = false;
  for (int round = 0, quiet_rounds = 0; round < kMostRehearsals && quiet_rounds < 2 && stage.had_ebits(); ++round) {
    const bool leaves_out = round > 0 && tuner.leave_some_out(stage.last, staged);
    has_left_out = has_left_out || leaves_out;
    tuner.retune(stage.last, staged);
    stage.run(staged);
    const std::pair<double, double> score = stage.last.score(objective);
    const bool gains = score > std::pair(best_score.first, kLeastGain * best_score.second);
    const bool has_keyless = std::ranges::any_of(
        stage.last.pairs, [](const BlockSums& pair) { return pair.ebits > 0 && pair.received == 0; });
    quiet_rounds = gains || (has_keyless && (leaves_out || round < 3)) ? 0 : quiet_rounds + 1;
    if (has_left_out && !with_all ? !gains : score < best_score) continue;
    if (has_left_out && !with_all) with_all = best.world;
    best_score = score;
    best.world.swap_rules = staged.swap_rules;
    best.world.demand = staged.demand;
  }
  if (with_all && draws_weather(world) && !holds_in_any_weather(best.world, *with_all, stage))
    best.world = std::move(*with_all);
  return best;
}

}  // namespace quesat::engine
