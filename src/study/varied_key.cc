#include "study/varied_key.h"

#include <algorithm>
#include <boost/math/distributions/normal.hpp>
#include <cmath>

#include "core/fail.h"
#include "settings/settings_file.h"

namespace quesat::study {
namespace {

constexpr Range kAnyDrawn{-1e15, 1e15};

/// The furthest from `inside` towards `outside` that is taken.
template <typename Takes>
double edge_of_range(double inside, double outside, Takes takes) {
  if (takes(outside)) return outside;
  for (int step = 0; step < 60; ++step) (takes((inside + outside) / 2) ? inside : outside) = (inside + outside) / 2;
  for (const double plain : {std::round(inside), formats::rounded(inside, 6)}) {
    if (std::abs(plain - inside) <= 1e-9 * std::max(1.0, std::abs(inside)) && takes(plain)) return plain + 0.0;
  }
  return inside;
}

void add_varied_keys(const formats::Field& table, const std::string& prefix, const Settings& base,
                     const std::string& source, std::vector<VariedKey>& keys) {
  for (const auto& [name, member] : table.members()) {
    const auto has = [&, field = member](std::string_view part) { return field.find(part).has_value(); };
    if (member.is_table() && !has("mean") && !has("sd") && !has("from") && !has("to")) {
      add_varied_keys(member, prefix + name + '.', base, source, keys);
    } else if (prefix + name == "seed" || std::ranges::count(keys, prefix + name, &VariedKey::name) > 0) {
      reject(member.place(), "this is drawn already");
    } else {
      keys.emplace_back(prefix + name, member, base, source);
    }
  }
}

}  // namespace

VariedKey::VariedKey(std::string name, const formats::Field& field, const Settings& base, const std::string& source)
    : name_(std::move(name)) {
  const auto require = [&](double position) {
    Settings tried = base;
    formats::Value value = value_of(position);
    value.set_line(field.value().line());
    settings::set_key(tried, name_, value, source);
  };
  const auto takes = [&](double position) {
    try {
      require(position);
    } catch (const InputError&) {
      return false;
    }
    return true;
  };
  if (field.is_table() && (field.find("mean") || field.find("sd"))) {
    constexpr double kFarthest = 8;
    field.allow_only({"mean", "sd"});
    mean_ = field["mean"].number(kAnyDrawn);
    deviation_ = field["sd"].number({0, kAnyDrawn.high});
    const double whole = std::round(*mean_);
    step_ = takes(whole) && !takes(whole + 1e-3) && !takes(whole - 1e-3) ? 1 : 0;
    require(*mean_);
    low_ = edge_of_range(*mean_, *mean_ - kFarthest * deviation_, takes);
    high_ = edge_of_range(*mean_, *mean_ + kFarthest * deviation_, takes);
    return;
  }
  if (field.is_table()) {
    if (name_ != "time.start")
      field.expected("[low, high] or { mean = ..., sd = ... }; only time.start has from and to");
    field.allow_only({"from", "to", "step_s"});
    first_time_ = field["from"].time();
    high_ = field["to"].time().seconds_since(*first_time_);
    step_ = field.find("step_s") ? field["step_s"].number({0.001, 1e10}) : 1;
  } else if (field.is_list() && field.items().size() == 2 && name_ != "time.start") {
    low_ = field.items()[0].number(kAnyDrawn);
    high_ = field.items()[1].number(kAnyDrawn);
    if (low_ == std::round(low_) && high_ == std::round(high_) && !takes(low_ + 0.5)) step_ = 1;
  } else {
    field.expected(name_ == "time.start" ? "{ from = ..., to = ... }" : "[low, high] or { mean = ..., sd = ... }");
  }
  if (low_ > high_) reject(field.place(), "its first end is past its second");
  require(low_);
  require(high_);
}

double VariedKey::position(std::int64_t seed) const {
  const double share = std::max(1e-300, RandomStream(seed, "vary " + name_).uniform());
  if (mean_) {
    const double drawn = std::clamp(*mean_ + deviation_ * quantile(boost::math::normal(), share), low_, high_);
    return step_ > 0 ? std::round(drawn) : drawn;
  }
  return step_ > 0 ? low_ + step_ * std::floor(share * (std::floor((high_ - low_) / step_ + 1e-9) + 1))
                   : std::lerp(low_, high_, share);
}

formats::Value VariedKey::value_of(double position) const {
  if (first_time_) return first_time_->plus(position);
  return step_ > 0 ? formats::Value(std::llround(position)) : formats::Value(position);
}

std::vector<VariedKey> read_varied_keys(const formats::Field& table, const Settings& base, const std::string& source) {
  std::vector<VariedKey> keys;
  add_varied_keys(table, "", base, source, keys);
  return keys;
}

}  // namespace quesat::study
