#include "formats/text/text_table.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "core/text.h"

namespace quesat::formats {

void TextTable::add(std::vector<std::string> cells) {
  for (std::string& cell : cells) cell = printable(cell);
  rows_.push_back(std::move(cells));
}

std::string TextTable::text() const {
  std::vector<int> widths(alignment_.size());
  for (const auto& row : rows_) {
    for (std::size_t column = 0; column < row.size(); ++column)
      widths[column] = std::max(widths[column], display_width(row[column]));
  }
  std::string out;
  for (const auto& row : rows_) {
    for (std::size_t column = 0; column < row.size(); ++column) {
      const std::string padding(widths[column] - display_width(row[column]), ' ');
      out += "  " + (alignment_[column] == 'r' ? padding + row[column] : row[column] + padding);
    }
    out.erase(out.find_last_not_of(' ') + 1);
    out += '\n';
  }
  return out;
}

std::string figure(double value) {
  const bool is_long_whole = std::abs(value) >= 9999.5 && std::abs(value) < 1e9;
  return is_long_whole ? fmt::format("{:.0f}", value) : fmt::format("{:.4g}", value);
}

std::string percent(double share) {
  return share > 0 && share < 0.0005 ? "<0.1%" : fmt::format("{:.1f}%", 100 * share);
}

std::string with_commas(double number) {
  std::string digits = fmt::format("{:.0f}", number);
  for (auto at = std::ssize(digits) - 3; at > (number < 0 ? 1 : 0); at -= 3) digits.insert(digits.begin() + at, ',');
  return digits;
}

std::string bits_in_words(double bits) {
  constexpr double kRoundsUp = 0.9995;
  for (const auto& [size, unit] :
       {std::pair(1e15, "Pbit"), {1e12, "Tbit"}, {1e9, "Gbit"}, {1e6, "Mbit"}, {1e3, "kbit"}}) {
    if (bits >= kRoundsUp * size) return fmt::format("{:.3g} {}", bits / size, unit);
  }
  return fmt::format("{:.3g} {}", bits, bits == 1 ? "bit" : "bits");
}

std::string duration_in_words(double seconds) {
  for (const auto& [size, unit] : {std::pair(86400.0, "days"), {3600.0, "hours"}, {60.0, "minutes"}}) {
    if (seconds >= 2 * size) return fmt::format("{:.4g} {}", seconds / size, unit);
  }
  return fmt::format("{:.4g} s", seconds);
}

}  // namespace quesat::formats
