#include "output/headline.h"

#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "core/text.h"
#include "formats/text/text_table.h"

namespace quesat::output {
namespace {

std::string why_short(const PairSummary& pair) {
  static const std::map<std::string, std::string> words{{"block", "its blocks are too short for a finite key"},
                                                        {"cloud", "of cloud"},
                                                        {"contention", "other pairs take the same passes"},
                                                        {"coverage", "it seldom has a route"},
                                                        {"daylight", "of daylight"},
                                                        {"fidelity", "its ebits are too noisy"},
                                                        {"lenses", "satellites have too few lenses"},
                                                        {"loss", "of loss"},
                                                        {"memory", "of its memories"}};
  // The first part of a reason is its main one.
  const std::string reason =
      replace_all(pair.reason.substr(0, pair.reason.find("; and ")), "no lightpath: those that", "the lightpaths that");
  if (!reason.empty()) return ", because " + replace_all(reason, "no lightpath: ", "");
  return words.contains(pair.cause) ? ", mostly because " + words.at(pair.cause) : "";
}

}  // namespace

std::string headline_of(const Summary& summary) {
  const auto received = [&](const auto& scores) {
    return summary.asks_for_key ? scores.finite_key_bits : scores.delivered_per_slot * summary.slots;
  };
  const auto amount = [&](double count) {
    return summary.asks_for_key
               ? formats::bits_in_words(count)
               : fmt::format("{} ebits", count < 1e7 ? formats::with_commas(count) : formats::figure(count));
  };
  const double total = received(summary);
  std::string text = fmt::format(
      "{}{} in {}, for {}", total > 0 ? amount(total) : (summary.asks_for_key ? "No key" : "No ebits"),
      summary.asks_for_key && total > 0 ? " of key" : "", formats::duration_in_words(summary.slots * summary.slot_s),
      count_of(std::ssize(summary.pairs), "pair"));
  text += summary.asked_per_slot > 0
              ? fmt::format(" that asked for {}.", amount(summary.asked_per_slot * summary.slots))
              : ".";
  if (!summary.asks_for_key && total > 0)
    text += fmt::format(" That is {} ebits a slot.", formats::figure(summary.delivered_per_slot));
  if (summary.pairs.empty()) return text;
  const PairSummary worst = std::ranges::min(summary.pairs, {}, [&](const PairSummary& pair) {
    return std::pair(pair.asked_per_slot == 0 && summary.asked_per_slot > 0,
                     received(pair) / (pair.asked_per_slot > 0 ? pair.asked_per_slot : 1));
  });
  if (summary.pairs.size() == 1)
    return total > 0 || why_short(worst).empty() ? text : fmt::format("{} It gets none{}.", text, why_short(worst));
  return fmt::format("{} The worst, {} – {}, gets {}{}.", text, worst.from, worst.to,
                     received(worst) > 0 ? amount(received(worst)) : "none", why_short(worst));
}

}  // namespace quesat::output
