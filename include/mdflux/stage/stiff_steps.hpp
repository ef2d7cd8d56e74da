#pragma once

#include "mdflux/equations/along.hpp"
#include "mdflux/stage/sweep.hpp"

namespace mdflux {

/// The Δt that an equation's stiff source gets in a line's cells. It is the stage's, times any factor of the cell.
class StiffSteps {
 public:
  StiffSteps(const Sweep& sweep, const Cell& line)
      : dt_(sweep.task().dt),
        factors_(sweep.task().stiff_factors ? sweep.at(sweep.task().stiff_factors, line)[0] : nullptr) {}

  template <class Eq>
  [[nodiscard]] auto at(Index i) const {
    if constexpr (Along<Eq>::takes_stiff_factors) {
      return factors_ != nullptr ? dt_ * Pack::load(factors_ + i) : Pack(dt_);
    } else {
      return dt_;
    }
  }

 private:
  double dt_;
  const double* factors_;
};

}  // namespace mdflux
