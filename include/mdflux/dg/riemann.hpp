#pragma once

#include "mdflux/dg/settings.hpp"
#include "mdflux/equations/equation.hpp"

namespace mdflux::dg {

/// An approximate Riemann solver as the linear map  F = (F_l + F_r)/2 − bias (F_r − F_l) − viscosity (Q_r − Q_l).
/// A stage's traces fix its two coefficients, which then serve the flux and all of its time derivatives.
struct FaceRule {
  Pack bias;
  Pack viscosity;

  template <std::size_t N>
  [[nodiscard]] State<Pack, N> flux(const State<Pack, N>& left, const State<Pack, N>& right) const {
    return 0.5 * (left + right) - bias * (right - left);
  }
};

inline FaceRule face_rule(Riemann solver, const SpeedRange<Pack>& speeds) {
  if (solver == Riemann::llf) return {0.0, 0.5 * max(abs(speeds.slowest), abs(speeds.fastest))};
  const Pack leftward = min(speeds.slowest, 0.0);
  const Pack rightward = max(speeds.fastest, 0.0);
  const Pack per_width = select(rightward - leftward > 1e-300, 1.0 / (rightward - leftward), 0.0);
  return {0.5 * (rightward + leftward) * per_width, -leftward * rightward * per_width};
}

}  // namespace mdflux::dg
