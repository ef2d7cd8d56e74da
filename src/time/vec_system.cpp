#include "time/vec_system.hpp"

#include <algorithm>

namespace mdflux {

using petsc::check;

VecSystem::VecSystem(Vec like, Plan plan, Derivative derivative)
    : plan_(std::move(plan)),
      derivative_(std::move(derivative)),
      arrays_(plan_.arrays - 1),
      derivatives_(std::ranges::max(plan_.stages, {}, &Stage::derivatives).derivatives),
      owned_stage_values_(plan_.evaluations()) {
  for (auto* vecs : {&arrays_, &derivatives_, &owned_stage_values_}) {
    for (OwnedVec& vec : *vecs) check(VecDuplicate(like, vec.out()));
  }
  check(VecDuplicate(like, next_.out()));
  stage_values_.assign(owned_stage_values_.begin(), owned_stage_values_.end());
}

Vec VecSystem::step(TS ts, Vec start, double time, double dt, TSAdapt adapt) {
  start_ = start;
  int index = 0;
  for (const Stage& stage : plan_.stages) {
    if (stage.derivatives > 0) {
      // A hook gets a copy, so that a change reaches later stages only through the derivatives, as in a tableau.
      const double t = time + stage.time * dt;
      Vec value = stage_values_[index];
      check(TSPreStage(ts, t));
      check(VecCopy(array(stage.input), value));
      check(TSPostStage(ts, t, index++, stage_values_.data()));
      PetscBool valid = PETSC_TRUE;
      if (adapt != nullptr) check(TSAdaptCheckStage(adapt, ts, t, value, &valid));
      if (valid != PETSC_TRUE) return nullptr;
      for (int m = 0; m < stage.derivatives; ++m) derivative_(m + 1, t, value, derivatives_[m]);
    }
    combine(stage, dt);
  }
  return array(plan_.result());
}

void VecSystem::combine(const Stage& stage, double dt) {
  set_next(stage.slope, stage.derivatives, dt, dt);
  for (const auto& [weight, from] : stage.base) check(VecAXPY(next_, weight, array(from)));
  std::swap(next_, arrays_[stage.output - 1]);

  for (const auto& [sum, to] : stage.shares) {
    set_next(sum, stage.derivatives, dt, 1.0);
    std::swap(next_, arrays_[to - 1]);
  }
}

void VecSystem::set_next(const SlopeSum& slope, int derivatives, double dt, double factor) {
  check(VecZeroEntries(next_));
  if (slope.carried) check(VecAXPY(next_, factor, array(*slope.carried)));
  for (int m = 0; m < derivatives; ++m, factor *= dt) {
    check(VecAXPY(next_, factor * slope.weights[m], derivatives_[m]));
  }
}

}  // namespace mdflux
