#pragma once

#include "mdflux/equations/setup.hpp"

namespace mdflux {

/// Linear advection:  q_t + ∇·(𝐚 q) = ∇·(ν∇q).
template <int D>
struct Advection {
  static constexpr auto name = "advection";
  static constexpr int dimensions = D;
  static constexpr std::array conserved_names{"q"};
  static constexpr std::array diffusivities{Coefficient{"diffusivity", "nu in the term div(nu grad q)"}};
  std::array<double, D> speed{1.0};

  auto parameters() {
    return std::array{Parameter{.name = "speed",
                                .value = speed.data(),
                                .help = "the velocity; a component that is not given is zero",
                                .per_axis = true}};
  }

  template <class Real>
  State<Real, 1> flux(const State<Real, 1>& q, int axis) const {
    return {speed[axis] * q[0]};
  }

  template <class Real>
  State<Real, 1> wave_speeds(const State<Real, 1>& /*q*/, int axis) const {
    return {speed[axis]};
  }

  template <class Real>
  Real max_speed(const State<Real, 1>& /*q*/, int axis) const {
    return abs(speed[axis]);
  }

  template <class Real>
  State<Real, 1> diffusive_flux(const State<Real, 1>& /*q*/, const std::array<State<Real, 1>, D>& gradient,
                                const State<Real, 1>& nu, int axis) const {
    return {nu[0] * gradient[axis][0]};
  }

  template <class Real>
  Real max_diffusivity(const State<Real, 1>& /*q*/, const State<Real, 1>& nu) const {
    return nu[0];
  }
};

}  // namespace mdflux
