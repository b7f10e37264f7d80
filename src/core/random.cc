#include "core/random.h"

#include <boost/random/binomial_distribution.hpp>
#include <boost/random/uniform_01.hpp>
#include <boost/random/uniform_int_distribution.hpp>

namespace quesat {

std::uint64_t stable_hash(std::string_view text) {
  std::uint64_t hash = 0xcbf29ce484222325U;  // FNV-1a
  for (const char letter : text) hash = (hash ^ static_cast<unsigned char>(letter)) * 0x100000001b3U;
  return hash;
}

RandomStream::RandomStream(std::uint64_t seed, std::string_view purpose, std::uint64_t item) : state_(seed) {
  state_ = (*this)() ^ stable_hash(purpose);
  state_ = (*this)() ^ item;
  state_ = (*this)();
}

double RandomStream::uniform() { return boost::random::uniform_01<double>()(*this); }

std::int64_t RandomStream::index(std::int64_t count) {
  return boost::random::uniform_int_distribution<std::int64_t>(0, count - 1)(*this);
}

std::int64_t RandomStream::binomial(std::int64_t trials, double success) {
  if (trials <= 0 || success <= 0) return 0;
  if (success >= 1) return trials;
  if (trials <= 4) {
    std::int64_t successes = 0;
    for (std::int64_t trial = 0; trial < trials; ++trial) successes += uniform() < success ? 1 : 0;
    return successes;
  }
  return boost::random::binomial_distribution<std::int64_t>(trials, success)(*this);
}

}  // namespace quesat
