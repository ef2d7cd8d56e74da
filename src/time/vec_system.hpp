#pragma once

#include <petscts.h>

#include <span>

#include "support/petsc.hpp"
#include "time/plan.hpp"

namespace mdflux {

/// An ODE on PETSc vectors, and the step that it last took.
class VecSystem {
 public:
  /// Writes derivative number `order` of the solution through (t, u).
  using Derivative = std::function<void(int order, double t, Vec u, Vec derivative)>;

  VecSystem(Vec like, Plan plan, Derivative derivative);

  /// Steps from `start`, which is left as it is, and calls the stage hooks of `ts`. Returns the new solution. If
  /// `adapt` is not null it checks each stage. When it rejects one, it shortens the TS's step, and this returns
  /// null.
  Vec step(TS ts, Vec start, double time, double dt, TSAdapt adapt);

  /// The last step's value at each stage that takes derivatives.
  [[nodiscard]] std::span<Vec> stage_values() { return stage_values_; }

 private:
  using OwnedVec = petsc::Handle<Vec, VecDestroy>;

  [[nodiscard]] Vec array(int number) const { return number == 0 ? start_ : arrays_[number - 1]; }
  void combine(const Stage& stage, double dt);
  void set_next(const SlopeSum& slope, int derivatives, double dt, double factor);

  Plan plan_;
  Derivative derivative_;
  Vec start_ = nullptr;
  std::vector<OwnedVec> arrays_;
  std::vector<OwnedVec> derivatives_;
  std::vector<OwnedVec> owned_stage_values_;
  std::vector<Vec> stage_values_;  // The same, as the plain array that PETSc's hooks take.
  OwnedVec next_;
};

}  // namespace mdflux
