#pragma once

#include "io/checkpoint.hpp"
#include "io/output.hpp"
#include "settings/settings.hpp"
#include "solver/solver.hpp"

namespace mdflux {

/// Decides when a run's frames, rows of history and checkpoints are due, and writes them.
class Recorder {
 public:
  /// On a restart this also loads the checkpoint into the solver, and finds the files to continue. `exact` may be
  /// null. `with_files` is true for the last of the settings' cases, which alone has an output and a history.
  Recorder(const Settings& settings, Solver& solver, const ExactSolution* exact, bool with_files);

  /// The next time on which a step must land.
  [[nodiscard]] double next_time() const { return frame_time(next_frame_); }

  /// Makes the files hold what they held at the checkpoint, if there is one, and starts the history.
  void start();

  /// Adds a step to the maps and the means, and writes the row that is due after it.
  void record_step();

  /// Writes the frame and the checkpoint that are due, at the start and after each step.
  void record();

  /// Writes the checkpoint, and the present solution if it is not a frame already, ends the output, and writes the
  /// raster.
  void finish();

  void write_checkpoint();

 private:
  [[nodiscard]] double frame_time(std::int64_t frame) const;
  [[nodiscard]] SavedSums saved_sums() const;
  void start_means();
  void resume_output();
  void resume_history();
  std::int64_t write_frame();

  const Settings& settings_;
  Discretization& system_;
  SolutionView solution_;
  Progress& progress_;
  Sampler sampler_;
  std::unique_ptr<Maps> maps_;
  std::optional<TimeMeans> means_;
  std::optional<Output> output_;
  std::optional<History> history_;
  std::int64_t next_frame_ = 0;
  std::int64_t checkpointed_step_ = -1;
  bool started_ = false;
  bool resumed_ = false;   // Whether the output goes on from the frames of an earlier run.
  bool frame_due_ = true;  // A new file starts with the present solution, whatever its time.
  petsc::Event event_{"MDWriteFiles"};
};

}  // namespace mdflux
