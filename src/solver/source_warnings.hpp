#pragma once

#include "solver/discretization.hpp"
#include "solver/progress.hpp"

namespace mdflux {

/// Warns, once for each cause, of a source that the scheme cannot follow.
class SourceWarnings {
 public:
  /// `dt` is a usual step's length, which the last step's is not. All ranks must call this together.
  void after_step(Discretization& system, const Progress& progress, double dt, bool is_last);

 private:
  void check_chatter(Discretization& system, double time, double dt, bool is_last);

  bool warned_of_thinness_ = false;
  bool warned_of_chatter_ = false;
  bool chattered_before_ = false;
};

}  // namespace mdflux
