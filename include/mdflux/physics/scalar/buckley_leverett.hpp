#pragma once

#include "mdflux/equations/setup.hpp"

namespace mdflux {

/// Two-phase flow in a porous medium:  q_t + f(q)_x = 0,  f = q² / (q² + M (1 − q)²).  The flux is not convex, and
/// is the same along every axis.
template <int D>
struct BuckleyLeverett {
  static constexpr auto name = "buckley_leverett";
  static constexpr int dimensions = D;
  static constexpr std::array conserved_names{"q"};
  double m = 1.0 / 3.0;

  auto parameters() { return std::array{Parameter{"m", &m, "the viscosity ratio M", 0.0}}; }

  template <class Real>
  Real mobility(const Real& q) const {
    return q * q + m * (1.0 - q) * (1.0 - q);
  }

  template <class Real>
  State<Real, 1> flux(const State<Real, 1>& q) const {
    return {q[0] * q[0] / mobility(q[0])};
  }

  template <class Real>
  State<Real, 1> wave_speeds(const State<Real, 1>& q) const {
    return {2.0 * m * q[0] * (1.0 - q[0]) / (mobility(q[0]) * mobility(q[0]))};
  }

  template <class Real>
  Real max_speed(const State<Real, 1>& q) const {
    return abs(wave_speeds(q)[0]);
  }
};

}  // namespace mdflux
