#pragma once

#include <sstream>
#include <stdexcept>
#include <string>

namespace mdflux {

/// The program's exit status.
enum class Status { ok = 0, bad_input = 2, solution_failed = 3, file_error = 4 };

/// A failure that the user is told of in one message. It must be thrown on every rank alike; see `together`.
class Error : public std::runtime_error {
 public:
  Error(Status status, const std::string& message) : std::runtime_error(message), status_(status) {}
  [[nodiscard]] Status status() const { return status_; }

 private:
  Status status_;
};

template <class... Parts>
std::string concat(const Parts&... parts) {
  std::ostringstream text;
  (text << ... << parts);
  return text.str();
}

template <class... Parts>
[[noreturn]] void refuse(const Parts&... parts) {
  throw Error(Status::bad_input, concat(parts...));
}

template <class... Parts>
[[noreturn]] void fail_on_file(const Parts&... parts) {
  throw Error(Status::file_error, concat(parts...));
}

/// What a table throws for a point beyond its range by more than rounding.
///
/// A table cannot tell a place from a time, so it makes no exception for ghost cells. Whoever evaluates a formula
/// in a ghost catches this and tries again with the place clamped into the domain. A table that covers the domain
/// then gives its edge value, and one that does not, or a time series that has ended, throws again. Throwing takes
/// microseconds, so a caller in the time step should remember which ghosts need the clamp.
class OutsideTable : public Error {
 public:
  explicit OutsideTable(const std::string& message) : Error(Status::bad_input, message) {}
};

}  // namespace mdflux
