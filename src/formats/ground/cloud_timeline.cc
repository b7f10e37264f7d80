#include "formats/ground/cloud_timeline.h"

#include <algorithm>

#include "core/fail.h"

namespace quesat::formats {

void CloudTimeline::add(const CloudSeries& series, const std::string& file, bool has_corrections) {
  for (const CloudRecord& record : series.records) {
    has_dates_ = has_dates_ || record.moment.time;
    lists_spells_ = lists_spells_ || record.until;
    double from_s = record.moment.seconds_since(origin_);
    if (rows_.contains(from_s)) from_s += record.moment.repeat_s;
    const Entry entry{record.cover, record.until ? std::optional(record.until->seconds_since(origin_)) : std::nullopt};
    Entry& known = rows_.try_emplace(rows_.end(), from_s, entry)->second;
    if (known.cover != entry.cover && !has_corrections)
      reject(fmt::format("{}:{}", file, record.line), "{} already has another cover at this time", series.label());
    known = {entry.cover, std::max(known.until_s, entry.until_s)};
  }
}

CloudTimeline::Stretch CloudTimeline::span() const {
  constexpr double kHourS = 3600;
  const auto& [last_s, last] = *rows_.rbegin();
  double end_s = last.until_s.value_or(
      last_s + std::max(kHourS, rows_.size() > 1 ? last_s - std::next(rows_.rbegin())->first : 0));
  for (auto row = rows_.begin(); lists_spells_ && row != rows_.end(); ++row)
    end_s = std::max(end_s, row->second.until_s.value_or(end_s));
  return {rows_.begin()->first, end_s};
}

std::vector<CloudTimeline::Stretch> CloudTimeline::cloudy(double least_cover) const {
  std::vector<Stretch> found;
  for (auto row = rows_.begin(); row != rows_.end(); ++row) {
    if (row->second.cover < least_cover) continue;
    const Stretch stretch{
        row == rows_.begin() && !lists_spells_ ? -kInfinity : row->first,
        row->second.until_s.value_or(std::next(row) == rows_.end() ? kInfinity : std::next(row)->first)};
    if (found.empty() || found.back().to_s < stretch.from_s) found.push_back(stretch);
    found.back().to_s = std::max(found.back().to_s, stretch.to_s);
  }
  return found;
}

std::vector<CloudTimeline::Stretch> CloudTimeline::held_over(double seconds) const {
  std::vector<Stretch> found;
  for (auto row = rows_.begin(); row != rows_.end(); ++row) {
    const double until_s = std::next(row) == rows_.end() ? span().to_s : std::next(row)->first;
    if (!row->second.until_s && until_s - row->first > seconds) found.push_back({row->first + seconds, until_s});
  }
  return found;
}

std::vector<CloudTimeline::Stretch> CloudTimeline::gaps() const {
  if (lists_spells_ || rows_.size() < 2) return {};
  std::vector<double> steps;
  for (auto row = std::next(rows_.begin()); row != rows_.end(); ++row)
    steps.push_back(row->first - std::prev(row)->first);
  // Airports add reports between their regular ones, so the usual step lies over the median.
  const auto usual = steps.begin() + (std::ssize(steps) - 1) * 2 / 3;
  std::ranges::nth_element(steps, usual);
  std::vector<Stretch> found;
  for (auto row = std::next(rows_.begin()); row != rows_.end(); ++row) {
    if (row->first - std::prev(row)->first > 1.5 * *usual)
      found.push_back({std::prev(row)->first + *usual, row->first});
  }
  return found;
}

double seconds_in(std::span<const CloudTimeline::Stretch> stretches, CloudTimeline::Stretch within) {
  double seconds = 0;
  for (auto one = std::ranges::upper_bound(stretches, within.from_s, {}, &CloudTimeline::Stretch::to_s);
       one != stretches.end() && one->from_s < within.to_s; ++one)
    seconds += std::min(one->to_s, within.to_s) - std::max(one->from_s, within.from_s);
  return seconds;
}

}  // namespace quesat::formats
