#pragma once

#include <fmt/core.h>

#include <string>
#include <string_view>
#include <utility>

#include "quesat/error.h"

namespace quesat {

/// Throws an InputError that reads "place: cause".
template <typename... Args>
[[noreturn]] void reject(std::string_view place, fmt::format_string<Args...> cause, Args&&... args) {
  const std::string text = fmt::format(cause, std::forward<Args>(args)...);
  throw InputError(place.empty() ? text : fmt::format("{}: {}", place, text));
}

}  // namespace quesat
