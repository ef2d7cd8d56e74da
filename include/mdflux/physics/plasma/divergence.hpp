// Where ∇·𝐁 is not zero, the conservative equations take a wrong amount of heat, and a strong field can drive the
// pressure negative. Powell's term −(0, 𝐁, 𝐮·𝐁, 𝐮, 0) ∇·𝐁 mends that, but is not conservative. docs/plasma.md says
// how the two are combined.
#pragma once

#include "mdflux/physics/plasma/mhd.hpp"
#include "mdflux/stage/constraint.hpp"

namespace mdflux {

template <int D>
struct ConstraintRule<Mhd<D>> {
  using Eq = Mhd<D>;
  using Q = StateOf<Eq>;
  static constexpr int fading = Eq::psi;

  static double rate_of_fading(const Eq& eq) { return eq.cleaning->rate; }

  /// The flux of ψ is c Bx, so the change in ψ measures the divergence.
  static Q felt(const Eq& eq, const Q& q, const Q& change) {
    return plus_powell(change, q, (1.0 / eq.cleaning->speed) * change[Eq::psi]);
  }

  /// Lax and Friedrichs's, with a speed after Wu and Shu (SIAM J. Sci. Comput. 40, 2018). Its damping of ψ counts
  /// in `felt` as a part of Bx on the face, so the other fluxes get that part too.
  static Q safe_flux(const Eq& eq, const Q& left, const Q& right, double share) {
    const Q jump = right - left;
    const Pack roots = sqrt(left[0]) + sqrt(right[0]);
    const Pack for_jump = sqrt(2.0 * Eq::field_energy(jump)) / roots;
    const Pack fastest = max(max(eq.max_speed(left), eq.max_speed(right)), eq.cleaning->speed);
    const Pack alpha = abs(share) * (1.01 * fastest + for_jump);
    const Q flux = 0.5 * (share * (eq.flux(left) + eq.flux(right)) - alpha * jump);
    const Pack part = (0.25 / eq.cleaning->speed) * alpha * jump[Eq::psi];
    return plus_powell(plus_powell(flux, left, part), right, part);
  }

  /// Powell's term sets in where it would change the pressure by a twentieth, and acts in full from a tenth on.
  static std::optional<Q> mend(const Eq& eq, const Q& base, const Q& q) {
    const Q term = plus_powell({}, base, (1.0 / eq.cleaning->speed) * (q[Eq::psi] - base[Eq::psi]));
    const Pack with = eq.positive(q + term)[1];
    const Pack excess = 20.0 * abs(eq.positive(q)[1] - with) - with;
    const Mask is_needed = (excess > 0.0) & (with > 0.0);
    if (!any(is_needed)) [[likely]]
      return std::nullopt;
    return select(is_needed, min(excess / with, 1.0) * term, Q{});
  }

 private:
  static Q plus_powell(Q sum, const Q& q, Pack factor) {
    const auto u = Eq::velocity(q);
    for (int d = 0; d < 3; ++d) {
      sum[1 + d] += factor * q[Eq::bx + d];
      sum[Eq::bx + d] += factor * u[d];
    }
    sum[Eq::energy_place] +=
        factor * (no_fma(u[0] * q[Eq::bx]) + no_fma(u[1] * q[Eq::bx + 1]) + u[2] * q[Eq::bx + 2]);
    return sum;
  }
};

}  // namespace mdflux
