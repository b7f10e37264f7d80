#include "formats/ground/cover_reader.h"

#include <algorithm>
#include <array>
#include <cctype>
#include <cmath>

#include "core/fail.h"
#include "core/text.h"
#include "formats/text/attribute.h"
#include "formats/text/numbers.h"

namespace quesat::formats {
namespace {

constexpr Unit kPercent{Dimension::share, 0.01};
constexpr Unit kOktas{Dimension::share, 0.125};

const Headings kCoverStems{"cover",
                           "cloudcover",
                           "totalcloudcover",
                           "cloudcovertotal",
                           "skycover",
                           "totalskycover",
                           "cloud",
                           "clouds",
                           "tcc",
                           "totcld",
                           "cloudcovermean",
                           "cloudiness",
                           "cloudamount",
                           "cloudfraction",
                           "cloudareafraction",
                           "clt",
                           "cloudamt",
                           "cloudsall",
                           "cldc",
                           "vn",
                           "nm",
                           "nter",
                           "n"};
const Headings kCoverUnits{"oktas", "okta", "octas", "tenths"};
// The units of NASA POWER and OpenWeather; and of Meteostat, the DWD and the WMO's code.
const Headings kInPercent{"cloudamt", "cloudsall"};
const Headings kInOktas{"cldc", "vn", "nm", "nter", "n"};

bool heads_layer(std::string_view heading) {
  std::string key = fold_name(heading.substr(0, 40));
  if (!key.empty() && std::isdigit(static_cast<unsigned char>(key.back())) != 0) key.pop_back();
  return std::ranges::count(
             split_words("skyc skycover skycondition skyconditions hourlyskyconditions metar rawtext rawob parte"),
             key) > 0;
}

/// The thickest layer in "FEW020 BKN100" or "SCT:04 25". Each code is the middle of its oktas.
std::optional<double> coded_cover(std::string_view text) {
  constexpr auto kOktasOf = std::to_array<std::pair<std::string_view, double>>({{"CLR", 0},
                                                                                {"SKC", 0},
                                                                                {"NSC", 0},
                                                                                {"NCD", 0},
                                                                                {"CAVOK", 0},
                                                                                {"FEW", 1.5},
                                                                                {"SCT", 3.5},
                                                                                {"BKN", 6},
                                                                                {"OVC", 8},
                                                                                {"OVX", 8},
                                                                                {"VV", 8}});
  std::optional<double> cover;
  for (const std::string_view word : split_words(text)) {
    // What follows these is a forecast or a remark.
    if (word == "RMK" || word == "TEMPO" || word == "BECMG" || word == "INTER" || word.starts_with("PROB") ||
        (word.starts_with("FM") && parse_whole(word.substr(2))))
      break;
    for (const auto& [code, oktas] : kOktasOf) {
      if (word.starts_with(code) &&
          (word.size() == code.size() || std::isalpha(static_cast<unsigned char>(word[code.size()])) == 0))
        cover = std::max(cover.value_or(0), oktas / 8);
    }
  }
  return cover;
}

bool is_unreported(std::string_view cell) {
  return is_missing(cell) || cell == "M" || cell.find_first_not_of("/-*.?") == std::string_view::npos;
}

/// Fill values, which no unit leaves room for.
bool is_missing_code(double number) { return number == -1 || number <= -9 || number == 255 || number >= 999; }

}  // namespace

bool heads_cover(const Row& row) {
  return heads_measure(row, kCoverStems) || find_column(row, kCoverUnits) >= 0 ||
         std::ranges::any_of(row.cells, heads_layer);
}

std::pair<std::string, std::string> name_and_unit(std::string_view heading) {
  for (const std::string_view prefix : {"cloud_cover_", "cover_", "cloud_", "tcc_"}) {
    if (lower_case(heading).starts_with(prefix)) heading.remove_prefix(prefix.size());
  }
  const std::size_t mark =
      heading.find_first_of("([") != std::string_view::npos ? heading.find_last_of("([") : heading.find_last_of(" _");
  if (mark == std::string_view::npos) return {std::string(heading), ""};
  const std::string_view rest = heading.substr(mark);
  // "Valencia (2)" is a name, and "wind (km/h)" is no cover.
  const bool is_bracketed_unit =
      rest[0] != ' ' && rest[0] != '_' && (is_unit(rest) || rest.find_first_of("/°") != std::string_view::npos);
  if (!is_bracketed_unit && !parse_unit(rest, Dimension::share)) return {std::string(heading), ""};
  return {std::string(trim(heading.substr(0, mark))), std::string(rest)};
}

CoverReader::CoverReader(const Table& table) : table_(&table) {
  const Row& header = table.header();
  for (int column = 0; column < std::ssize(header.cells); ++column) {
    const auto has_code = [&](const Row& row) { return coded_cover(row[column]).has_value(); };
    if ((heads_layer(header[column]) || heads_measure({.cells = {header.cells[column]}}, kCoverStems)) &&
        std::ranges::any_of(table.rows(), has_code))
      columns_.push_back(column);
  }
  is_coded_ = !columns_.empty();
  if (is_coded_) return;
  measure_ = Measure::of(table, kCoverStems, Dimension::share);
  if (!measure_->found()) measure_ = {table, table.column(kCoverUnits)};
  if (!measure_->found()) return;
  columns_ = {measure_->column()};
  const Row heading{.cells = {header.cells[measure_->column()]}};
  unit_ = parse_unit(measure_->headed_unit().empty() ? heading[0] : measure_->headed_unit(), Dimension::share);
  if (!unit_ && find_column(heading, kInPercent) == 0) unit_ = kPercent;
  if (!unit_ && find_column(heading, kInOktas) == 0) unit_ = kOktas;
  minus_one_is_obscured_ = find_column(heading, {"vn"}) == 0;
  settle_unit();
}

CoverReader::CoverReader(const Table& table, const std::vector<int>& columns, std::optional<Unit> usual)
    : table_(&table), columns_(columns) {
  std::vector<std::vector<std::string>> titles = preamble_lines(table);
  for (const std::string& heading : table.header().cells) titles.push_back({heading.substr(0, heading.find('_'))});
  for (const auto& title : titles) {
    if (!title.empty() && find_column({.cells = {title[0]}}, {"clear", "photometric", "sunshine", "usable"}) == 0)
      reject(table.place(table.header()), "this seems to give the share of clear sky; give the share under cloud");
  }
  for (const int column : columns) {
    const std::string written = name_and_unit(table.header()[column]).second;
    const std::optional<Unit> unit = parse_unit(written.empty() ? table.units()[column] : written, Dimension::share);
    if (column != columns.front() && unit != unit_)
      reject(table.place(table.header()), "the columns of cover are in different units");
    unit_ = unit;
  }
  if (!unit_) unit_ = parse_unit(name_and_unit(table.header()[0]).second, Dimension::share);
  if (!unit_) unit_ = usual;
  settle_unit();
}

void CoverReader::settle_unit() {
  std::int64_t count = 0;
  std::int64_t over_ten = 0;
  double most = 0;
  bool has_fraction = false;
  for (const Row& row : table_->rows()) {
    for (const int column : columns_) {
      const std::optional<double> number = parse_number(replace_all(std::string(row[column]), ",", "."));
      if (!number || is_missing_code(*number) || (measure_ && measure_->unit_at(row) != measure_->headed_unit()))
        continue;
      ++count;
      over_ten += *number > 10 ? 1 : 0;
      most = std::max(most, *number);
      has_fraction = has_fraction || (*number > 0.5 && *number < 1);
    }
  }
  // A title is believed only for numbers that are no shares, as it may speak of other columns.
  for (const auto& line : preamble_lines(*table_)) {
    for (const std::string& word : line) {
      const std::optional<Unit> unit = parse_unit(word, Dimension::share);
      if (!unit_ && unit && most > 1.005 && (unit != kPercent || !measure_)) unit_ = unit;
    }
  }
  const std::string place = table_->place(table_->header());
  if (!unit_ && over_ten > 1 && 20 * over_ten > count) {
    unit_ = kPercent;
    notes_.push_back(within(place, "the cover has no unit, and is read as percent"));
  } else if (unit_ && unit_ != kWhole && most > 0 && most <= 1.005) {
    const char* doubt =
        "no cover is over 1, so these look like shares of the sky, and not percent or oktas; if so, head them 'cover'";
    if (has_fraction) reject(place, "{}", doubt);
    notes_.push_back(within(place, doubt));
  }
}

std::optional<double> CoverReader::read(const Row& row) const {
  if (!is_coded_) return read(row, columns_.front());
  std::optional<double> cover;
  for (const int column : columns_) cover = std::max(cover, coded_cover(row[column]));
  return cover;
}

std::optional<double> CoverReader::read(const Row& row, int column) const {
  constexpr double kRounding = 0.005;
  const std::string_view cell = row[column];
  if (is_unreported(cell)) return std::nullopt;
  if (const std::optional<double> coded = cell[0] >= 'A' ? coded_cover(cell) : std::nullopt) return coded;
  const auto [figures, suffix] = split_unit(cell);
  const std::string_view written =
      measure_ && measure_->unit_at(row) != measure_->headed_unit() ? measure_->unit_at(row) : suffix;
  const std::optional<Unit> unit = written.empty() ? unit_.value_or(kWhole) : parse_unit(written, Dimension::share);
  if (!unit) reject(table_->place(row), "cover '{}' is not a number in a known unit that suits it", cell);
  const double number = table_->parse(row, figures, "cover");
  const bool is_obscured = unit == kOktas ? number == 9 || (number == -1 && minus_one_is_obscured_)
                                          : unit == kPercent && (number == 113 || number == 112.5);
  if (is_obscured) return 1;
  if (is_missing_code(number) || (number == 99 && unit != kPercent && unit != kWhole)) return std::nullopt;
  const double cover = number * unit->size;
  if (cover < -kRounding) reject(table_->place(row), "cover {} is under 0", cell);
  if (cover > 1 + kRounding) {
    reject(table_->place(row), "cover {} is over the whole sky{}", cell,
           unit_ || !written.empty() ? ""
                                     : "; for other units, head the column cover_percent, cover_oktas or cover_tenths");
  }
  return std::clamp(cover, 0.0, 1.0);
}

}  // namespace quesat::formats
