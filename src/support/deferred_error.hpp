#pragma once

#include <optional>

#include "support/world.hpp"

namespace mdflux {

/// Catches the first Error of some work, and keeps it until the caller is ready to throw it.
class DeferredError {
 public:
  /// Runs `work`, unless an earlier attempt has failed.
  template <class Work>
  void attempt(Work work) {
    try {
      if (!error_) work();
    } catch (const Error& error) {
      error_ = error;
    }
  }

  /// Runs it in any case, since other ranks may wait for its messages.
  template <class Work>
  void attempt_anyway(Work work) {
    DeferredError own;
    own.attempt(work);
    if (!error_) error_ = own.error_;
  }

  [[nodiscard]] bool has_failed() const { return error_.has_value(); }

  void rethrow() const {
    if (error_) throw Error(*error_);
  }

  /// All ranks call this, and all throw if any has an error.
  void rethrow_together() const {
    world::together([this] { rethrow(); });
  }

 private:
  std::optional<Error> error_;
};

}  // namespace mdflux
