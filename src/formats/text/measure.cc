#include "formats/text/measure.h"

#include <algorithm>

#include "core/fail.h"
#include "core/text.h"

namespace quesat::formats {
namespace {

/// What follows the stem in a heading, if that is nothing, a unit, or in brackets as a unit would be.
std::optional<std::string> unit_after(std::string_view heading, const std::string& spelled, std::string_view stem) {
  if (!spelled.starts_with(stem)) return std::nullopt;
  const std::string rest = without_qualifiers(spelled.substr(stem.size()));
  // "Lats" is a plural, and not degrees south.
  if (rest == "s" && lower_case(heading) == spelled && (heading.ends_with('s') || heading[heading.size() - 2] < 'a'))
    return "";
  // After a stem as short as "x" or "t", a single letter must stand apart to be a unit.
  const bool stands_apart = rest.size() != 1 || stem.size() > 2 || heading.size() > stem.size() + 1;
  if (rest.empty() || (stands_apart && is_unit(rest)) ||
      spelled_out(heading.substr(0, heading.find_first_of("(["))) == stem)
    return rest;
  return std::nullopt;
}

}  // namespace

bool heads_measure(const Row& row, Headings stems) {
  return std::ranges::any_of(row.cells, [&](const std::string& heading) {
    const std::string spelled = spelled_out(heading);
    return std::ranges::any_of(stems,
                               [&](std::string_view stem) { return unit_after(heading, spelled, stem).has_value(); });
  });
}

std::vector<Measure> Measure::all(const Table& table, Headings stems) {
  const Row& header = table.header();
  std::vector<std::string> spelled;
  for (const std::string& heading : header.cells) spelled.push_back(spelled_out(heading));
  std::vector<Measure> found;
  for (const std::string_view stem : stems) {
    for (int column = 0; column < std::ssize(spelled); ++column) {
      const std::optional<std::string> unit = unit_after(header[column], spelled[column], stem);
      if (!unit || std::ranges::count(found, column, &Measure::column) > 0) continue;
      if (std::ranges::count(spelled, spelled[column]) > 1)
        reject(table.place(header), "two columns are headed '{}'", header[column]);
      Measure& measure = found.emplace_back(table, column);
      const std::string below = without_qualifiers(spelled_out(table.units()[column]));
      measure.unit_ = unit->empty() ? below : *unit;
      if (!below.empty() && !are_one_unit(measure.unit_, below))
        reject(table.place(table.units()), "'{}' has the unit '{}' under it; give one of the two", header[column],
               table.units()[column]);
      const std::string own = std::string(stem) + "unit";
      measure.unit_column_ = find_column(header, {own, own + 's'});
      if (const int next = column + 1;
          measure.unit_column_ < 0 && find_column({.cells = {std::string(header[next])}}, {"unit", "units"}) == 0)
        measure.unit_column_ = next;
    }
  }
  return found;
}

Measure Measure::among_others(const Table& table, Headings stems, Dimension dimension) {
  const std::vector<Measure> candidates = all(table, stems);
  for (const bool with_unit : {true, false}) {
    for (const Measure& measure : candidates) {
      if (with_unit ? parse_unit(measure.unit_, dimension).has_value() : measure.unit_.empty()) return measure;
    }
  }
  for (const Measure& measure : candidates) {
    if (!is_unit(measure.unit_))
      reject(table.place(table.header()), "the unit '{}' of the column '{}' is not known", measure.unit_,
             table.header()[measure.column_]);
  }
  return {table, -1};
}

Measure Measure::of(const Table& table, Headings stems, Dimension dimension) {
  Measure best = among_others(table, stems, dimension);
  if (const std::vector<Measure> others = all(table, stems); !best.found() && !others.empty())
    reject(table.place(table.header()), "the unit '{}' does not suit the column '{}'", others[0].unit_,
           table.header()[others[0].column_]);
  return best;
}

std::string_view Measure::unit_at(const Row& row) const {
  const std::string_view in_cell = split_unit(row[column_]).second;
  return in_cell.empty() ? unit_beside(row) : in_cell;
}

std::string_view Measure::unit_beside(const Row& row) const {
  return is_missing(row[unit_column_]) ? std::string_view(unit_) : row[unit_column_];
}

std::optional<double> Measure::read(const Row& row, Unit wanted, Range range, std::string_view what,
                                    std::optional<Unit> usual) const {
  if (is_missing(row[column_])) return std::nullopt;
  const std::string_view written = unit_at(row);
  const std::optional<Unit> unit = written.empty() ? usual.value_or(wanted) : parse_unit(written, wanted.dimension);
  if (!unit) reject(table_->place(row), "{} '{}' is not a number in a known unit that suits it", what, row[column_]);
  const double number = table_->parse(row, split_unit(row[column_]).first, what);
  const double value = unit->size == wanted.size ? number : number * unit->size / wanted.size;
  return range.holds(value) ? value : range.require(value, within(table_->place(row), what));
}

}  // namespace quesat::formats
