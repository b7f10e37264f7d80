#include "study/effects.h"

#include <fmt/core.h>

#include <algorithm>

#include "formats/text/text_table.h"

namespace quesat::study {
namespace {

struct Headline {
  const char* metric;
  const char* words;
  std::string (*shown)(double);
};

/// A later one is named only if it moves much more.
constexpr std::array<Headline, 4> kHeadlines{
    {{"delivered_per_slot", "the ebits delivered a slot", formats::figure},
     {"served_share", "the share of demand served", formats::percent},
     {"key_bits_per_slot", "the key bits a slot", formats::figure},
     {"worst_pair_served_share", "the worst pair's served share", formats::percent}}};
constexpr std::array<Headline, 4> kKeyHeadlines{
    {{"finite_key_bits", "the finite key", formats::bits_in_words}, kHeadlines[1], kHeadlines[2], kHeadlines[3]}};

Effect effect_on(const Study& study, std::span<const Observation> observations, int key, const Headline& headline) {
  struct Level {
    std::string label;
    double mean = 0;
    double margin = 0;
    int count = 0;
  };
  std::vector<Level> levels(key < 0 ? study.variants.size() : study.grid[key].values.size());
  for (const Observation& one : observations) {
    if (one.metric != headline.metric) continue;
    Level& level = levels[key < 0 ? one.position.variant : one.position.point[key]];
    if (level.count++ == 0)
      level.label = key < 0 ? study.variants[one.position.variant].name : study.labels(one.position)[key];
    level.mean += (one.mean - level.mean) / level.count;
    level.margin += (one.margin - level.margin) / level.count;
  }
  std::erase_if(levels, [](const Level& level) { return level.count == 0; });
  if (levels.size() < 2) return {};
  const auto [low, high] = std::ranges::minmax(levels, {}, &Level::mean);
  const std::string factor = key < 0 ? "The variant" : study.grid[key].name;
  const double size = high.mean > 0 ? 1 - low.mean / high.mean : 0;
  if (size < 1e-3) return {key, headline.metric, size, factor + " changes next to nothing."};
  const auto shown = headline.shown;
  return {
      key, headline.metric, size,
      fmt::format(
          "{} takes {} from {} (at {}) to {} (at {}){}.", factor, headline.words, shown(low.mean), low.label,
          shown(high.mean), high.label,
          high.mean - low.mean < std::min(low.margin, high.margin) ? ", which is less than the seeds differ by" : "")};
}

}  // namespace

std::vector<Effect> find_effects(const Study& study, std::span<const Observation> observations) {
  constexpr double kMuchMore = 2;
  const auto& headlines = study.asks_for_key() ? kKeyHeadlines : kHeadlines;
  std::vector<Effect> effects;
  for (int key = -1; key < std::ssize(study.grid); ++key) {
    Effect chosen;
    for (const Headline& headline : headlines) {
      Effect effect = effect_on(study, observations, key, headline);
      if (chosen.sentence.empty() || effect.size > kMuchMore * chosen.size + 0.02) chosen = std::move(effect);
    }
    if (!chosen.sentence.empty()) effects.push_back(std::move(chosen));
  }
  std::ranges::stable_sort(effects, std::greater(), &Effect::size);
  return effects;
}

}  // namespace quesat::study
