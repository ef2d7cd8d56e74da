#include "mdflux/equations/shallow_water.hpp"

#include "equations/gas_riemann.hpp"

namespace mdflux {

RiemannSolution ShallowWater::riemann_solution(const State<double, 2>& left, const State<double, 2>& right) const {
  const auto as_gas = [this](const State<double, 2>& q) {
    return GasState{q[0], velocity(q), 0.5 * gravity * q[0] * q[0]};
  };
  const auto bore = [g = gravity](const GasState& ahead, double p) {
    const double h = std::sqrt(2.0 * p / g);
    return ShockJump{(h - ahead[0]) * std::sqrt(0.5 * g * (1.0 / h + 1.0 / ahead[0])), h};
  };
  const auto conserved = [](const GasState& w) { return Point{w[0], w[0] * w[1]}; };
  return solve_riemann({2.0, bore, conserved}, as_gas(left), as_gas(right));
}

}  // namespace mdflux
