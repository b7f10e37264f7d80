#include "study/study_tables.h"

#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "core/text.h"
#include "formats/text/csv_writer.h"
#include "formats/text/text_table.h"
#include "formats/text/toml.h"
#include "quesat/version.h"
#include "study/metrics.h"

namespace quesat::study {

StudyTables::StudyTables(const Study& study, std::vector<std::string> warnings)
    : study_(&study),
      runs_csv_(header_start() + "seed,"),
      own_warnings_(std::move(warnings)),
      pair_means_csv_(header_start() + "from,to,metric,runs,mean,low,high\n"),
      asks_for_key_(study.asks_for_key()),
      uncertainties_(study) {
  for (std::size_t metric = 0; metric < kMetrics.size(); ++metric)
    runs_csv_.append(metric == kMetricsBeforeId ? "reason,error,id," : "").append(kMetrics[metric].name) += ',';
  for (const VariedKey& key : study.varied) formats::append_cells(runs_csv_, key.name());
  runs_csv_.back() = '\n';
}

std::string StudyTables::header_start() const {
  std::string out = "variant,";
  for (const SweptKey& key : study_->grid) formats::append_cells(out, key.name);
  return out;
}

void StudyTables::add(const std::string& id, const formats::Value& record) {
  constexpr int kMostFailuresShown = 10;
  const RunPosition position = study_->position(added_);
  runs_csv_ += study_->cells(study_->position(added_));
  formats::append_cells(runs_csv_, study_->seeds[position.seed]);
  for (std::size_t metric = 0; metric < kMetrics.size(); ++metric) {
    if (metric == kMetricsBeforeId) {
      for (const std::string& cell : {text_in(record, "reason"), text_in(record, "error"), id})
        formats::append_cells(runs_csv_, cell);
    }
    formats::append_cells(runs_csv_, number_in(record.find("metrics"), kMetrics[metric].name));
  }
  for (const VariedKey& key : study_->varied)
    runs_csv_ += formats::to_toml(key.draw(study_->seeds[position.seed])) + ',';
  runs_csv_.back() = '\n';
  if (const std::string whom = text_in(record, "trust"); !whom.empty() && std::ranges::count(trusts_, whom) == 0)
    trusts_.push_back(whom);
  if (record.find("error") != nullptr && ++failed_ <= kMostFailuresShown) {
    std::vector<std::string> parts = study_->labels(position);
    parts.insert(parts.begin(), study_->variants[position.variant].name);
    failures_.push_back(
        fmt::format("{}, seed {}: {}", join(parts, ", "), study_->seeds[position.seed], text_in(record, "error")));
  }
  run_warnings_.add(record);
  group_.push_back(record);
  ++added_;
  if (group_.size() == study_->seeds.size()) close_group();
}

std::vector<std::string> StudyTables::warnings() const {
  std::vector<std::string> lines = own_warnings_;
  std::ranges::move(run_warnings_.lines(), std::back_inserter(lines));
  return lines;
}

void StudyTables::add_pair_means() {
  constexpr std::size_t kMostRowsOnPage = 5000;
  const std::size_t first_run = added_ - group_.size();
  // Pairs that are drawn at random differ from seed to seed, so each has its own number of runs.
  std::map<std::pair<std::string, std::string>, std::vector<const formats::Value*>> by_pair;
  for (const formats::Value& record : group_) {
    for (const formats::Value& pair : list_in(record, "pairs"))
      by_pair[std::minmax({text_in(pair, "from"), text_in(pair, "to")})].push_back(&pair);
  }
  const std::string start = study_->cells(study_->position(first_run));
  const RunPosition position = study_->position(first_run);
  for (const auto& [ends, records] : by_pair) {
    const std::string from = text_in(*records[0], "from");
    const std::string to = text_in(*records[0], "to");
    formats::Value::Table row{{"variant", study_->variants[position.variant].name},
                              {"point", formats::list_of(study_->labels(position))},
                              {"from", from},
                              {"to", to},
                              {"runs", records.size()}};
    for (const char* metric : kPairMetrics) {
      std::vector<double> values;
      for (const formats::Value* record : records) {
        if (const std::optional<double> value = number_in(record, metric)) values.push_back(*value);
      }
      if (values.empty()) continue;
      const Estimate mean = estimate(values);
      formats::append_row(pair_means_csv_ += start, from, to, metric, static_cast<int>(values.size()), mean.mean,
                          mean.low, mean.high);
      row.emplace_back(metric, formats::rounded(mean.mean, 5));
    }
    if (pair_rows_.size() < kMostRowsOnPage) pair_rows_.emplace_back(std::move(row));
  }
}

std::vector<Effect> StudyTables::effects() const {
  std::vector<Observation> observations;
  for (const Mean& mean : means_)
    observations.push_back({study_->position(mean.first_run), mean.metric, mean.value.mean,
                            mean.value.high.value_or(mean.value.mean) - mean.value.mean});
  return find_effects(*study_, observations);
}

void StudyTables::close_group() {
  const std::size_t first_run = added_ - group_.size();
  const std::size_t point = first_run / group_.size() % study_->points();
  const bool is_reference = study_->position(first_run).variant == 0;
  for (std::size_t metric = 0; metric < kMetrics.size(); ++metric) {
    Samples samples;
    for (const formats::Value& record : group_)
      samples.push_back(number_in(record.find("metrics"), kMetrics[metric].name));
    if (is_reference) reference_.push_back(samples);
    if (kMetrics[metric].name == uncertainties_.metric()) uncertainties_.add(samples);
    std::vector<double> values;
    std::vector<double> changes;
    for (std::size_t seed = 0; seed < samples.size(); ++seed) {
      if (!samples[seed]) continue;
      values.push_back(*samples[seed]);
      const std::optional<double>& reference = reference_[point * kMetrics.size() + metric][seed];
      if (reference && !is_reference) changes.push_back(values.back() - *reference);
    }
    if (values.empty()) continue;
    means_.push_back({first_run,
                      kMetrics[metric].name,
                      {},
                      static_cast<int>(values.size()),
                      estimate(values),
                      changes.empty() ? std::nullopt : std::optional(estimate(changes))});
  }
  for (const char* metric : {"throughput", "satisfaction"}) {
    std::map<double, std::vector<double>> by_time;
    for (const formats::Value& record : group_) {
      const formats::Value* series = record.find("series");
      if (series == nullptr) continue;
      for (const formats::Value& bin : *series->get<formats::Value::List>())
        by_time[number_in(&bin, "time_s").value_or(0)].push_back(number_in(&bin, metric).value_or(0));
    }
    for (const auto& [time_s, values] : by_time)
      series_.push_back({first_run, metric, time_s, static_cast<int>(values.size()), estimate(values)});
  }
  add_pair_means();
  group_.clear();
}

std::string StudyTables::means_csv() const {
  std::string out = header_start() + "metric,runs,mean,low,high,change,change_low,change_high,p05,p50,p95\n";
  for (const Mean& mean : means_) {
    const Estimate change = mean.change.value_or(Estimate());
    out += study_->cells(study_->position(mean.first_run));
    formats::append_row(out, mean.metric, mean.runs, mean.value.mean, mean.value.low, mean.value.high,
                        mean.change ? std::optional(change.mean) : std::nullopt, change.low, change.high,
                        mean.value.percentiles[0], mean.value.percentiles[1], mean.value.percentiles[2]);
  }
  return out;
}

std::string StudyTables::series_csv() const {
  std::string out = header_start() + "metric,time_s,runs,mean,low,high\n";
  for (const Mean& mean : series_) {
    out += study_->cells(study_->position(mean.first_run));
    formats::append_row(out, mean.metric, mean.time_s, mean.runs, mean.value.mean, mean.value.low, mean.value.high);
  }
  return out;
}

formats::Value StudyTables::record_of(const Mean& mean) const {
  const RunPosition position = study_->position(mean.first_run);
  formats::Value::Table record{{"variant", study_->variants[position.variant].name},
                               {"point", formats::list_of(study_->labels(position))},
                               {"metric", mean.metric},
                               {"runs", mean.runs},
                               {"mean", mean.value.mean},
                               {"low", mean.value.low},
                               {"high", mean.value.high}};
  if (mean.change) {
    record.insert(
        record.end(),
        {{"change", mean.change->mean}, {"change_low", mean.change->low}, {"change_high", mean.change->high}});
  }
  for (std::size_t index = 0; index < kPercentiles.size() && !mean.time_s; ++index)
    record.emplace_back(kPercentiles[index].first, mean.value.percentiles[index]);
  if (mean.time_s) record.emplace_back("time_s", mean.time_s);
  return record;
}

formats::Value::Table StudyTables::facts() const {
  formats::Value::List keys;
  for (std::size_t key = 0; key < study_->grid.size(); ++key) {
    formats::Value::List values;
    for (RunPosition at = study_->position(0); at.point[key] < study_->grid[key].values.size(); ++at.point[key])
      values.emplace_back(study_->labels(at)[key]);
    keys.emplace_back(formats::Value::Table{{"name", study_->grid[key].name}, {"values", values}});
  }
  return {{"title", study_->title},
          {"version", std::string(version())},
          {"runs", study_->runs()},
          {"seeds", study_->seeds.size()},
          {"failed", failed_},
          {"failures", formats::list_of(failures_)},
          {"warnings", formats::list_of(warnings())},
          {"variants", formats::list_of(study_->variants, [](const Variant& variant) { return variant.name; })},
          {"keys", keys},
          {"asks_for_key", asks_for_key_},
          {"trust", trust()},
          {"varied", formats::list_of(study_->varied, [](const VariedKey& key) { return key.name(); })},
          {"uncertainties", uncertainties_.records()},
          {"effects", formats::list_of(effects(),
                                       [&](const Effect& effect) {
                                         return formats::Value::Table{
                                             {"key", effect.key < 0 ? formats::Value()
                                                                    : formats::Value(study_->grid[effect.key].name)},
                                             {"metric", effect.metric},
                                             {"sentence", effect.sentence}};
                                       })},
          {"means", formats::list_of(means_, [&](const Mean& mean) { return record_of(mean); })}};
}

/// Too many steps are merged into longer ones, each with the range of its means.
formats::Value StudyTables::series_for_page() const {
  constexpr std::size_t kMostSeriesPoints = 15000;
  const std::size_t merged = 1 + series_.size() / kMostSeriesPoints;
  formats::Value::List series;
  for (std::size_t first = 0, end = 0; first < series_.size(); first = end) {
    std::vector<double> means{series_[first].value.mean};
    for (end = first + 1; end < series_.size() && means.size() < merged && series_[end].time_s != 0; ++end)
      means.push_back(series_[end].value.mean);
    Mean shown = series_[first];
    if (merged > 1) shown.value = {estimate(means).mean, std::ranges::min(means), std::ranges::max(means)};
    series.push_back(record_of(shown));
  }
  return formats::Value::Table{{"steps_merged", merged}, {"points", series}};
}

formats::Value StudyTables::page_data() const {
  formats::Value::List metrics;
  for (const Metric& metric : kMetrics) {
    // With perfect ebits the fidelity is 1, and the key rate half the delivered one, whatever is swept.
    const bool is_of_quality = std::string_view(metric.name).ends_with("fidelity") ||
                               std::string_view(metric.name).find("key_bits") != std::string_view::npos;
    const auto is_imperfect = [](const Mean& mean) { return mean.metric == "fidelity" && mean.value.mean < 1; };
    if (!is_of_quality || asks_for_key_ || std::ranges::any_of(means_, is_imperfect))
      metrics.emplace_back(formats::Value::Table{{"name", metric.name}, {"label", metric.label}});
  }
  formats::Value::Table data = facts();
  data.insert(data.end(),
              {{"kind", "study"}, {"metrics", metrics}, {"series", series_for_page()}, {"pairs", pair_rows_}});
  return data;
}

std::string StudyTables::trust() const {
  return trusts_.empty() ? "" : fmt::format("Users must trust {}.", join(trusts_, " in some runs, and in others "));
}

std::string StudyTables::describe() const {
  constexpr std::size_t kMostGroupsShown = 40;
  using Column = std::pair<std::string_view, std::string>;
  const std::array columns =
      asks_for_key_
          ? std::array{Column("finite_key_bits", "Finite key, bits"),
                       Column("worst_pair_finite_key_bits", "The worst pair's"), Column("served_share", "Served share")}
          : std::array{Column("throughput", "Throughput a pair"), Column("satisfaction", "Satisfaction"),
                       Column("served_share", "Served share")};
  const bool shows_spread = !study_->varied.empty() && study_->seeds.size() > 1;
  formats::TextTable table(std::string(1 + study_->grid.size(), 'l') +
                           std::string(columns.size() + (shows_spread ? 1 : 0), 'r') + 'l');
  std::vector<std::string> row{"Variant"};
  for (const SweptKey& key : study_->grid) row.push_back(key.name);
  for (const auto& [metric, heading] : columns) {
    row.push_back(heading);
    if (shows_spread && metric == columns.front().first) row.emplace_back("5% to 95% of seeds");
  }
  table.add(row);
  std::size_t groups = 0;
  for (auto first = means_.begin(); first != means_.end(); ++first) {
    if (first->metric != kMetrics.front().name || ++groups > kMostGroupsShown) continue;
    const RunPosition position = study_->position(first->first_run);
    row = study_->labels(position);
    row.insert(row.begin(), study_->variants[position.variant].name);
    for (const auto& [metric, heading] : columns) {
      const Estimate& value = std::ranges::find(first, means_.end(), metric, &Mean::metric)->value;
      row.push_back(formats::figure(value.mean) +
                    (value.high ? fmt::format(" ± {:.2g}", *value.high - value.mean) : ""));
      if (shows_spread && metric == columns.front().first)
        row.push_back(fmt::format("{} to {}", formats::figure(value.percentiles.front()),
                                  formats::figure(value.percentiles.back())));
    }
    if (first->runs < std::ssize(study_->seeds)) row.push_back(fmt::format("({} only)", count_of(first->runs, "run")));
    table.add(row);
  }
  std::string findings;
  for (const Effect& effect : effects()) findings += printable(effect.sentence) + '\n';
  for (const formats::Value& record : uncertainties_.records())
    findings += printable(text_in(record, "sentence")) + '\n';
  if (asks_for_key_) findings += trust() + '\n';
  return (findings.empty() ? "" : findings + '\n') + table.text() +
         (groups > kMostGroupsShown ? fmt::format("  ... and {} more, in means.csv\n", groups - kMostGroupsShown) : "");
}

}  // namespace quesat::study
