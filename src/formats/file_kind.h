#pragma once

#include "core/names.h"
#include "formats/text_file.h"

namespace quesat {

enum class FileKind { scenario, catalogue, stations, fibre, demand, links, provisioning, distribution };
inline constexpr EnumNames<FileKind, 8> kFileKindNames{
    {"scenario", "catalogue", "stations", "fibre", "demand", "links", "provisioning", "distribution"}};

/// What a file holds, judged by its content. Throws an InputError if it is like nothing known.
FileKind detect_kind(const TextFile& file);

}  // namespace quesat
