#pragma once

#include <string>
#include <vector>

namespace quesat::formats {

/// Columns lined up for a terminal.
class TextTable {
 public:
  /// One letter for each column: 'l' to align it left, 'r' right.
  explicit TextTable(std::string alignment) : alignment_(std::move(alignment)) {}

  void add(std::vector<std::string> cells);
  /// Each line is indented by two spaces.
  [[nodiscard]] std::string text() const;

 private:
  std::string alignment_;
  std::vector<std::vector<std::string>> rows_;
};

/// Four significant figures.
std::string figure(double value);
/// "58.3%"
std::string percent(double share);

/// "2,000"; to the nearest whole number.
std::string with_commas(double number);
/// "640 bits", "25.1 Mbit".
std::string bits_in_words(double bits);
/// "10 minutes", "30 days".
std::string duration_in_words(double seconds);

}  // namespace quesat::formats
