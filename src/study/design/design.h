#pragma once

#include "study/campaign.h"
#include "study/design/judge.h"
#include "study/run_warnings.h"

namespace quesat::study {

/// The search for the cheapest design of a study that meets its requirements. Its choices depend only on the runs'
/// results, so one that is begun again retraces its steps through the stored runs.
class Design : public Campaign {
 public:
  /// Throws an InputError for a bad requirement or cost, or if the folder has files in the way.
  Design(Study study, std::filesystem::path folder, bool with_report);

  std::vector<std::size_t> next_runs() override;
  [[nodiscard]] double progress(double share) const override;
  /// Gives a `quesat.design/1` document.
  [[nodiscard]] CampaignResult finish() override;

 private:
  std::optional<Outcomes> outcomes_of(const Trial& trial, std::span<const Draw> draws);
  void load(Outcome& outcome) const;
  Trial& trial_of(std::size_t design) { return *std::ranges::find(trials_, design, &Trial::design); }
  /// Goes on until it needs runs, or is over.
  void advance();
  /// Begins new designs, or promotes the best. False if the search is over.
  bool choose_trials();
  void check_winner(Trial& winner);
  [[nodiscard]] std::vector<std::string> file_names() const;

  Brief brief_;
  Judge judge_;
  Search search_;
  std::vector<Trial> trials_;
  /// Positions in `trials_`.
  std::vector<std::size_t> under_way_;
  /// By design and draw.
  std::map<std::pair<std::size_t, Draw>, Outcome> outcomes_;
  /// Those that have been asked for and not yet read.
  std::vector<Outcome*> awaited_;
  /// How many runs there had been when the search ended, and the checks began.
  std::optional<std::size_t> search_runs_;
  /// At other start times, beside a confirmation at the study's own.
  std::optional<Check> shifted_check_;
};

}  // namespace quesat::study
