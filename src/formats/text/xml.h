#pragma once

#include <pugixml.hpp>
#include <string>
#include <string_view>
#include <vector>

#include "formats/text/text_file.h"

namespace quesat::formats {

/// A parsed XML file that can say where each element stands. The file must outlive it.
class XmlFile {
 public:
  /// Throws an InputError that names the line if the text is not well formed.
  explicit XmlFile(const TextFile& file);

  [[nodiscard]] pugi::xml_node root() const { return document_.document_element(); }
  [[nodiscard]] int line(pugi::xml_node node) const { return line_at(node.offset_debug()); }
  [[nodiscard]] std::string place(pugi::xml_node node) const { return file_->place(line(node)); }

 private:
  [[nodiscard]] int line_at(std::ptrdiff_t offset) const;

  const TextFile* file_;
  pugi::xml_document document_;
  std::vector<std::ptrdiff_t> line_ends_;
};

/// With "&#246;", "&amp;" and HTML's names for Latin letters, such as "&ouml;", as the letters. Any other "&" stays.
std::string without_entities(std::string_view text);

/// An element's name without its namespace prefix.
std::string_view local_name(pugi::xml_node node);

/// The elements at or under `top` with a local name, in order; all of them if the name is empty.
std::vector<pugi::xml_node> elements_named(pugi::xml_node top, std::string_view name);

/// The trimmed text of the first such element; empty if there is none.
std::string text_of(pugi::xml_node top, std::string_view name);

}  // namespace quesat::formats
