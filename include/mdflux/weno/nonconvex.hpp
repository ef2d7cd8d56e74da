// Where a scalar law's flux has several inflections, WENO can keep a shock that the entropy condition forbids
// (Kurganov, Petrova and Popov, SIAM J. Sci. Comput. 29, 2007). So, as in dg/nonconvex.hpp, faces then fall to
// first order where the solution jumps across an inflection.
#pragma once

#include "mdflux/stage/face_rule.hpp"
#include "mdflux/weno/reconstruction.hpp"
#include "mdflux/weno/split_flux.hpp"

namespace mdflux::weno {

inline bool has_several_inflections(const Scales& scales) {
  return std::ranges::any_of(scales.inflections, [](const Inflections& along) { return along.size() > 1; });
}

/// `q` has the six cells around a face. In a smooth solution the third differences are small beside the jumps.
inline Mask jumps_across(const Inflections& inflections, const std::array<State<Pack, 1>, 6>& q) {
  std::array<Pack, 5> jump;
  for (int j = 0; j < 5; ++j) jump[j] = q[j + 1][0] - q[j][0];
  const Pack roughness = abs(third_difference(jump[0], jump[1], jump[2], jump[3])) +
                         abs(third_difference(jump[1], jump[2], jump[3], jump[4]));
  const Pack low = min(min(q[1][0], q[2][0]), min(q[3][0], q[4][0]));
  const Pack high = max(max(q[1][0], q[2][0]), max(q[3][0], q[4][0]));
  return any_between(inflections, min(q[2][0], q[3][0]), max(q[2][0], q[3][0])) & (roughness > 0.1 * (high - low));
}

/// Puts a first-order flux on those faces.
template <class Eq, int D>
[[gnu::flatten, gnu::noinline]] void guard_entropy(const SplitFlux<Eq>& split, const Cell& line, Span span,
                                                   Strip<D> flux) {
  const Along<Eq> eq = split.equation();
  for (Index i = span.begin; i < span.end; i += simd_width) {
    const auto q = split.states_around(line, i);
    const Mask across = jumps_across(split.inflections(), q);
    if (!any(across)) continue;
    const FaceRule rule = hll_rule(speeds_between(eq, split.inflections(), q[2], q[3]));
    const auto monotone = rule.flux(eq.flux(q[2]), eq.flux(q[3])) - rule.viscosity * (q[3] - q[2]);
    store(flux, i, select(across, monotone, load<1>(flux, i)));
  }
}

}  // namespace mdflux::weno
