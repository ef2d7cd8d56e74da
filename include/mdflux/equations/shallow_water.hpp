#pragma once

#include "mdflux/equations/equation.hpp"

namespace mdflux {

/// Shallow water over a flat bed:  h_t + (hu)_x = 0,  (hu)_t + (hu² + gh²/2)_x = 0.
struct ShallowWater {
  static constexpr auto name = "shallow_water";
  static constexpr std::array conserved_names{"h", "hu"};
  static constexpr std::array primitive_names{"h", "u"};
  static constexpr std::array positive_names{"depth"};
  static constexpr std::array wall_signs{1.0, -1.0};
  static constexpr bool may_vanish = true;
  double gravity = 1.0;

  auto parameters() { return std::array{Parameter{"gravity", &gravity, "the acceleration g", 0.0}}; }

  /// 1/x, or zero on a dry bed, where water has no velocity. No value is changed by this.
  template <class Real>
  static Real inverse_if_wet(const Real& x) {
    return select(x > 1e-100, 1.0 / x, Real(0.0));
  }

  template <class Real>
  static Real velocity(const State<Real, 2>& q) {
    return q[1] * inverse_if_wet(q[0]);
  }

  template <class Real>
  State<Real, 2> flux(const State<Real, 2>& q) const {
    const auto& [h, hu] = q;
    return {select(h > 1e-100, hu, Real(0.0)), hu * velocity(q) + 0.5 * gravity * h * h};
  }

  template <class Real>
  State<Real, 2> wave_speeds(const State<Real, 2>& q) const {
    const Real c = sqrt(gravity * q[0]);
    return {velocity(q) - c, velocity(q) + c};
  }

  template <class Real>
  Real max_speed(const State<Real, 2>& q) const {
    return abs(velocity(q)) + sqrt(gravity * q[0]);
  }

  /// The right eigenvectors are (1, u ∓ c).
  template <class Real>
  struct Waves {
    Real u, c, inverse_c;

    [[nodiscard]] State<Real, 2> to_waves(const State<Real, 2>& q) const {
      const Real drift = q[1] - u * q[0];
      return {0.5 * (q[0] - inverse_c * drift), 0.5 * (q[0] + inverse_c * drift)};
    }
    [[nodiscard]] State<Real, 2> from_waves(const State<Real, 2>& w) const {
      return {w[0] + w[1], u * (w[0] + w[1]) + c * (w[1] - w[0])};
    }
  };

  template <class Real>
  Waves<Real> eigenvectors(const State<Real, 2>& q) const {
    const Real c = sqrt(gravity * q[0]);
    return {velocity(q), c, (1.0 / gravity) * c * inverse_if_wet(q[0])};
  }

  template <class Real>
  State<Real, 2> roe_average(const State<Real, 2>& left, const State<Real, 2>& right) const {
    const Real root_left = sqrt(left[0]);
    const Real root_right = sqrt(right[0]);
    const Real h = 0.5 * (left[0] + right[0]);
    const Real u =
        (root_left * velocity(left) + root_right * velocity(right)) * inverse_if_wet(root_left + root_right);
    return {h, h * u};
  }

  template <class Real>
  State<Real, 1> positive(const State<Real, 2>& q) const {
    return {q[0]};
  }

  /// The Riemann invariants u ± 2c keep every later velocity under the largest initial value of this.
  template <class Real>
  Real velocity_bound(const State<Real, 2>& q) const {
    return abs(velocity(q)) + 2.0 * sqrt(gravity * q[0]);
  }

  /// Not negative where |u| ≤ bound.
  template <class Real>
  Real velocity_margin(const State<Real, 2>& q, double bound) const {
    return bound * q[0] - abs(q[1]);
  }

  static State<double, 2> to_conserved(const State<double, 2>& w) { return {w[0], w[0] * w[1]}; }
  static State<double, 2> to_primitive(const State<double, 2>& q) { return {q[0], velocity(q)}; }

  [[nodiscard]] RiemannSolution riemann_solution(const State<double, 2>& left, const State<double, 2>& right) const;
};

}  // namespace mdflux
