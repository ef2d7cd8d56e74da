#include "mdflux/physics/water/shallow_water.hpp"

#include "physics/polytropic_riemann.hpp"

namespace mdflux {

template <int D>
RiemannSolution ShallowWater<D>::riemann_solution(const Q<double>& left, const Q<double>& right) const {
  const auto as_fluid = [this](const Q<double>& q) {
    return FluidState{q[0], velocity(q), 0.5 * gravity * q[0] * q[0]};
  };
  const auto bore = [g = gravity](const FluidState& ahead, double p) {
    const double h = std::sqrt(2.0 * p / g);
    return ShockJump{(h - ahead[0]) * std::sqrt(0.5 * g * (1.0 / h + 1.0 / ahead[0])), h};
  };
  const std::array across{D > 1 ? velocity(left, D - 1) : 0.0, D > 1 ? velocity(right, D - 1) : 0.0};
  const auto conserved = [across](const FluidState& w, int side) {
    return Point{w[0], w[0] * w[1], w[0] * across[side]};
  };
  return solve_riemann({2.0, bore, conserved}, as_fluid(left), as_fluid(right));
}

template RiemannSolution ShallowWater<1>::riemann_solution(const Q<double>&, const Q<double>&) const;
template RiemannSolution ShallowWater<2>::riemann_solution(const Q<double>&, const Q<double>&) const;

}  // namespace mdflux
