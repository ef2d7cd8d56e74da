#pragma once

#include <numbers>

#include "mdflux/equations/equation.hpp"

namespace mdflux {

/// Two-phase flow in a porous medium:  q_t + f(q)_x = 0,  f = q² / (q² + M (1 − q)²).
/// The flux is not convex, and f′ vanishes at 0 and 1, so the speeds at two states do not bound those between.
struct BuckleyLeverett {
  static constexpr auto name = "buckley_leverett";
  static constexpr std::array conserved_names{"q"};
  double m = 1.0 / 3.0;
  std::array<double, 3> inflections{};  ///< Where f″ = 0. The first lies in (0, 1), and has the fastest wave.

  auto parameters() { return std::array{Parameter{"m", &m, "the viscosity ratio M", 0.0}}; }

  /// Solves 2q³ − 3q² + M/(1 + M) = 0 by Viète's formula.
  void prepare() {
    const double angle = std::acos((1.0 - m) / (1.0 + m));
    for (int k = 0; k < 3; ++k) inflections[k] = 0.5 + std::cos((angle + 2.0 * std::numbers::pi * (k - 1)) / 3.0);
  }

  template <class Real>
  State<Real, 1> flux(const State<Real, 1>& q) const {
    return {q[0] * q[0] / mobility(q[0])};
  }

  /// The bound for all states, as in the paper.
  template <class Real>
  Real max_speed(const State<Real, 1>& /*q*/) const {
    return speed(inflections[0]);
  }

  template <class Real>
  SpeedRange<Real> speeds_between(const State<Real, 1>& left, const State<Real, 1>& right) const {
    const Real low = min(left[0], right[0]);
    const Real high = max(left[0], right[0]);
    const Real at_low = speed(low);
    SpeedRange<Real> range{min(at_low, speed(high)), max(at_low, speed(high))};
    for (const double q : inflections) {
      const Real extreme = select((low < q) & (q < high), Real(speed(q)), at_low);
      range = {min(range.slowest, extreme), max(range.fastest, extreme)};
    }
    return range;
  }

  template <class Real>
  Real mobility(const Real& q) const {
    return q * q + m * (1.0 - q) * (1.0 - q);
  }

  template <class Real>
  Real speed(const Real& q) const {
    return 2.0 * m * q * (1.0 - q) / (mobility(q) * mobility(q));
  }
};

}  // namespace mdflux
