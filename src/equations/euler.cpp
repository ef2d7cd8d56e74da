#include "mdflux/equations/euler.hpp"

#include "equations/gas_riemann.hpp"

namespace mdflux {

RiemannSolution Euler::riemann_solution(const State<double, 3>& left, const State<double, 3>& right) const {
  const auto rankine_hugoniot = [g = gamma](const GasState& ahead, double p) {
    const auto& [rho, u, p_ahead] = ahead;
    const double sum = (g + 1.0) * p + (g - 1.0) * p_ahead;
    return ShockJump{(p - p_ahead) * std::sqrt(2.0 / (rho * sum)),
                     rho * sum / ((g - 1.0) * p + (g + 1.0) * p_ahead)};
  };
  const auto conserved = [eq = *this](const GasState& w) {
    const auto q = eq.to_conserved(w);
    return Point{q[0], q[1], q[2]};
  };
  return solve_riemann({gamma, rankine_hugoniot, conserved}, to_primitive(left), to_primitive(right));
}

}  // namespace mdflux
