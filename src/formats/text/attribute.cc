#include "formats/text/attribute.h"

#include <algorithm>
#include <cctype>

#include "core/fail.h"
#include "core/text.h"
#include "formats/text/numbers.h"

namespace quesat::formats {
namespace {

std::vector<std::string> words_of_remark(std::string line) {
  line.resize(std::min<std::size_t>(line.size(), 400));
  for (std::size_t at = 0; at < line.size(); ++at) {
    const auto is_digit = [&](std::size_t where) { return std::isdigit(static_cast<unsigned char>(line[where])) != 0; };
    const bool is_in_figure = at > 0 && is_digit(at - 1) && is_digit(at + 1);
    if (std::string_view("#=;()[]\"").find(line[at]) != std::string_view::npos ||
        ((line[at] == ':' || line[at] == ',') && !is_in_figure))
      line[at] = ' ';
  }
  const std::vector<std::string_view> words = split_words(line);
  return {words.begin(), words.end()};
}

}  // namespace

Attribute::Attribute(const Table& table, Headings headings) : column_(find_column(table.header(), headings)) {
  heading_ = table.header()[column_];
  if (found() || find_in_small_table(table, headings)) return;
  for (const Row& row : table.preamble()) {
    if (find_in_remark(join(row.cells, " "), headings)) return;
  }
}

bool Attribute::find_in_small_table(const Table& table, Headings headings) {
  const std::vector<Row>& above = table.preamble();
  const auto has_figure = [](const Row& row) {
    return std::ranges::any_of(
        row.cells, [](const std::string& cell) { return parse_number(replace_all(cell, ",", ".")).has_value(); });
  };
  for (auto top = above.begin(); above.end() - top > 1; ++top) {
    const int column = find_column(*top, headings);
    if (column < 0 || top->cells.size() < 2 || has_figure(*top) || top[1].cells.size() != top->cells.size() ||
        !has_figure(top[1]))
      continue;
    const auto key = std::ranges::find(table.header().cells, (*top)[0]);
    if (key != table.header().cells.end()) key_column_ = static_cast<int>(key - table.header().cells.begin());
    for (auto row = top + 1; row != above.end() && row->cells.size() == top->cells.size() && has_figure(*row); ++row) {
      if (by_key_.emplace(key_column_ < 0 ? "" : (*row)[0], (*row)[column]).first->second != (*row)[column])
        reject(table.place(*row), "a second {}, and nothing to say which rows below it is for", (*top)[column]);
    }
    heading_ = (*top)[column];
    return true;
  }
  return false;
}

bool Attribute::find_in_remark(const std::string& line, Headings headings) {
  const std::vector<std::string> words = words_of_remark(line);
  for (std::size_t first = 0; first < words.size(); ++first) {
    for (std::size_t count = std::min<std::size_t>(3, words.size() - first - 1); count > 0; --count) {
      const std::string label = join(std::span(words).subspan(first, count), " ");
      if (find_column({.cells = {label}}, headings) < 0) continue;
      std::string& value = by_key_[""] = words[first + count];
      // "35.7 N" and "UTC +9" go on.
      if (const std::string next = first + count + 1 < words.size() ? words[first + count + 1] : "x";
          (next.size() == 1 && std::string_view("NSEW").find(next[0]) != std::string_view::npos) ||
          (!parse_number(value) && (next[0] == '+' || next[0] == '-')))
        value += next;
      heading_ = label;
      return true;
    }
  }
  return false;
}

std::string_view Attribute::at(const Row& row) const {
  if (column_ >= 0) return row[column_];
  const auto found = by_key_.find(row[key_column_]);
  return found == by_key_.end() ? std::string_view() : found->second;
}

std::vector<std::vector<std::string>> preamble_lines(const Table& table) {
  std::vector<std::vector<std::string>> lines;
  for (const Row& row : table.preamble()) lines.push_back(words_of_remark(join(row.cells, " ")));
  return lines;
}

}  // namespace quesat::formats
