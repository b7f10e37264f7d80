#include "formats/text/json_table.h"

#include <algorithm>

#include "core/fail.h"
#include "core/text.h"
#include "formats/text/json.h"
#include "formats/text/record_table.h"

namespace quesat::formats {
namespace {

bool is_object(const Value& value) { return value.get<Value::Table>() != nullptr; }

/// The rows of the member `name`, which is an object of lists. They take the plain members of `outer` too.
void add_columns(const Value& outer, const std::string& name, RecordTable& records) {
  const Value* columns = outer.find(name);
  const Value* units = outer.find(name + "_units");
  if (columns == nullptr || !is_object(*columns)) return;
  for (std::size_t index = 0, rows = 1; index < rows; ++index) {
    records.begin(columns->line());
    for (const auto& [heading, value] : *outer.get<Value::Table>()) records.set(heading, as_cell(value));
    for (const auto& [heading, value] : *columns->get<Value::Table>()) {
      const auto* cells = value.get<Value::List>();
      if (cells == nullptr || index >= cells->size()) continue;
      rows = std::max(rows, cells->size());
      const Value* unit = units != nullptr ? units->find(heading) : nullptr;
      records.set(unit != nullptr ? heading + " (" + as_cell(*unit) + ')' : heading, as_cell((*cells)[index]));
    }
  }
}

std::optional<Table> find_records(const TextFile& file, const Value& within, const Table::RowTest& is_header,
                                  int depth) {
  std::vector<std::pair<std::string, const Value*>> items;
  if (const auto* list = within.get<Value::List>()) {
    for (const Value& item : *list) items.emplace_back("", &item);
  } else if (is_object(within)) {
    for (const auto& [key, item] : *within.get<Value::Table>()) items.emplace_back(key, &item);
  }
  const auto is_container = [](const auto& item) {
    return is_object(*item.second) || item.second->template get<Value::List>() != nullptr;
  };
  std::optional<Table> found;
  for (const auto& item : items) {
    const bool holds_records = is_object(within) && depth > 0 && is_container(item);
    std::optional<Table> inner = holds_records ? find_records(file, *item.second, is_header, depth - 1) : std::nullopt;
    if (!inner || (inner->rows().size() == 1 && is_object(*item.second) && items.size() > 1)) continue;
    if (found)
      reject(file.place(item.second->line()), "'{}' is a second group of records; put them all in one list",
             item.first);
    found = std::move(inner);
  }
  if (found) return found;
  if (items.empty() || !std::ranges::all_of(items, [](const auto& item) { return is_object(*item.second); }))
    return std::nullopt;
  RecordTable records(file);
  for (const auto& [key, item] : items) {
    records.begin(item->line());
    records.set("name", key);
    records.set_members(*item);
  }
  Table table = records.table();
  return is_header(table.header()) ? std::optional(std::move(table)) : std::nullopt;
}

}  // namespace

std::optional<Table> find_json_table(const TextFile& file, const Table::RowTest& is_header) {
  const std::string_view text = trim(file.text);
  const bool opens_list = text.starts_with('[') && trim(text.substr(1)).starts_with('{');
  if (!text.starts_with('{') && !opens_list) return std::nullopt;
  const Value document = parse_python_json(file.text, file.name);
  const std::span<const Value> outers = opens_list ? std::span(*document.get<Value::List>()) : std::span(&document, 1);
  for (const auto& [name, member] : *outers.front().get<Value::Table>()) {
    const Value* times = member.find("time");
    if (times == nullptr || times->get<Value::List>() == nullptr) continue;
    RecordTable records(file);
    for (const Value& outer : outers) add_columns(outer, name, records);
    if (Table table = records.table(); is_header(table.header())) return table;
  }
  return find_records(file, document, is_header, 2);
}

}  // namespace quesat::formats
