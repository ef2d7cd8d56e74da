// Hybrid weights: where the flow is smooth, the linear fifth-order flux serves, and it needs no eigenvectors.
#pragma once

#include "mdflux/weno/reconstruction.hpp"
#include "mdflux/weno/split_flux.hpp"

namespace mdflux::weno {

/// Roughness below this share of a variable's flux counts as smooth.
inline constexpr double hidden_share = 1e-5;

struct LinearFace {
  Pack correction;  ///< Leftward less rightward.
  Mask is_smooth;
};

/// `jump(direction, j)` gives a variable's jump across face j of the stencil, in the flux that moves in a
/// direction, 1 or −1. It is smooth if the two third differences are under a tenth of the four middle jumps, plus
/// `floor`.
template <class Jumps>
LinearFace linear_face(Jumps jump, Pack floor) {
  const auto from_upwind = [&](int direction) {
    const auto upwind = [&](int j) { return jump(direction, direction > 0 ? j : 4 - j); };
    const Pack b = upwind(1);
    const Pack c = upwind(2);
    const Pack d = upwind(3);
    return std::array{third_difference(upwind(0), b, c, d), b - d, abs(b) + abs(c)};
  };
  const auto [right, right_bend, right_size] = from_upwind(1);
  const auto [left, left_bend, left_size] = from_upwind(-1);
  return {0.2 * (left - right) + no_fma(0.5 * (right_bend - left_bend)),
          abs(left) + abs(right) <= 0.1 * (left_size + right_size) + floor};
}

/// Writes the linear flux, and for each pack of faces where it serves. Returns whether it serves on all. With local
/// splitting, all waves get the speed of the face's fastest.
template <class Eq, Splitting splitting, int D>
[[gnu::flatten, gnu::noinline]] bool reconstruct_componentwise(const SplitLine<Eq, splitting> line, Span span,
                                                               Strip<D> flux, Mask* is_smooth) {
  constexpr std::size_t n = size_of<Eq>;
  Pack alpha = line.global_alpha;
  Mask so_far = !Mask{}, smooth = so_far;
  for (Index i = span.begin; i < span.end; i += simd_width) {
    line.prefetch(i);
    for (std::size_t k = 0; splitting == Splitting::local && k < n; ++k)
      alpha = max(k == 0 ? 0.0 : alpha, Pack::load(line.alpha[k] + i));
    State<Pack, n> size;
    so_far = so_far & std::exchange(smooth, !Mask{});
#pragma GCC unroll 16
    for (std::size_t v = 0; v < n; ++v) {
      const Pack centre = line.sum_of_fluxes(v, i);
      // The fluxes of a vector's other components may vanish, so they borrow the size of the first's.
      size[v] = first_component<Eq>(v) == v ? abs(centre) : max(abs(centre), size[first_component<Eq>(v)]);
      const LinearFace face =
          linear_face([&](int direction, int j) { return line.jump(j, direction, alpha, i)[v]; },
                      (0.5 * hidden_share) * size[v]);
      ((0.5 * line.unit) * (centre + (1.0 / 3.0) * face.correction)).store(flux[v] + i);
      if (may_jump<Eq>(v)) smooth = smooth & face.is_smooth;
    }
    *is_smooth++ = smooth;
  }
  const Index last_lanes = (span.end - span.begin) % simd_width;
  if (last_lanes > 0) is_smooth[-1] = is_smooth[-1] | !lanes_below(last_lanes);
  return all(so_far & is_smooth[-1]);
}

}  // namespace mdflux::weno
