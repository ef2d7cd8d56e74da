#pragma once

#include <functional>

#include "mdflux/equations/setup.hpp"

namespace mdflux {

/// Density, velocity and pressure.
using FluidState = State<double, 3>;

/// The velocity lost across a shock that raises a state's pressure to p, and the density behind it.
struct ShockJump {
  double velocity;
  double density;
};

/// A fluid whose rarefactions keep p/ρ^γ. Shallow water is one, with γ = 2 and its own shocks.
struct PolytropicFluid {
  double gamma;
  std::function<ShockJump(const FluidState& ahead, double p)> shock;
  /// The fluid comes from side 0 or 1 of the jump, and keeps the velocity along the jump that it had there.
  std::function<Point(const FluidState&, int side)> to_conserved;
};

/// The exact solution of the Riemann problem, with a vacuum on either side or between them.
RiemannSolution solve_riemann(const PolytropicFluid& fluid, const FluidState& left, const FluidState& right);

}  // namespace mdflux
