#pragma once

#include "app/settings.hpp"
#include "io/output.hpp"
#include "solver/solver.hpp"

namespace mdflux {

/// Decides when a run's frames and checkpoints are due, and writes them.
class Recorder {
 public:
  /// On a restart this also loads the checkpoint into the solver, and finds the output to continue.
  Recorder(const Settings& settings, Solver& solver, const Problem& problem, bool with_output);

  /// The next time on which a step must land.
  [[nodiscard]] double next_time() const;

  /// Writes what is due, at the start and after each step.
  void record();

  /// Writes the checkpoint, and the present solution if it is not a frame already.
  void finish();

  void write_checkpoint();

 private:
  [[nodiscard]] double frame_time(std::int64_t frame) const;
  void resume_output();
  std::int64_t write_frame();

  const Settings& settings_;
  Solver& solver_;
  Progress& progress_;
  std::optional<Output> output_;
  std::int64_t next_frame_ = 0;
  std::int64_t checkpointed_step_ = -1;
  bool resumed_ = false;
  bool frame_due_ = true;  // A new file starts with the present solution, whatever its time.
  petsc::Event event_{"MDWriteFiles"};
};

}  // namespace mdflux
