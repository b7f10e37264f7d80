#include "core/support.test.h"
#include "distribution/distributor.h"
#include "optics/fidelity.h"
#include "protocol/simulator.h"

namespace quesat::protocol {
namespace {

/// By which a plan may fall short of the best.
constexpr double kTolerance = 0.01;

struct GradedCase {
  distribution::Rules rules;
  std::vector<StationLink> links;
  std::vector<optics::LinkQuality> qualities;
  std::vector<PairRate> demands;
};

GradedCase random_graded_case(Dice& dice) {
  const int stations = dice.roll(3, 7);
  const bool seeks_key = dice.chance(0.4);
  const distribution::FidelityRules fidelity{dice.between(0.9, 1),
                                             dice.between(0.97, 1),
                                             dice.chance(0.6) ? std::optional(dice.between(0.7, 0.97)) : std::nullopt,
                                             seeks_key,
                                             1.16,
                                             dice.roll(0, 2)};
  GradedCase made{{.objective = static_cast<Objective>(dice.roll(1, 4)),
                   .grading = std::make_shared<distribution::Grading>(fidelity)}};
  for (int from = 0; from < stations; ++from) {
    made.rules.swap_success.push_back(dice.between(0.5, 1));
    for (int link = 0; link < 2 && from > 0; ++link) {
      made.links.push_back({from, dice.roll(std::max(0, from - 2), from - 1), 1e10, dice.between(1e-3, 1e-2)});
      made.qualities.push_back({fidelity.source_werner, dice.between(0, 0.3), dice.between(0, 0.05),
                                dice.between(0, 1e-4), dice.between(0.2, 3), dice.between(0.97, 1)});
    }
    if (from > 0) made.demands.push_back({dice.roll(0, from - 1), from, dice.between(1e6, 5e7)});
  }
  return made;
}

RC_GTEST_PROP(GradedPlan, IsDeliveredAtItsRateAndFidelity, ()) {
  constexpr int kSlots = 20;
  Dice dice;
  const auto [rules, links, qualities, demands] = random_graded_case(dice);
  const distribution::FidelityRules& fidelity = rules.grading->rules();
  distribution::Distributor distributor(rules);
  const DistributionPlan plan = distributor.plan(links, demands, qualities);
  Simulator simulator(static_cast<int>(demands.size()), 1,
                      {fidelity.source_werner, fidelity.swap_werner,
                       optics::werner_of(fidelity.floor.value_or(0)) - 2 * optics::kFidelityRoundOff});
  std::vector<Receipt> totals(demands.size());
  for (int slot = 0; slot < kSlots; ++slot) {
    if (slot % 5 == 0) simulator.adopt(make_routine(distributor.flows(plan), {links}, rules.swap_success));
    const std::vector<Receipt>& receipts = simulator.step();
    for (std::size_t pair = 0; pair < demands.size(); ++pair)
      totals[pair] = {totals[pair].ebits + receipts[pair].ebits, totals[pair].werner_sum + receipts[pair].werner_sum};
  }
  for (std::size_t pair = 0; pair < demands.size(); ++pair) {
    const double planned = kSlots * plan.deliveries[pair].rate;
    const auto delivered = static_cast<double>(totals[pair].ebits);
    RC_ASSERT(std::abs(delivered - planned) <= 15 * std::sqrt(planned) + 15);
    RC_ASSERT(distribution::served_rate(plan, pair) <= demands[pair].rate * (1 + 1e-6));
    if (planned > 1e4)
      RC_ASSERT(std::abs(optics::fidelity_of(totals[pair].werner_sum / delivered) - plan.fidelities[pair]) <
                1 / std::sqrt(planned));
  }
  const Ledger ledger = simulator.ledger();
  RC_ASSERT(ledger.under_floor == 0);
  RC_ASSERT(ledger.stored == simulator.stored());
  RC_ASSERT(ledger.generated + ledger.made_by_swaps ==
            ledger.used_in_swaps + ledger.delivered + ledger.discarded + ledger.stored);
}

/// The fast path is exact, and the other stops within its tolerance.
RC_GTEST_PROP(GradedPlan, OfIdealLinksIsThePlanOfTheFastPath, ()) {
  Dice dice;
  auto [rules, links, qualities, demands] = random_graded_case(dice);
  distribution::FidelityRules fidelity{optics::werner_of(0.97), optics::werner_of(0.99), dice.between(0.8, 0.96),
                                       dice.chance(0.5)};
  rules.objective = Objective::demand;
  rules.grading = std::make_shared<distribution::Grading>(fidelity);
  const double graded = distribution::served_total(distribution::Distributor(rules).plan(links, demands));
  fidelity.has_ideal_links = true;
  rules.grading = fidelity.seeks_key ? std::make_shared<distribution::Grading>(fidelity) : nullptr;
  rules.most_links = optics::most_links(0.97, 0.99, fidelity.floor.value_or(0));
  const double exact = distribution::served_total(distribution::Distributor(rules).plan(links, demands));
  RC_ASSERT(graded <= exact * (1 + 1e-6));
  RC_ASSERT(graded >= exact * (1 - kTolerance));
}

RC_GTEST_PROP(GradedPlan, NeverLosesByOneMoreLinkOrByItsOrder, ()) {
  Dice dice;
  auto [rules, links, qualities, demands] = random_graded_case(dice);
  rules.objective = Objective::demand;
  const double with_all = distribution::served_total(distribution::Distributor(rules).plan(links, demands, qualities));
  std::ranges::reverse(links);
  std::ranges::reverse(qualities);
  std::ranges::reverse(demands);
  RC_ASSERT(is_close(with_all,
                     distribution::served_total(distribution::Distributor(rules).plan(links, demands, qualities)),
                     kTolerance));
  links.pop_back();
  qualities.pop_back();
  RC_ASSERT(with_all >= distribution::served_total(distribution::Distributor(rules).plan(links, demands, qualities)) *
                            (1 - kTolerance));
}

}  // namespace
}  // namespace quesat::protocol
