#pragma once

#include "mdflux/equations/equation.hpp"

namespace mdflux {

/// Linear advection:  q_t + (a q)_x = 0.
struct Advection {
  static constexpr auto name = "advection";
  static constexpr std::array conserved_names{"q"};
  double speed = 1.0;

  auto parameters() { return std::array{Parameter{"speed", &speed, "the speed a in q_t + a q_x = 0"}}; }

  template <class Real>
  State<Real, 1> flux(const State<Real, 1>& q) const {
    return {speed * q[0]};
  }

  template <class Real>
  State<Real, 1> wave_speeds(const State<Real, 1>& /*q*/) const {
    return {speed};
  }

  template <class Real>
  Real max_speed(const State<Real, 1>& /*q*/) const {
    return abs(speed);
  }
};

}  // namespace mdflux
