#pragma once

#include "mdflux/equations/equation.hpp"

namespace mdflux {

/// An ideal gas:  ρ_t + (ρu)_x = 0,  (ρu)_t + (ρu² + p)_x = 0,  E_t + (u(E + p))_x = 0,  E = p/(γ − 1) + ρu²/2.
struct Euler {
  static constexpr auto name = "euler";
  static constexpr std::array conserved_names{"rho", "rho_u", "E"};
  static constexpr std::array primitive_names{"rho", "u", "p"};
  static constexpr std::array positive_names{"density", "pressure"};
  static constexpr std::array wall_signs{1.0, -1.0, 1.0};
  static constexpr bool energy_bounds_speed = true;
  double gamma = 1.4;

  auto parameters() { return std::array{Parameter{"gamma", &gamma, "the ratio of specific heats", 1.0}}; }

  template <class Real>
  Real pressure(const State<Real, 3>& q, const Real& u) const {
    return (gamma - 1.0) * (q[2] - 0.5 * q[1] * u);
  }

  template <class Real>
  State<Real, 3> flux(const State<Real, 3>& q) const {
    const auto& [rho, rho_u, energy] = q;
    const Real u = rho_u / rho;
    const Real p = pressure(q, u);
    return {rho_u, rho_u * u + p, u * (energy + p)};
  }

  /// The velocity, and the square of the speed of sound.
  template <class Real>
  State<Real, 2> acoustics(const State<Real, 3>& q) const {
    const Real volume = 1.0 / q[0];
    const Real u = q[1] * volume;
    return {u, gamma * pressure(q, u) * volume};
  }

  template <class Real>
  State<Real, 3> wave_speeds(const State<Real, 3>& q) const {
    const auto [u, c2] = acoustics(q);
    return {u - sqrt(c2), u, u + sqrt(c2)};
  }

  template <class Real>
  Real max_speed(const State<Real, 3>& q) const {
    const auto [u, c2] = acoustics(q);
    return abs(u) + sqrt(c2);
  }

  /// The right eigenvectors are (1, u ∓ c, H ∓ uc) and (1, u, u²/2). The two sound waves are formed as a sum
  /// and a difference, which is cheaper than a matrix and rounds alike for a flow and its mirror image.
  template <class Real>
  struct Waves {
    Real u, kinetic, c, heat, per_c, per_heat;  // u²/2, c²/(γ − 1); the last two are half the inverses.

    [[nodiscard]] State<Real, 3> to_waves(const State<Real, 3>& q) const {
      const Real sound = per_heat * (q[2] - u * q[1] + kinetic * q[0]);
      const Real drift = q[1] - u * q[0];
      return {sound - per_c * drift, q[0] - 2.0 * sound, sound + per_c * drift};
    }
    [[nodiscard]] State<Real, 3> from_waves(const State<Real, 3>& w) const {
      const Real sound = w[0] + w[2];
      const Real drift = c * (w[2] - w[0]);
      const Real rho = sound + w[1];
      return {rho, u * rho + drift, kinetic * rho + heat * sound + u * drift};
    }
  };

  template <class Real>
  Waves<Real> eigenvectors(const State<Real, 3>& q) const {
    const auto [u, c2] = acoustics(q);
    const Real c = sqrt(c2);
    const Real per_c2 = 0.5 / c2;
    return {u, 0.5 * u * u, c, (1.0 / (gamma - 1.0)) * c2, c * per_c2, (gamma - 1.0) * per_c2};
  }

  /// A state of unit density with Roe's velocity and enthalpy.
  template <class Real>
  State<Real, 3> roe_average(const State<Real, 3>& left, const State<Real, 3>& right) const {
    const auto weighted = [this](const State<Real, 3>& q) {
      const Real volume = 1.0 / q[0];
      const Real u = q[1] * volume;
      return sqrt(q[0]) * State<Real, 3>{1.0, u, (q[2] + pressure(q, u)) * volume};
    };
    const auto sum = weighted(left) + weighted(right);
    const auto [one, u, enthalpy] = (1.0 / sum[0]) * sum;
    return {1.0, u, (enthalpy + 0.5 * (gamma - 1.0) * u * u) * (1.0 / gamma)};
  }

  /// The second has the sign of the pressure, and costs no division.
  template <class Real>
  State<Real, 2> positive(const State<Real, 3>& q) const {
    return {q[0], q[0] * q[2] - 0.5 * q[1] * q[1]};
  }

  [[nodiscard]] State<double, 3> to_conserved(const State<double, 3>& w) const {
    const auto& [rho, u, p] = w;
    return {rho, rho * u, p / (gamma - 1.0) + 0.5 * rho * u * u};
  }
  [[nodiscard]] State<double, 3> to_primitive(const State<double, 3>& q) const {
    return {q[0], q[1] / q[0], pressure(q, q[1] / q[0])};
  }

  [[nodiscard]] RiemannSolution riemann_solution(const State<double, 3>& left, const State<double, 3>& right) const;
};

}  // namespace mdflux
