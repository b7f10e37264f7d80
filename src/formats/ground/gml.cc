#include <algorithm>

#include "core/fail.h"
#include "core/text.h"
#include "formats/ground/map_builder.h"
#include "formats/text/xml.h"

namespace quesat::formats {
namespace {

/// GML is keys, each followed by a word, a quoted text, or more keys in square brackets. A key may be repeated.
class GmlParser {
 public:
  explicit GmlParser(const TextFile& file) : file_(&file), rest_(file.text) {}

  Value list(int depth) {
    constexpr int kDeepest = 64;
    if (depth > kDeepest) reject(file_->place(line_), "lists are nested more than {} deep", kDeepest);
    Value::Table members;
    for (std::string_view key = token(); key != (depth == 0 ? "" : "]"); key = token()) {
      const int line = line_;
      const std::string_view word = token();
      if (key.empty() || word.empty()) reject(file_->place(line), "the file ends inside a list; is it cut short?");
      if (key == "[" || key == "]" || word == "]")
        reject(file_->place(line), "expected a key and its value, found '{:.40} {:.40}'", key, word);
      members.emplace_back(key, word == "[" ? list(depth + 1) : Value(unquoted(word))).second.set_line(line);
    }
    return members;
  }

 private:
  /// Empty at the end.
  std::string_view token() {
    for (take(rest_.find_first_not_of(" \t\n")); rest_.starts_with('#'); take(rest_.find_first_not_of(" \t\n")))
      take(rest_.find('\n'));
    if (!rest_.starts_with('"')) return take(std::max<std::size_t>(1, rest_.find_first_of(" \t\n[]")));
    const std::size_t close = rest_.find('"', 1);
    if (close == std::string_view::npos) reject(file_->place(line_), "a quotation mark opens and never closes");
    return take(close + 1);
  }

  std::string_view take(std::size_t size) {
    const std::string_view taken = rest_.substr(0, size);
    line_ += static_cast<int>(std::ranges::count(taken, '\n'));
    rest_.remove_prefix(taken.size());
    return taken;
  }

  static std::string unquoted(std::string_view word) {
    return word.starts_with('"') ? without_entities(word.substr(1, word.size() - 2)) : std::string(word);
  }

  const TextFile* file_;
  std::string_view rest_;
  int line_ = 1;
};

}  // namespace

bool looks_like_gml(const TextFile& file) {
  const std::string start = replace_all(file.text.substr(0, 2000), "[", " [ ");
  const std::vector<std::string_view> words = split_words(start);
  const auto opens_graph = [](std::string_view key, std::string_view next) { return key == "graph" && next == "["; };
  return std::ranges::adjacent_find(words, opens_graph) != words.end();
}

void read_gml(const TextFile& file, MapBuilder& builder) {
  const Value document = GmlParser(file).list(0);
  const Value* graph = document.find("graph");
  if (graph == nullptr || graph->get<Value::Table>() == nullptr)
    reject(file.name, "there is no 'graph [ ... ]' at the top");
  const auto cell = [](const Value& record, const char* key) {
    return record.find(key) != nullptr ? as_cell(*record.find(key)) : "";
  };
  const bool directed = cell(*graph, "directed") == "1";
  RecordTable nodes(file);
  RecordTable edges(file);
  RecordTable whole(file);
  whole.begin(graph->line());
  std::vector<std::string> ids;
  std::vector<EdgeEnds> ends;
  for (const auto& [key, record] : *graph->get<Value::Table>()) {
    if (key != "node" && key != "edge") {
      whole.set(key, as_cell(record));
    } else if (cell(record, "isGroup") != "1") {
      RecordTable& records = key == "node" ? nodes : edges;
      records.begin(record.line());
      if (const auto* members = record.get<Value::Table>()) {
        // A list is written as its key, repeated.
        int axis = 0;
        for (const auto& [name, value] : *members)
          records.set(name == "pos" ? name + std::to_string(axis++) : name, as_cell(value));
      }
      if (key == "node") ids.push_back(cell(record, "id"));
      if (key == "edge") ends.push_back({cell(record, "source"), cell(record, "target"), directed});
    }
  }
  builder.add_graph(ids, nodes.table(), ends, edges.table(), whole.table());
}

}  // namespace quesat::formats
