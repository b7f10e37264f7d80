#pragma once

#include <string>
#include <string_view>

namespace quesat::formats {

/// Throws an InputError that says what the file is and what to do, if it is of a known kind that is not read.
void refuse_foreign_kinds(std::string_view bytes, const std::string& name);

}  // namespace quesat::formats
