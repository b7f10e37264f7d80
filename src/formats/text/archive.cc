#include "formats/text/archive.h"

#include <minizip/unzip.h>
#include <zlib.h>

#include <algorithm>
#include <array>
#include <cstring>
#include <functional>
#include <memory>
#include <vector>

#include "core/fail.h"
#include "core/text.h"

namespace quesat::formats {
namespace {

using Block = std::array<char, 1U << 16U>;
using BlockSink = std::function<void(std::string_view)>;

[[noreturn]] void refuse_size(const std::string& name) {
  reject(name, "it unpacks to more than the limit of {} MB", kMostInputBytes >> 20U);
}

[[noreturn]] void refuse_damage(const std::string& name) {
  reject(name, "the archive is damaged, cut short, locked or packed in an unknown way; unpack it first");
}

/// Unpacks twice, the first time only to count, so that a file past the limit is never held in memory.
std::string gather(const std::function<void(const BlockSink&)>& stream, const std::string& name) {
  std::size_t size = 0;
  stream([&](std::string_view block) {
    size += block.size();
    if (size > kMostInputBytes) refuse_size(name);
  });
  std::string whole;
  whole.reserve(size);
  stream([&](std::string_view block) { whole += block; });
  return whole;
}

void stream_gzip(std::string& bytes, const std::string& name, const BlockSink& take) {
  constexpr int kGzipWindow = 16 + MAX_WBITS;
  z_stream stream{.next_in = reinterpret_cast<Bytef*>(bytes.data()), .avail_in = static_cast<uInt>(bytes.size())};
  if (inflateInit2(&stream, kGzipWindow) != Z_OK) throw std::bad_alloc();
  const std::unique_ptr<z_stream, int (*)(z_stream*)> closer(&stream, &inflateEnd);
  for (Block block{};;) {
    stream.next_out = reinterpret_cast<Bytef*>(block.data());
    stream.avail_out = block.size();
    const int status = inflate(&stream, Z_NO_FLUSH);
    if (status != Z_OK && status != Z_STREAM_END) refuse_damage(name);
    take({block.data(), block.size() - stream.avail_out});
    if (status != Z_STREAM_END) continue;
    // Files may be joined end to end, or padded with zeros.
    for (; stream.avail_in > 0 && *stream.next_in == 0; --stream.avail_in) ++stream.next_in;
    if (stream.avail_in == 0) return;
    inflateReset(&stream);
  }
}

/// Bytes that minizip reads as a file.
struct MemoryFile {
  std::string_view bytes;
  std::size_t at = 0;

  static MemoryFile& of(voidpf opaque) { return *static_cast<MemoryFile*>(opaque); }

  zlib_filefunc_def functions() {
    const auto read = [](voidpf self, voidpf, void* into, uLong most) -> uLong {
      const std::size_t count = of(self).bytes.copy(static_cast<char*>(into), most, of(self).at);
      of(self).at += count;
      return count;
    };
    const auto seek = [](voidpf self, voidpf, uLong offset, int origin) -> long {
      MemoryFile& file = of(self);
      const std::size_t base =
          origin == ZLIB_FILEFUNC_SEEK_SET ? 0 : (origin == ZLIB_FILEFUNC_SEEK_CUR ? file.at : file.bytes.size());
      if (offset > file.bytes.size() - base) return -1;
      file.at = base + offset;
      return 0;
    };
    const auto succeed = [](voidpf, voidpf) { return 0; };
    return {[](voidpf self, const char*, int) { return self; },
            read,
            nullptr,
            [](voidpf self, voidpf) { return static_cast<long>(of(self).at); },
            seek,
            succeed,
            succeed,
            this};
  }
};

/// What systems and people put in an archive beside its data.
bool is_packaging(const std::string& path) {
  const std::string file = lower_case(path.substr(path.rfind('/') + 1));
  const auto is_among = [](std::string_view word, std::string_view words) {
    return std::ranges::count(split_words(words), word) > 0;
  };
  const std::string stem = file.substr(0, file.find('.'));
  const std::string ending = file.substr(std::min(file.rfind('.'), file.size()));
  const std::string first_word = file.substr(0, file.find_first_of("._- "));
  // The DWD describes its data in files headed "Metadaten", and a KMZ has its icons.
  return file.empty() || file.starts_with('.') || path.starts_with("__MACOSX/") || file == "thumbs.db" ||
         is_among(stem, "readme license licence licenses licences copying") || first_word == "metadaten" ||
         (is_among(first_word, "readme license licence") && (ending.empty() || is_among(ending, ".md .pdf .html"))) ||
         (ending == ".txt" && (first_word == "readme" || path.find("LICEN") != std::string::npos)) ||
         is_among(ending, ".png .jpg .jpeg .gif");
}

void stream_zip(std::string_view bytes, const std::string& name, const BlockSink& take) {
  MemoryFile memory{bytes};
  zlib_filefunc_def functions = memory.functions();
  const std::unique_ptr<void, int (*)(unzFile)> zip(unzOpen2("", &functions), &unzClose);
  if (!zip) refuse_damage(name);
  std::vector<std::string> paths;
  unz64_file_pos position{};
  ZPOS64_T size = 0;
  uLong stated_check = 0;
  for (int status = unzGoToFirstFile(zip.get()); status == UNZ_OK; status = unzGoToNextFile(zip.get())) {
    unz_file_info64 entry{};
    std::array<char, 256> letters{};
    if (unzGetCurrentFileInfo64(zip.get(), &entry, letters.data(), letters.size() - 1, nullptr, 0, nullptr, 0) !=
        UNZ_OK)
      refuse_damage(name);
    const std::string path = letters.data();
    if (path == "[Content_Types].xml" || path == "mimetype")
      reject(name, "this is a spreadsheet workbook; save the sheet as CSV");
    if (is_packaging(path)) continue;
    paths.push_back(path);
    unzGetFilePos64(zip.get(), &position);
    size = entry.uncompressed_size;
    stated_check = entry.crc;
  }
  if (paths.size() != 1) {
    reject(name, "the archive holds {}{:.200}; unpack the one to read", count_of(std::ssize(paths), "file"),
           paths.empty() ? "" : " (" + printable(join(paths, ", ")) + ")");
  }
  // Minizip 1.1 loses the size of a Zip64 entry, and with it its own check of the data.
  constexpr ZPOS64_T kSizeUnknown = 0xFFFFFFFF;
  if (size > kMostInputBytes && size != kSizeUnknown) refuse_size(name);
  if (unzGoToFilePos64(zip.get(), &position) != UNZ_OK || unzOpenCurrentFile(zip.get()) != UNZ_OK) refuse_damage(name);
  Block block{};
  uLong check = 0;
  for (int count = 1; count > 0;) {
    count = unzReadCurrentFile(zip.get(), block.data(), block.size());
    if (count < 0) refuse_damage(name);
    check = crc32(check, reinterpret_cast<const Bytef*>(block.data()), count);
    take({block.data(), static_cast<std::size_t>(count)});
  }
  if (check != stated_check || unzCloseCurrentFile(zip.get()) != UNZ_OK) refuse_damage(name);
}

}  // namespace

std::string unpack(std::string bytes, const std::string& name) {
  if (bytes.starts_with("\x1F\x8B")) {
    bytes = gather([&](const BlockSink& take) { stream_gzip(bytes, name, take); }, name);
  } else if (bytes.starts_with("PK\x03\x04")) {
    bytes = gather([&](const BlockSink& take) { stream_zip(bytes, name, take); }, name);
  }
  constexpr std::size_t kTarMarkAt = 257;
  if (bytes.starts_with("\xD0\xCF\x11\xE0")) reject(name, "this is a spreadsheet workbook; save the sheet as CSV");
  const bool is_tar =
      bytes.size() > kTarMarkAt && bytes[kTarMarkAt - 1] == 0 && bytes.compare(kTarMarkAt, 5, "ustar") == 0;
  const auto begins = [&](const char* mark) { return bytes.starts_with(mark); };
  if (is_tar || std::ranges::any_of(std::array{"\x1F\x8B", "PK\x03\x04", "BZh91AY",
                                               "\xFD"
                                               "7zXZ",
                                               "7z\xBC\xAF"},
                                    begins))
    reject(name, "only a single file in a .gz or a .zip is read; unpack this archive first");
  return bytes;
}

}  // namespace quesat::formats
