#pragma once

#include "mdflux/dg/settings.hpp"
#include "mdflux/equations/product.hpp"
#include "mdflux/stage/face_rule.hpp"

namespace mdflux::dg {

inline FaceRule face_rule(Riemann solver, const SpeedRange<Pack>& speeds) {
  return solver == Riemann::llf ? llf_rule(speeds) : hll_rule(speeds);
}

/// Term m at a node of a face, from that term of the flux on each side. `left(k)` and `right(k)` give coefficient k
/// of the state. A rough face takes the equation's own flux, which has no later terms.
template <int m, class Eq, class Trace>
FaceTerms<StateOf<Eq>> face_terms(const Eq& eq, const FaceRule& rule, bool dissipate, const StateOf<Eq>& f_left,
                                  const StateOf<Eq>& f_right, Trace left, Trace right) {
  using Q = StateOf<Eq>;
  const auto mean = [&](int k) { return 0.5 * (left(k) + right(k)); };
  const auto jump = [&](int k) { return right(k) - left(k); };
  FaceTerms<Q> face{rule.flux(f_left, f_right), {}};
  if (dissipate) {
    Q damped = jump(m);
    if constexpr (HasCoefficients<Eq> && m == 0)
      damped = damped - standing_part<Eq>(eigenvectors(eq, mean(0)), damped);
    face.flux = face.flux - rule.viscosity * damped;
  }
  if constexpr (HasProduct<Eq>) {
    face.product = product_coefficient<m>(eq, mean, jump);
    face.flux = face.flux - rule.bias * face.product;
  }
  if constexpr (HasFallbackFlux<Eq>) {
    if (const Mask rough = needs_fallback_flux(eq, left(0), right(0)); any(rough)) {
      const auto own = m == 0 ? fallback_flux(eq, {left(0), left(0), right(0), right(0)}) : FaceTerms<Q>{};
      face = {select(rough, own.flux, face.flux), select(rough, own.product, face.product)};
    }
  }
  return face;
}

}  // namespace mdflux::dg
