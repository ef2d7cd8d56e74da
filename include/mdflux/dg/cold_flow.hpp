// In a cold gas, the velocity changes across a cell by more than the speed of sound. No pressure then smooths out
// what a limiter does to the velocity, and the density takes it up in full. So limiters must leave smooth flow
// alone.
#pragma once

#include "mdflux/dg/basis.hpp"
#include "mdflux/equations/equation.hpp"

namespace mdflux::dg {

/// The eigenvectors in which the moment limiter sees a cell, whose mean is `mean_of(0)`, between −1 and 1. A cold
/// gas's own are nearly parallel, and would magnify the smallest cut, so it gets those of a warmer one. A change of
/// velocity that comes with changes of pressure and density is sound or a shock, and does not count as cold.
/// `cold`, if given, gains the cells that do.
template <class Eq, class Means>
auto limiter_eigenvectors(const Eq& eq, double cold_below, Means mean_of, Mask* cold = nullptr) {
  const auto mean = mean_of(0);
  if constexpr (CanBeCold<Eq>) {
    return eq.eigenvectors(mean, [&](Pack c2) {
      const Mask suspect = c2 < cold_below;
      if (!any(suspect)) [[likely]]
        return c2;
      const auto u = eq.velocity(mean);
      Pack spread = 0.0;
      for (const auto& q : {mean_of(-1), mean_of(1)}) {
        const auto [u_beside, c2_beside] = eq.acoustics(q);
        Pack change = 0.0;
        for (std::size_t d = 0; d < u.size(); ++d) change = max(change, abs(u_beside[d] - u[d]));
        // The change of velocity that sound would bring with this change of pressure, and of density.
        const Pack c_hot = sqrt(max(c2, c2_beside));
        const Pack by_pressure = abs(c2_beside * q[0] - c2 * mean[0]) / (c_hot * max(q[0], mean[0]));
        const Pack by_density = c_hot * abs(q[0] - mean[0]) / min(q[0], mean[0]);
        spread += no_fma(change - 3.0 * min(by_pressure, by_density));
      }
      const Pack c = 40.0 * (spread - 0.3 * sqrt(c2));
      const Mask is_cold = suspect & (c > 0.0);
      if (cold != nullptr) *cold = *cold | is_cold;
      return select(is_cold, max(c2, c * c), c2);
    });
  } else {
    return eigenvectors(eq, mean);
  }
}

/// In a cold cell, truncation alone can make the pressure negative at a point. This moves heat within the `wanted`
/// cells of a pack until it is level at the nodes, which keeps the mean energy and touches neither density nor
/// velocity. `nodes` holds the cells' values, and is used up.
template <class Eq>
void level_heat(const Eq& eq, const Basis& basis, Mask wanted, Index i, Rows modes, Rows nodes) {
  constexpr Index n = size_of<Eq>;
  constexpr Index energy = n - 1;
  for (Index node = 0; node < basis.nodes(); ++node) {
    const auto q = load<n>(nodes.from_row(node * n), i);
    eq.internal_energy(q, eq.velocity(q)).store(nodes[node * n + energy] + i);
  }
  basis.to_modes(nodes, {i, i + 1}, nodes);
  for (Index row = n + energy; row < basis.nodes() * n; row += n) {
    (Pack::load(modes[row] + i) - select(wanted, Pack::load(nodes[row] + i), 0.0)).store(modes[row] + i);
  }
}

}  // namespace mdflux::dg
