#pragma once

#include <stdexcept>

namespace quesat {

/// A file, setting or instance that cannot be used. The message names the place and the cause.
class InputError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// A solver gave up on valid input. No partial answer is returned.
class SolverError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// The work was stopped on request. Nothing was written.
class Stopped : public std::runtime_error {
 public:
  Stopped() : std::runtime_error("stopped on request") {}
};

}  // namespace quesat
