#pragma once

#include <optional>

#include "formats/text/table.h"

namespace quesat::formats {

/// The first records in a JSON file whose names would make such a header; nothing if it is not JSON. They may be a list
/// of objects, an object of objects, or an object of columns. The file must outlive the table.
std::optional<Table> find_json_table(const TextFile& file, const Table::RowTest& is_header);

}  // namespace quesat::formats
