#include "mdflux/physics/gas/euler.hpp"

#include "physics/polytropic_riemann.hpp"

namespace mdflux {

template <int D>
RiemannSolution Euler<D>::riemann_solution(const Q<double>& left, const Q<double>& right) const {
  const auto rankine_hugoniot = [g = gamma](const FluidState& ahead, double p) {
    const auto& [rho, u, p_ahead] = ahead;
    const double sum = (g + 1.0) * p + (g - 1.0) * p_ahead;
    return ShockJump{(p - p_ahead) * std::sqrt(2.0 / (rho * sum)),
                     rho * sum / ((g - 1.0) * p + (g + 1.0) * p_ahead)};
  };
  const std::array sides{to_primitive(left), to_primitive(right)};
  const auto conserved = [eq = *this, sides](const FluidState& fluid, int side) {
    Q<double> w = sides[side];
    std::tie(w[0], w[1], w[last]) = std::tuple(fluid[0], fluid[1], fluid[2]);
    Point q{};
    std::ranges::copy(eq.to_conserved(w), q.begin());
    return q;
  };
  const auto as_fluid = [](const Q<double>& w) { return FluidState{w[0], w[1], w[last]}; };
  return solve_riemann({gamma, rankine_hugoniot, conserved}, as_fluid(sides[0]), as_fluid(sides[1]));
}

template RiemannSolution Euler<1>::riemann_solution(const Q<double>&, const Q<double>&) const;
template RiemannSolution Euler<2>::riemann_solution(const Q<double>&, const Q<double>&) const;
template RiemannSolution Euler<3>::riemann_solution(const Q<double>&, const Q<double>&) const;

}  // namespace mdflux
