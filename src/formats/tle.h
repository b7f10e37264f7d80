#pragma once

#include <cstdint>
#include <optional>
#include <string_view>

#include "formats/catalogue.h"

namespace quesat {

/// Digits, or the Alpha-5 form in which "A0000" is 100000.
std::optional<std::int64_t> parse_catalogue_number(std::string_view text);

bool looks_like_tle(const TextFile& file);
Catalogue read_tle(const TextFile& file, bool ignore_checksums);

}  // namespace quesat
