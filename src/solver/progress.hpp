#pragma once

#include <cstdint>

#include "diagnostics/norms.hpp"
#include "solver/budget.hpp"
#include "support/world.hpp"

namespace mdflux {

/// A source or a side with formulas can take a solution far from its initial data. Such a run is "driven", and its
/// thresholds and its step follow the solution by these numbers, which are the same on all ranks.
struct Guards {
  Scales measured;
  double speed_when_measured = 0.0;
  double source_rate = 0.0;
  double longest_step = Scales::infinity;  ///< For a solution that is all but at rest.
};

/// What a central flux has found, which sets its step.
struct Sensing {
  double crossing_rate = 0.0;    ///< In the solution, as in a StageReport.
  std::int64_t short_until = 0;  ///< Steps are those for shocks until there have been this many.
  std::int64_t steps_with_shocks = 0;
};

/// What diffusion does to the step.
struct Diffusing {
  double diffusivity = 0.0;        ///< The largest in the last step.
  std::int64_t limited_steps = 0;  ///< How many it has cut to less than half of what the waves allow.
};

/// All that a run knows besides its settings and its solution. A checkpoint stores it.
struct Progress {
  double time = 0.0;
  double time_error = 0.0;  ///< What rounding has dropped from the sum of the steps.
  PerAxis speed{};          ///< Of the fastest wave in the solution.
  std::int64_t steps = 0;
  std::int64_t rejected_steps = 0;
  std::int64_t frames = 0;  ///< Scheduled frames in the output file.
  double last_frame_time = -1.0;
  std::int64_t last_frame_checksum = 0;
  Totals initial;
  std::optional<Guards> guards;  ///< Of a driven run.
  Sensing sensing;
  Diffusing diffusing;

  // A checkpoint of release 1 or 2 has no budget, so that starts at its time, with what had entered until then.
  double budget_start = 0.0;
  Point entered_before{};

  // What restarts with a change leave behind.
  Point regridded{};  ///< How much other grids have added to each total. The budget's source has it too.
  std::vector<double> passenger_bounds;  ///< Minus the least, and the greatest, that each has had at a change.

  // Each rank holds a share of these two.
  std::int64_t limited = 0;
  Budget budget;
};

/// A copy in which every rank has the sums of the shares.
inline Progress summed_over_ranks(Progress progress) {
  progress.limited = static_cast<std::int64_t>(world::sum(progress.limited));
  world::take_sum(progress.budget.sums());
  return progress;
}

}  // namespace mdflux
