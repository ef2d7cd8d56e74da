#pragma once

#include "mdflux/dg/settings.hpp"
#include "mdflux/equations/along.hpp"
#include "mdflux/stage/face_rule.hpp"

namespace mdflux::dg {

inline FaceRule face_rule(Riemann solver, const SpeedRange<Pack>& speeds) {
  return solver == Riemann::llf ? llf_rule(speeds) : hll_rule(speeds);
}

/// Coefficient m of the numerical flux at a node of a face, from that of the flux on each side. `left(k)` and
/// `right(k)` give coefficient k of the state. The equation's fallback flux has no time derivatives here.
template <int m, class Eq, class Trace>
FaceTerms<StateOf<Eq>> face_terms(const Along<Eq>& eq, const FaceRule& rule, bool dissipate,
                                  const StateOf<Eq>& f_left, const StateOf<Eq>& f_right, Trace left, Trace right) {
  using Q = StateOf<Eq>;
  const auto mean = [&](int k) { return 0.5 * (left(k) + right(k)); };
  const auto jump = [&](int k) { return right(k) - left(k); };
  FaceTerms<Q> face{rule.flux(f_left, f_right), {}};
  if (dissipate) {
    Q damped = jump(m);
    if constexpr (HasCoefficients<Eq> && m == 0)
      damped = damped - standing_part<Eq>(eq.eigenvectors(mean(0)), damped);
    face.flux = face.flux - rule.viscosity * damped;
  }
  if constexpr (Along<Eq>::has_product) {
    face.product = eq.template product_coefficient<m>(mean, jump);
    face.flux = face.flux - rule.bias * face.product;
  }
  if constexpr (Along<Eq>::has_fallback_flux) {
    if (const Mask replaced = eq.needs_fallback_flux(left(0), right(0)); any(replaced)) {
      const auto own = m == 0 ? eq.fallback_flux({left(0), left(0), right(0), right(0)}) : FaceTerms<Q>{};
      face = {select(replaced, own.flux, face.flux), select(replaced, own.product, face.product)};
    }
  }
  return face;
}

}  // namespace mdflux::dg
