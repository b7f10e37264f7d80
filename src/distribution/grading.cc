#include "distribution/grading.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "optics/fidelity.h"

namespace quesat::distribution {
namespace {

/// Of a link: just entangled.
constexpr double kLeastWerner = optics::kSeparableWerner + 1e-4;

/// The least Werner parameter that passes a test which all higher ones pass; a little over 1 if none does.
template <typename Test>
double least_that(Test passes) {
  double low = 0;
  double high = 1 + 1e-9;
  for (int step = 0; step < 52; ++step) (passes((low + high) / 2) ? high : low) = (low + high) / 2;
  return high;
}

}  // namespace

Grading::Grading(FidelityRules rules) : rules_(std::move(rules)) {
  if (!is_choosy()) return;
  least_of_use_[rules_.most_rounds] = least_that([&](double werner) { return worth(werner) > 0; });
  for (int rounds = rules_.most_rounds; rounds-- > 0;) {
    const double needed = least_of_use_[rounds + 1];
    least_of_use_[rounds] =
        std::min(needed, least_that([&](double werner) { return optics::purified(werner, werner).werner >= needed; }));
  }
}

double Grading::worth(double werner) const {
  if (rules_.floor && werner < optics::werner_of(*rules_.floor) - optics::kFidelityRoundOff) return 0;
  if (rules_.is_timed && werner < kLeastWerner) return 0;
  if (rules_.worthless_errors)
    return std::max(0.0, 1 - optics::errors_of(optics::fidelity_of(werner)) / *rules_.worthless_errors) / 2;
  return rules_.seeks_key ? optics::key_bits_per_ebit(optics::fidelity_of(werner), rules_.error_correction) : 1;
}

double Grading::worth_slope(double werner) const {
  if (!rules_.seeks_key) return 0;
  if (rules_.worthless_errors) return werner / 4 / *rules_.worthless_errors;
  const double errors = std::max(1e-15, optics::errors_of(optics::fidelity_of(werner)));
  return (1 + rules_.error_correction) / 4 * werner * std::log2((1 - errors) / errors);
}

Link Grading::link_of(const StationLink& link, const optics::LinkQuality& quality, bool is_pair,
                      std::array<bool, 2> are_users) const {
  const auto curve = [&](const optics::LinkQuality& kind, double least) {
    if (kind.storage.age_s > rules_.cutoff_s) return optics::PowerCurve();
    return optics::PowerCurve(kind, link.capacity * link.success, link.capacity,
                              std::max(kLeastWerner, least + optics::kFidelityRoundOff / 10));
  };
  Link made{link.from, link.to, curve(quality, least_of_use(0)),
            rules_.seeks_key && is_pair ? curve(quality.unstored(), least_of_worth()) : optics::PowerCurve()};
  if (rules_.holds_modes) made.traits.first = link.capacity * link.success;
  if (std::isfinite(rules_.cutoff_s)) made.traits.second = std::floor(100 * quality.storage.age_s / rules_.cutoff_s);
  if (!measures_halves() || (!are_users[0] && !are_users[1])) return made;
  const auto measured_at = [&](int end) {
    return are_users[end] ? curve(quality.with(quality.half_measured[end]), least_of_use(0)) : made.stored;
  };
  made.half_measured = std::make_shared<std::array<optics::PowerCurve, 2>>(std::array{measured_at(0), measured_at(1)});
  return made;
}

double Grading::cleanest(const optics::PowerCurve& link, double rate, double swap_werner) const {
  double best = 0;
  for (int rounds = 0; rounds <= rules_.most_rounds && link.widest().rate > 0 && rate <= link.widest().rate; ++rounds) {
    double werner = link.giving(rate).werner;
    double swap = swap_werner;
    for (int round = 0; round < rounds; ++round) {
      werner = optics::purified(werner, werner).werner;
      swap = std::max(swap, optics::purified(swap, swap).werner);
    }
    best = std::max(best, werner * swap);
    rate *= 2 / optics::purified(werner, werner).success;
  }
  return best;
}

}  // namespace quesat::distribution
