#pragma once

#include <algorithm>

#include "quesat/provisioning.h"

namespace quesat {

constexpr int length(SlotSpan span) { return std::max(0, span.end - span.start); }
constexpr SlotSpan intersection(SlotSpan a, SlotSpan b) { return {std::max(a.start, b.start), std::min(a.end, b.end)}; }
constexpr bool overlap(SlotSpan a, SlotSpan b) { return a.start < b.end && b.start < a.end; }
constexpr bool contains(SlotSpan span, int slot) { return span.start <= slot && slot < span.end; }

}  // namespace quesat
