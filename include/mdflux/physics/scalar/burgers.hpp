#pragma once

#include "mdflux/equations/setup.hpp"

namespace mdflux {

/// Burgers' equation:  q_t + (q²/2)_x = (ν q_x)_x,  with the same flux along every axis.
template <int D>
struct Burgers {
  static constexpr auto name = "burgers";
  static constexpr int dimensions = D;
  static constexpr std::array conserved_names{"q"};
  static constexpr std::array wall_signs{-1.0};
  static constexpr std::array diffusivities{Coefficient{"viscosity", "nu in the term div(nu grad q)"}};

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

  template <class Real>
  State<Real, 1> diffusive_flux(const State<Real, 1>& /*q*/, const std::array<State<Real, 1>, D>& gradient,
                                const State<Real, 1>& nu) const {
    return {nu[0] * gradient[0][0]};
  }

  template <class Real>
  Real max_diffusivity(const State<Real, 1>& /*q*/, const State<Real, 1>& nu) const {
    return nu[0];
  }
};

}  // namespace mdflux
