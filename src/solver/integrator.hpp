#pragma once

#include <petscts.h>

#include "solver/stage_runner.hpp"

namespace mdflux {

/// The PETSc TS that steps a Discretization: our type mdrk, or one of PETSc's own on our residual.
class Integrator {
 public:
  Integrator(Discretization& system, StageRunner& runner);

  /// Leaves a trial result with the runner.
  void try_step(const Progress& from, double dt);

  /// Shows the accepted solution to -ts_monitor and its relatives.
  void monitor(const Progress& progress, double dt);

  /// Answers -ts_view and -ts_view_solution.
  void view();

 private:
  static PetscErrorCode residual(TS ts, PetscReal time, Vec state, Vec derivative, void* context);

  /// PETSc's integrators keep their own stages, and each passes through here.
  [[nodiscard]] Block workspace() const { return system_.arrays()[runner_.result()]; }
  void pack(const Block& field, Vec vec) const;
  void unpack(Vec vec, const Block& field) const;

  Discretization& system_;
  StageRunner& runner_;
  bool petsc_steps_;
  /// The vector holds the cells one after another. It is empty if nothing reads it.
  bool has_cells_;
  petsc::Handle<Vec, VecDestroy> vec_;
  petsc::Handle<TS, TSDestroy> ts_;
};

}  // namespace mdflux
