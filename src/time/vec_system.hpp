#pragma once

#include <petscvec.h>

#include "support/petsc.hpp"
#include "time/plan.hpp"

namespace mdflux {

/// An ODE on PETSc vectors.
class VecSystem final : public System {
 public:
  /// Writes derivative number `order` of the solution through (t, u).
  using Derivative = std::function<void(int order, double t, Vec u, Vec derivative)>;

  VecSystem(Vec like, const Plan& plan, Derivative derivative);

  /// Array 0 is the caller's.
  void start_from(Vec solution) { solution_ = solution; }
  [[nodiscard]] Vec array(int number) const { return number == 0 ? solution_ : arrays_[number - 1]; }

  void run(const Stage& stage, double time, double dt) override;

 private:
  using OwnedVec = petsc::Handle<Vec, VecDestroy>;

  void add(const SlopeSum& slope, int derivatives, double dt, double factor, Vec sum) const;

  Derivative derivative_;
  Vec solution_ = nullptr;
  std::vector<OwnedVec> arrays_;
  std::vector<OwnedVec> derivatives_;
  OwnedVec next_;
};

}  // namespace mdflux
