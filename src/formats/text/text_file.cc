#include "formats/text/text_file.h"

#include <iconv.h>
#include <uchardet.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstdint>
#include <cstdio>
#include <memory>
#include <system_error>
#include <utility>

#include "core/fail.h"
#include "core/text.h"
#include "formats/text/archive.h"
#include "formats/text/foreign_kinds.h"

namespace quesat::formats {
namespace {

using namespace std::string_view_literals;

struct Converted {
  std::string text;
  bool whole = false;
};

Converted to_utf8(std::string bytes, const std::string& encoding) {
  iconv_t converter = iconv_open("UTF-8", encoding.c_str());
  if (reinterpret_cast<std::intptr_t>(converter) == -1) return {};
  std::string text(bytes.size() * (encoding == "UTF-8" ? 1 : 3), '\0');
  char* in = bytes.data();
  char* out = text.data();
  std::size_t in_left = bytes.size();
  std::size_t out_left = text.size();
  iconv(converter, &in, &in_left, &out, &out_left);
  iconv(converter, nullptr, nullptr, &out, &out_left);  // it holds back a letter that an accent might follow
  iconv_close(converter);
  text.resize(text.size() - out_left);
  return {std::move(text), in_left == 0};
}

/// The encoding that the file itself marks or declares, if any.
std::string marked_encoding(std::string_view bytes) {
  if (bytes.starts_with("\xEF\xBB\xBF")) return "UTF-8";
  if (bytes.starts_with("\xFF\xFE\0\0"sv)) return "UTF-32LE";
  if (bytes.starts_with("\0\0\xFE\xFF"sv)) return "UTF-32BE";
  if (bytes.starts_with("\xFF\xFE")) return "UTF-16LE";
  if (bytes.starts_with("\xFE\xFF")) return "UTF-16BE";
  if (bytes.size() >= 4 && (bytes[0] == 0) != (bytes[1] == 0) && (bytes[0] == 0) == (bytes[2] == 0) &&
      (bytes[1] == 0) == (bytes[3] == 0)) {
    return bytes[0] == 0 ? "UTF-16BE" : "UTF-16LE";
  }
  return "";
}

std::string declared_encoding(std::string_view bytes) {
  if (!bytes.starts_with("<?xml")) return "";
  const std::string_view declaration = bytes.substr(0, std::min<std::size_t>(bytes.find("?>"), 200));
  const std::size_t open = declaration.find_first_of("\"'", declaration.find("encoding"));
  if (open == std::string_view::npos) return "";
  return std::string(declaration.substr(open + 1, declaration.find(declaration[open], open + 1) - open - 1));
}

/// Western accents stand singly among plain letters. Other scripts have runs of high bytes, and Central European
/// letters turn into signs such as £ and ³ inside words.
bool reads_as_western(std::string_view bytes) {
  constexpr std::string_view kSigns = "\xA3\xA5\xB3\xB9\xBC\xBE\x8D\x8F\x9D";
  std::size_t high = 0;
  std::size_t odd = 0;
  std::size_t run = 0;
  for (std::size_t at = 0; at < bytes.size(); ++at) {
    const auto byte = static_cast<unsigned char>(bytes[at]);
    run = byte < 0x80 || byte == 0xA0 ? 0 : run + 1;
    high += run > 0 ? 1 : 0;
    const bool before_letter = at + 1 < bytes.size() && bytes[at + 1] >= 'a' && bytes[at + 1] <= 'z';
    if (run == 3 || (before_letter && kSigns.find(bytes[at]) != std::string_view::npos)) odd += 3;
    if (run > 3) ++odd;
  }
  return 3 * odd < high || high == 0;
}

/// Empty where there is too little text to tell.
std::string guessed_encoding(std::string_view bytes) {
  constexpr int kLeastEvidence = 200;
  bytes = bytes.substr(0, std::size_t{1} << 20U);
  if (std::ranges::count_if(bytes, [](unsigned char byte) { return byte >= 0x80; }) < kLeastEvidence) return "";
  const std::unique_ptr<uchardet, void (*)(uchardet_t)> detector(uchardet_new(), &uchardet_delete);
  uchardet_handle_data(detector.get(), bytes.data(), bytes.size());
  uchardet_data_end(detector.get());
  const std::string guess = uchardet_get_charset(detector.get());
  return guess == "SHIFT_JIS" ? "CP932" : guess;  // Windows adds characters to it
}

std::string line_reached(const TextFile& file, const std::string& text) {
  return file.place(1 + static_cast<int>(std::ranges::count(text, '\n')));
}

std::string decode(const std::string& bytes, TextFile& file) {
  std::string encoding = marked_encoding(bytes);
  Converted converted = to_utf8(bytes, encoding.empty() ? "UTF-8" : encoding);
  if (converted.whole) return std::move(converted.text);
  const std::string first_fault = line_reached(file, converted.text);
  if (!encoding.empty()) reject(first_fault, "the file is marked as {} but is not; save it as UTF-8", encoding);
  const auto is_utf8_accent = [](unsigned char lead, unsigned char next) {
    return lead == 0xC3 && next >= 0x80 && next < 0xC0;
  };
  if (std::ranges::adjacent_find(converted.text, is_utf8_accent) != converted.text.end() ||
      (reads_as_western(bytes) && std::ranges::adjacent_find(bytes, is_utf8_accent) != bytes.end())) {
    reject(first_fault, "part of the file is UTF-8, but this is not; save it all as UTF-8");
  }
  encoding = declared_encoding(bytes);
  if (encoding.empty()) {
    const bool is_western = reads_as_western(bytes) || bytes.find('\0') != std::string::npos;
    encoding = is_western ? "Windows-1252" : guessed_encoding(bytes);
    if (encoding.empty())
      reject(first_fault, "the text is not UTF-8, and its encoding cannot be told; save it as UTF-8");
    file.notes.push_back(
        fmt::format("{}: not UTF-8, so read as {}; if names look wrong, save it as UTF-8", first_fault, encoding));
  }
  converted = to_utf8(bytes, encoding);
  if (!converted.whole) reject(first_fault, "the text is not UTF-8 or {}; save it as UTF-8", encoding);
  return std::move(converted.text);
}

}  // namespace

std::string read_bytes(const std::filesystem::path& path) {
  const auto cause = [] { return std::generic_category().message(errno); };
  const std::unique_ptr<std::FILE, int (*)(std::FILE*)> file(std::fopen(path.c_str(), "rb"), &std::fclose);
  if (!file) reject(path.string(), "cannot be read: {}", cause());
  std::string bytes;
  std::array<char, 1U << 16U> block{};
  for (std::size_t count = block.size(); count == block.size();) {
    count = std::fread(block.data(), 1, block.size(), file.get());
    if (bytes.size() + count > kMostInputBytes)
      reject(path.string(), "larger than the limit of {} MB", kMostInputBytes >> 20U);
    bytes.append(block.data(), count);
  }
  if (std::ferror(file.get()) != 0) reject(path.string(), "cannot be read: {}", cause());
  return bytes;
}

TextFile decode_text(std::string bytes, std::string name) {
  bytes = unpack(std::move(bytes), name);
  refuse_foreign_kinds(bytes, name);
  TextFile file{.name = std::move(name)};
  const bool plain = std::ranges::all_of(bytes, [](unsigned char letter) { return letter > 0 && letter < 0x80; });
  file.text = plain ? std::move(bytes) : decode(bytes, file);
  if (!plain) {
    if (file.text.find('\0') != std::string::npos) reject(file.name, "this is not a text file");
    for (const auto* invisible : {"\uFEFF", "\u200B"}) file.text = replace_all(std::move(file.text), invisible, "");
    for (const auto* space : {"\u00A0", "\u202F", "\u2007"}) file.text = replace_all(std::move(file.text), space, " ");
  }
  if (file.text.ends_with('\x1A')) file.text.pop_back();  // the end mark of DOS
  file.text = replace_all(std::move(file.text), "\r\n", "\n");
  std::ranges::replace(file.text, '\r', '\n');
  return file;
}

}  // namespace quesat::formats
