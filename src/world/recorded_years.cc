#include "world/recorded_years.h"

#include <algorithm>
#include <utility>

#include "core/fail.h"
#include "core/text.h"

namespace quesat::world {
namespace {

using Stretch = formats::CloudTimeline::Stretch;

/// The part of the run that lies in one year, with the weather of another. A leap day with no twin takes the 28th.
std::vector<Loan> loans_of(const network::Clock& clock, int year, int lender) {
  const auto at = [&](int in_year, int month, int day) {
    return orbit::utc_midnight(in_year, month, day).seconds_since(clock.start);
  };
  const double leap_day_s = at(year, 2, 28) + orbit::kSecondsPerDay;
  std::vector<Loan> loans{{{at(year, 1, 1), leap_day_s}, at(lender, 1, 1) - at(year, 1, 1)},
                          {{leap_day_s, at(year, 3, 1)}, at(lender, 3, 1) - at(year, 3, 1)},
                          {{at(year, 3, 1), at(year + 1, 1, 1)}, at(lender, 3, 1) - at(year, 3, 1)}};
  for (Loan& loan : loans)
    loan.stretch = {std::max(0.0, loan.stretch.from_s), std::min(clock.seconds(clock.slots), loan.stretch.to_s)};
  std::erase_if(loans, [](const Loan& loan) { return loan.stretch.to_s <= loan.stretch.from_s; });
  return loans;
}

/// The stretches of a record in which it can be believed.
std::vector<Stretch> known_stretches(const formats::CloudTimeline& timeline) {
  constexpr double kLongestHeldS = 6 * 3600;
  std::vector<Stretch> known{timeline.span()};
  if (timeline.lists_spells()) {
    // It is clear before the first spell and after the last, for as long as it ever is between two.
    const std::vector<Stretch> spells = timeline.cloudy(0);
    double longest_s = 0;
    for (std::size_t i = 1; i < spells.size(); ++i)
      longest_s = std::max(longest_s, spells[i].from_s - spells[i - 1].to_s);
    return {{known[0].from_s - longest_s, known[0].to_s + longest_s}};
  }
  for (const Stretch gap : timeline.gaps()) {
    if (gap.to_s - gap.from_s > kLongestHeldS)
      known.push_back({gap.to_s, std::exchange(known.back().to_s, gap.from_s)});
  }
  return known;
}

bool covers(std::span<const Stretch> known, std::span<const Loan> loans) {
  constexpr double kLeastKnown = 0.95;
  double spare_s = 0;
  for (const auto& [stretch, shift_s] : loans)
    spare_s += formats::seconds_in(known, {stretch.from_s + shift_s, stretch.to_s + shift_s}) -
               kLeastKnown * (stretch.to_s - stretch.from_s);
  return spare_s >= 0;
}

}  // namespace

std::vector<Loan> borrow_years(const Settings& settings, const network::Clock& clock,
                               const ById<StationId, WeatherRecord>& records, InputReader& reader) {
  const Stretch run{0, clock.seconds(clock.slots)};
  const auto year_at = [&](double seconds) { return orbit::calendar_day(clock.start.plus(seconds)).year; };
  std::vector<std::vector<Stretch>> known;
  const WeatherRecord* latest = nullptr;
  bool has_own_dates = false;
  for (const WeatherRecord& record : records) {
    if (!record.timeline.has_dates()) continue;
    known.push_back(known_stretches(record.timeline));
    const Stretch span = record.timeline.span();
    // A year's file in a far time zone reaches some hours into the next.
    const double sliver_s =
        span.to_s - span.from_s > 300 * orbit::kSecondsPerDay ? std::min(run.to_s / 2, orbit::kSecondsPerDay) : 0;
    // A list of changes holds through its gaps, but a record of some years or seasons says nothing of the others.
    constexpr double kWeekS = 7 * orbit::kSecondsPerDay;
    const bool skips_the_run =
        record.timeline.is_regular() && formats::seconds_in(known.back(), {-kWeekS, run.to_s + kWeekS}) == 0;
    has_own_dates =
        has_own_dates ||
        formats::seconds_in(skips_the_run || record.timeline.lists_spells() ? known.back() : std::vector{span}, run) >
            sliver_s;
    if (latest == nullptr || span.from_s > latest->timeline.span().from_s) latest = &record;
  }
  if (latest == nullptr || (settings.ground.prefers_own_year && has_own_dates)) return {{run}};

  const Stretch span = latest->timeline.span();
  std::vector<Loan> loans;
  std::vector<std::string> lent;
  int last = 0;
  for (int year = year_at(0); year <= year_at(run.to_s - 1e-3); ++year) {
    std::vector<int> lenders;
    for (int lender = year_at(span.from_s); lender <= year_at(span.to_s); ++lender) {
      const std::vector<Loan> tried = loans_of(clock, year, lender);
      if (std::ranges::all_of(known, [&](const auto& one) { return covers(one, tried); })) lenders.push_back(lender);
    }
    const std::optional<int> asked = loans.empty() ? settings.ground.cloud_year : std::nullopt;
    if (lenders.empty() || (asked && std::ranges::count(lenders, *asked) == 0)) {
      reject(latest->file,
             "its rows cover {} to {}, but the run is from {} to {}, and {} has those days for every station; give a "
             "record that covers them, or set "
             "time.start and time.duration_s",
             orbit::format_utc(clock.start.plus(span.from_s)), orbit::format_utc(clock.start.plus(span.to_s)),
             orbit::format_utc(clock.start), orbit::format_utc(clock.start.plus(run.to_s)),
             lenders.empty() ? "no recorded year" : fmt::format("another year than {}", *asked));
    }
    // Seeds in a row take the years in turn, so that a study meets each as often.
    const auto next = std::ranges::upper_bound(lenders, last);
    last = loans.empty() ? asked.value_or(lenders[static_cast<std::uint64_t>(settings.seed - 1) % lenders.size()])
                         : (next == lenders.end() ? lenders.front() : *next);
    std::ranges::copy(loans_of(clock, year, last), std::back_inserter(loans));
    lent.push_back(std::to_string(last));
  }
  if (!settings.ground.cloud_year)
    reader.warn(
        {fmt::format("the cloud is that of the same days in {}; the seed chooses among the recorded years, unless "
                     "ground.cloud_year names one",
                     join(lent, " and then "))});
  return loans;
}

}  // namespace quesat::world
