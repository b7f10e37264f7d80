#include "formats/text/record_table.h"

#include "core/fail.h"
#include "core/text.h"
#include "formats/text/units.h"

namespace quesat::formats {

void RecordTable::set(std::string_view name, std::string_view value) {
  constexpr std::size_t kMostColumns = 500;
  if (trim(value).empty()) return;
  auto column = known_.find(name);
  if (column == known_.end()) {
    const auto [folded, is_new] = columns_.emplace(spelled_out(name), columns_.size());
    if (is_new) header_.cells.emplace_back(name);
    column = known_.emplace(name, folded->second).first;
  }
  if (columns_.size() > kMostColumns)
    reject(file_->place(rows_.back().line), "there are more than {} kinds of attribute", kMostColumns);
  std::vector<std::string>& cells = rows_.back().cells;
  cells.resize(std::max(cells.size(), column->second + 1));
  cells[column->second] = trim(value);
}

void RecordTable::set_members(const Value& record) {
  const auto* members = record.get<Value::Table>();
  if (members == nullptr) return;
  // The outer members come last, so that they win over inner ones of their name.
  for (const auto& [name, value] : *members) set_members(value);
  for (const auto& [name, value] : *members) set(name, as_cell(value));
}

std::string as_cell(const Value& value) {
  if (const auto* text = value.get<std::string>()) return *text;
  if (const auto* whole = value.get<std::int64_t>()) return std::to_string(*whole);
  if (const auto* number = value.get<double>()) return fmt::format("{}", *number);
  if (const auto* flag = value.get<bool>()) return *flag ? "true" : "false";
  return "";
}

}  // namespace quesat::formats
