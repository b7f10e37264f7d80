#include "engine/block_tuner.h"

#include <algorithm>
#include <cmath>

#include "optics/fidelity.h"
#include "optics/finite_key.h"

namespace quesat::engine {
namespace {

constexpr int kMostRehearsals = 10;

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
  explicit BlockTuner(const world::World& world) : world_(world), is_kept_(world.demand.pairs.size(), true) {}

  /// The weakest half of those whose ebits gave no key; or if there are none and the total counts, the weakest quarter.
  /// False if it leaves none out.
  bool leave_some_out(const Rehearsal& last) {
    const Objective objective = world_.settings.planner.objective;
    std::vector<std::size_t> weakest;
    for (std::size_t pair = 0; pair < is_kept_.size(); ++pair) {
      if (is_kept_[pair] && last.pairs[pair].ebits > 0) weakest.push_back(pair);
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
        tuned.demand.aims[pair].factor = ebits_for(bits, errors) * (1 - errors / tangent) / 2 / bits;
      }
    }
  }

 private:
  [[nodiscard]] double key_of(double ebits, double errors) const {
    const Settings::Fidelity& fidelity = world_.settings.fidelity;
    return optics::finite_key_of_ebits(ebits, errors, fidelity.error_correction, fidelity.key_security);
  }

  /// With a little to spare, for chance and for errors that turn out higher.
  [[nodiscard]] double ebits_for(double bits, double errors) const {
    constexpr double kSpare = 1.1;
    constexpr double kStep = 1.02;
    double ebits = std::max(100.0, bits);
    while (key_of(ebits, errors) < bits && ebits < 1e4 * std::max(bits, 1e4)) ebits *= kStep;
    return kSpare * ebits;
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
};

bool draws_weather(const world::World& world) {
  const auto is_drawn = [](const network::Spells& spells) { return spells.share() > 0; };
  return std::ranges::any_of(world.ground.clouds, is_drawn) || std::ranges::any_of(world.sky.failures, is_drawn);
}

void draw_other_weather(world::World& world) {
  Settings settings = world.settings;
  settings.seed ^= 0x5EED5EED;
  world::World other = world::build_geometry(settings, world.inputs.files);
  world.ground.clouds = std::move(other.ground.clouds);
  world.sky.failures = std::move(other.sky.failures);
}

}  // namespace

TunedWorld tune_for_finite_keys(const world::World& world, const Rehearse& rehearse,
                                const std::function<void(double)>& on_progress) {
  constexpr double kLeastGain = 1.01;
  int runs = 0;
  Rehearsal last;
  const auto run = [&](const world::World& staged) {
    const Summary summary =
        rehearse(staged, {&(last = {})}, [&](double share) { on_progress((runs + share) / (kMostRehearsals + 3)); });
    ++runs;
    return summary.joint ? std::optional(summary.joint->bound) : std::nullopt;
  };
  const auto has_ebits = [&] { return std::ranges::max(last.pairs, {}, &BlockSums::ebits).ebits > 0; };
  TunedWorld best{world, run(world)};
  if (!has_ebits()) return best;
  world::World staged = world;
  if (draws_weather(world)) {
    draw_other_weather(staged);
    run(staged);
  }
  if (!has_ebits()) {
    std::ranges::fill(staged.ground.clouds, network::Spells({}, world.clock));
    staged.sky.failures.clear();
    run(staged);
  }

  const Objective objective = world.settings.planner.objective;
  std::pair<double, double> best_score = last.score(objective);
  BlockTuner tuner(world);
  for (int round = 0, quiet_rounds = 0; round < kMostRehearsals && quiet_rounds < 2 && has_ebits(); ++round) {
    const bool has_dropped = round > 0 && tuner.leave_some_out(last);
    tuner.retune(last, staged);
    run(staged);
    const std::pair<double, double> score = last.score(objective);
    const bool has_keyless =
        std::ranges::any_of(last.pairs, [](const BlockSums& pair) { return pair.ebits > 0 && pair.received == 0; });
    quiet_rounds = score > std::pair(best_score.first, kLeastGain * best_score.second) || (has_dropped && has_keyless)
                       ? 0
                       : quiet_rounds + 1;
    if (score < best_score || (score == best_score && has_dropped)) continue;
    best_score = score;
    best.world.swap_rules = staged.swap_rules;
    best.world.demand = staged.demand;
  }
  return best;
}

}  // namespace quesat::engine
