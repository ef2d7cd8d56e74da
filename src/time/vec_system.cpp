#include "time/vec_system.hpp"

#include <algorithm>

namespace mdflux {

using petsc::check;

VecSystem::VecSystem(Vec like, const Plan& plan, Derivative derivative)
    : derivative_(std::move(derivative)), arrays_(plan.arrays - 1) {
  for (const Stage& stage : plan.stages) {
    derivatives_.resize(std::max<std::size_t>(derivatives_.size(), stage.derivatives));
  }
  for (OwnedVec& vec : arrays_) check(VecDuplicate(like, vec.out()));
  for (OwnedVec& vec : derivatives_) check(VecDuplicate(like, vec.out()));
  check(VecDuplicate(like, next_.out()));
}

void VecSystem::run(const Stage& stage, double time, double dt) {
  for (int m = 0; m < stage.derivatives; ++m) derivative_(m + 1, time, array(stage.input), derivatives_[m]);
  check(VecZeroEntries(next_));
  add(stage.slope, stage.derivatives, dt, dt, next_);
  for (const auto& [weight, from] : stage.base) check(VecAXPY(next_, weight, array(from)));
  std::swap(next_, arrays_[stage.output - 1]);

  for (const auto& [sum, to] : stage.shares) {
    check(VecZeroEntries(next_));
    add(sum, stage.derivatives, dt, 1.0, next_);
    std::swap(next_, arrays_[to - 1]);
  }
}

void VecSystem::add(const SlopeSum& slope, int derivatives, double dt, double factor, Vec sum) const {
  if (slope.carried) check(VecAXPY(sum, factor, array(*slope.carried)));
  for (int m = 0; m < derivatives; ++m, factor *= dt) {
    check(VecAXPY(sum, factor * slope.weights[m], derivatives_[m]));
  }
}

}  // namespace mdflux
