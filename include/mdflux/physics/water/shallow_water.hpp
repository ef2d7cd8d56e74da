#pragma once

#include "mdflux/physics/fluid.hpp"

namespace mdflux {

/// Shallow water over a flat bed:  h_t + ∇·(h𝐮) = 0,  (h𝐮)_t + ∇·(h𝐮𝐮) + ∇(gh²/2) = 0.
template <int D>
struct ShallowWater {
  static constexpr auto name = "shallow_water";
  static constexpr int dimensions = D;
  static constexpr auto conserved_names = names_in<D, 2>(std::array{"h", "hu", "hv"});
  static constexpr auto primitive_names = names_in<D, 2>(std::array{"h", "u", "v"});
  static constexpr std::array vectors{1};
  static constexpr std::array positive_names{"depth"};
  static constexpr bool may_vanish = true;
  static constexpr bool converts_series = true;
  double gravity = 1.0;

  template <class Real>
  using Q = State<Real, D + 1>;

  auto parameters() { return std::array{Parameter{"gravity", &gravity, "the acceleration g", 0.0}}; }

  /// 1/x, or zero on a dry bed, where water has no velocity. No value is changed by this.
  template <class Real>
  static Real inverse_if_wet(const Real& x) {
    return select(x > 1e-100, 1.0 / x, Real(0.0));
  }

  template <class Real>
  static Real velocity(const Q<Real>& q, int direction = 0) {
    return q[1 + direction] * inverse_if_wet(q[0]);
  }

  template <class Real>
  Q<Real> flux(const Q<Real>& q) const {
    Q<Real> f;
    f[0] = select(q[0] > 1e-100, q[1], Real(0.0));
    f[1] = q[1] * velocity(q) + 0.5 * gravity * q[0] * q[0];
    if constexpr (D == 2) f[2] = q[2] * velocity(q);
    return f;
  }

  template <class Real>
  Q<Real> wave_speeds(const Q<Real>& q) const {
    Q<Real> speeds;
    speeds.fill(velocity(q));
    speeds[0] -= sqrt(gravity * q[0]);
    speeds[D] += sqrt(gravity * q[0]);
    return speeds;
  }

  template <class Real>
  Real max_speed(const Q<Real>& q) const {
    return abs(velocity(q)) + sqrt(gravity * q[0]);
  }

  /// The right eigenvectors are (1, u ∓ c, v), and between them the shear (0, 0, 1).
  template <class Real>
  struct Waves {
    State<Real, D> u;
    Real c, inverse_c;

    [[nodiscard]] Q<Real> to_waves(const Q<Real>& q) const {
      const Real drift = q[1] - u[0] * q[0];
      Q<Real> w;
      w[0] = 0.5 * (q[0] - inverse_c * drift);
      if constexpr (D == 2) w[1] = q[2] - u[1] * q[0];
      w[D] = 0.5 * (q[0] + inverse_c * drift);
      return w;
    }
    [[nodiscard]] Q<Real> from_waves(const Q<Real>& w) const {
      Q<Real> q;
      q[0] = w[0] + w[D];
      q[1] = u[0] * q[0] + c * (w[D] - w[0]);
      if constexpr (D == 2) q[2] = u[1] * q[0] + w[1];
      return q;
    }
  };

  template <class Real>
  Waves<Real> eigenvectors(const Q<Real>& q) const {
    const Real c = sqrt(gravity * q[0]);
    State<Real, D> u;
    for (int d = 0; d < D; ++d) u[d] = velocity(q, d);
    return {u, c, (1.0 / gravity) * c * inverse_if_wet(q[0])};
  }

  template <class Real>
  Q<Real> roe_average(const Q<Real>& left, const Q<Real>& right) const {
    const Real root_left = sqrt(left[0]);
    const Real root_right = sqrt(right[0]);
    Q<Real> mean;
    mean[0] = 0.5 * (left[0] + right[0]);
    for (int d = 0; d < D; ++d) {
      mean[1 + d] = mean[0] * ((root_left * velocity(left, d) + root_right * velocity(right, d)) *
                               inverse_if_wet(root_left + root_right));
    }
    return mean;
  }

  template <class Real>
  State<Real, 1> positive(const Q<Real>& q) const {
    return {q[0]};
  }

  /// In 1D the Riemann invariants u ± 2c keep every later velocity under the largest initial value of this. In 2D a
  /// flow can turn and focus, so it gets twice the room.
  template <class Real>
  Real velocity_bound(const Q<Real>& q) const {
    return D * (largest_discharge(q) * inverse_if_wet(q[0]) + 2.0 * sqrt(gravity * q[0]));
  }

  /// Not negative where each component of the velocity is within the bound.
  template <class Real>
  Real velocity_margin(const Q<Real>& q, double bound) const {
    return bound * q[0] - largest_discharge(q);
  }

  /// A source can leave momentum in a cell that has all but dried. This keeps its velocity within the bound.
  [[nodiscard]] Q<Pack> settled(Q<Pack> q, double bound) const {
    const Pack most = max(q[0], 0.0) * bound;
    for (int d = 1; d <= D; ++d) q[d] = max(-most, min(most, q[d]));
    return q;
  }

  template <class Real>
  static Real largest_discharge(const Q<Real>& q) {
    return D == 1 ? abs(q[1]) : max(abs(q[1]), abs(q[D]));
  }

  static Q<double> to_conserved(const Q<double>& w) {
    Q<double> q = w[0] * w;
    q[0] = w[0];
    return q;
  }
  template <class Real>
  static Q<Real> to_primitive(const Q<Real>& q) {
    Q<Real> w = q;
    for (int d = 0; d < D; ++d) w[1 + d] = velocity(q, d);
    return w;
  }

  [[nodiscard]] RiemannSolution riemann_solution(const Q<double>& left, const Q<double>& right) const;
};

}  // namespace mdflux
