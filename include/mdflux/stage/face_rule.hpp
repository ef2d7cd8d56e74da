#pragma once

#include "mdflux/equations/waves.hpp"

namespace mdflux {

/// An approximate Riemann solver as the linear map  F = (F_l + F_r)/2 − bias (F_r − F_l) − viscosity (Q_r − Q_l).
/// The states beside a face fix its two coefficients, which then serve the flux and all of its time derivatives.
struct FaceRule {
  Pack bias;
  Pack viscosity;

  /// The first two terms of the map.
  template <std::size_t N>
  [[nodiscard]] State<Pack, N> flux(const State<Pack, N>& left, const State<Pack, N>& right) const {
    return 0.5 * (left + right) - bias * (right - left);
  }
};

/// The local Lax–Friedrichs flux.
inline FaceRule llf_rule(const SpeedRange<Pack>& speeds) {
  return {0.0, 0.5 * max(abs(speeds.slowest), abs(speeds.fastest))};
}

/// Harten, Lax and van Leer's flux.
inline FaceRule hll_rule(const SpeedRange<Pack>& speeds) {
  const Pack leftward = min(speeds.slowest, 0.0);
  const Pack rightward = max(speeds.fastest, 0.0);
  const Pack per_width = select(rightward - leftward > 1e-300, 1.0 / (rightward - leftward), 0.0);
  return {0.5 * (rightward + leftward) * per_width, -leftward * rightward * per_width};
}

}  // namespace mdflux
