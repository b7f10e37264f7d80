#include "formats/text/xml.h"

#include <algorithm>

#include "core/fail.h"
#include "core/text.h"

namespace quesat::formats {
namespace {

class Collector : public pugi::xml_tree_walker {
 public:
  Collector(std::string_view name, std::vector<pugi::xml_node>& found) : name_(name), found_(&found) {}

  bool begin(pugi::xml_node& node) override { return for_each(node); }
  bool for_each(pugi::xml_node& node) override {
    if (node.type() == pugi::node_element && (name_.empty() || local_name(node) == name_)) found_->push_back(node);
    return true;
  }

 private:
  std::string_view name_;
  std::vector<pugi::xml_node>* found_;
};

class DepthCheck : public pugi::xml_tree_walker {
 public:
  static constexpr int kDeepest = 64;

  bool for_each(pugi::xml_node& /*node*/) override { return depth() < kDeepest; }
};

}  // namespace

XmlFile::XmlFile(const TextFile& file) : file_(&file) {
  for (std::size_t at = file.text.find('\n'); at != std::string::npos; at = file.text.find('\n', at + 1)) {
    line_ends_.push_back(static_cast<std::ptrdiff_t>(at));
  }
  const auto parsed =
      document_.load_buffer(file.text.data(), file.text.size(), pugi::parse_default, pugi::encoding_utf8);
  if (!parsed) reject(file.place(line_at(parsed.offset)), "not valid XML: {}", parsed.description());
  DepthCheck check;
  if (!document_.traverse(check)) reject(file.name, "elements are nested more than {} deep", DepthCheck::kDeepest);
}

int XmlFile::line_at(std::ptrdiff_t offset) const {
  return 1 + static_cast<int>(std::ranges::lower_bound(line_ends_, offset) - line_ends_.begin());
}

std::string without_entities(std::string_view text) {
  // Those of ISO 8859-1, from 160 on.
  const std::vector<std::string_view> latin = split_words(
      "nbsp iexcl cent pound curren yen brvbar sect uml copy ordf laquo not shy reg macr deg plusmn sup2 "
      "sup3 acute micro para middot cedil sup1 ordm raquo frac14 frac12 frac34 iquest Agrave Aacute Acirc "
      "Atilde Auml Aring AElig Ccedil Egrave Eacute Ecirc Euml Igrave Iacute Icirc Iuml ETH Ntilde Ograve "
      "Oacute Ocirc Otilde Ouml times Oslash Ugrave Uacute Ucirc Uuml Yacute THORN szlig agrave aacute "
      "acirc atilde auml aring aelig ccedil egrave eacute ecirc euml igrave iacute icirc iuml eth ntilde "
      "ograve oacute ocirc otilde ouml divide oslash ugrave uacute ucirc uuml yacute thorn yuml ");
  constexpr std::size_t kLongest = 10;
  std::string plain;
  for (std::size_t start = text.find('&'); start != std::string_view::npos; start = text.find('&')) {
    plain += text.substr(0, start);
    text.remove_prefix(start);
    const std::size_t end = text.substr(0, kLongest).find_first_of(";&<", 1);
    std::string entity(text.substr(0, end != std::string_view::npos && text[end] == ';' ? end + 1 : 1));
    text.remove_prefix(entity.size());
    if (const auto named = std::ranges::find(latin, entity.substr(1, entity.size() - 2)); named != latin.end())
      entity = fmt::format("&#{};", 160 + (named - latin.begin()));
    pugi::xml_document document;
    const bool is_read =
        document.load_string(fmt::format("<a>{}</a>", entity).c_str(), pugi::parse_escapes | pugi::parse_ws_pcdata)
            .status == pugi::status_ok;
    plain += is_read ? document.first_child().text().get() : entity;
  }
  return plain += text;
}

std::string_view local_name(pugi::xml_node node) {
  const std::string_view name = node.name();
  return name.substr(name.find(':') + 1);
}

std::vector<pugi::xml_node> elements_named(pugi::xml_node top, std::string_view name) {
  std::vector<pugi::xml_node> found;
  Collector collector(name, found);
  top.traverse(collector);
  return found;
}

std::string text_of(pugi::xml_node top, std::string_view name) {
  const std::vector<pugi::xml_node> found = elements_named(top, name);
  return found.empty() ? "" : std::string(trim(found.front().text().get()));
}

}  // namespace quesat::formats
