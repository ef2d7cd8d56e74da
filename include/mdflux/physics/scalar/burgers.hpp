#pragma once

#include "mdflux/equations/setup.hpp"

namespace mdflux {

/// Burgers' equation:  q_t + (q²/2)_x = 0,  with the same flux along every axis.
template <int D>
struct Burgers {
  static constexpr auto name = "burgers";
  static constexpr int dimensions = D;
  static constexpr std::array conserved_names{"q"};
  static constexpr std::array wall_signs{-1.0};

  template <class Real>
  State<Real, 1> flux(const State<Real, 1>& q) const {
    return {0.5 * q[0] * q[0]};
  }

  template <class Real>
  State<Real, 1> wave_speeds(const State<Real, 1>& q) const {
    return q;
  }

  template <class Real>
  Real max_speed(const State<Real, 1>& q) const {
    return abs(q[0]);
  }
};

}  // namespace mdflux
