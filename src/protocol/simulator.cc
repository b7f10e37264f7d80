#include "protocol/simulator.h"

#include <algorithm>

#include "quesat/error.h"

namespace quesat::protocol {

void Simulator::adopt(Routine routine) {
  for (std::size_t buffer = 0; buffer < buffers_.size(); ++buffer) {
    if (buffers_[buffer] > 0) idle_[routine_.buffer_ends[buffer]] += buffers_[buffer];
  }
  for (const auto& [kind, count] : std::exchange(unassigned_, {})) idle_[routine_.kinds[kind].ends] += count;
  routine_ = std::move(routine);
  buffers_.assign(routine_.buffer_ends.size(), 0);
  std::erase_if(idle_, [&](const auto& held) {
    const int kind = routine_.find_kind(held.first);
    if (kind >= 0) unassigned_.emplace_back(kind, held.second);
    return kind >= 0;
  });
}

const std::vector<std::int64_t>& Simulator::step() {
  constexpr std::int64_t kMostCounted = std::int64_t{1} << 61;
  std::ranges::fill(delivered_, 0);
  for (const Routine::Source& source : routine_.sources) {
    const std::int64_t count = source.ebits.draw(random_);
    if (count == 0) continue;
    ledger_.generated += count;
    stored_ += count;
    unassigned_.emplace_back(source.kind, count);
    if (ledger_.generated > kMostCounted) throw InputError("the run makes more ebits than can be counted; shorten it");
  }
  while (!unassigned_.empty()) {
    const auto [kind, count] = unassigned_.back();
    unassigned_.pop_back();
    assign(kind, count);
  }
  return delivered_;
}

void Simulator::assign(int kind, std::int64_t count) {
  for (const Routine::Use& use : routine_.kinds[kind].uses) {
    const std::int64_t taken = random_.binomial(count, use.share_of_rest);
    if (taken == 0) continue;
    if (use.buffer < 0) {
      delivered_[use.demand] += taken;
      ledger_.delivered += taken;
      stored_ -= taken;
    } else {
      buffers_[use.buffer] += taken;
      fire(use.buffer / 2);
    }
    if ((count -= taken) == 0) return;
  }
}

void Simulator::fire(int swapper) {
  std::int64_t& left = buffers_[2 * static_cast<std::size_t>(swapper)];
  std::int64_t& right = buffers_[2 * static_cast<std::size_t>(swapper) + 1];
  const std::int64_t attempts = std::min(left, right);
  const std::int64_t made = random_.binomial(attempts, routine_.swappers[swapper].success);
  left -= attempts;
  right -= attempts;
  ledger_.used_in_swaps += 2 * attempts;
  ledger_.made_by_swaps += made;
  stored_ += made - 2 * attempts;
  if (made > 0) unassigned_.emplace_back(routine_.swappers[swapper].product, made);
}

Ledger Simulator::ledger() const {
  Ledger ledger = ledger_;
  for (const std::int64_t count : buffers_) ledger.stored += count;
  for (const auto& [ends, count] : idle_) ledger.stored += count;
  for (const auto& [kind, count] : unassigned_) ledger.stored += count;
  return ledger;
}

}  // namespace quesat::protocol
