// Hybrid weights: where the flow is smooth, the linear fifth-order flux serves, and it needs no eigenvectors.
#pragma once

#include "mdflux/weno/reconstruction.hpp"
#include "mdflux/weno/split_flux.hpp"

namespace mdflux::weno {

/// Roughness below this share of a variable's flux counts as smooth.
inline constexpr double hidden_share = 1e-5;

struct LinearFace {
  Pack third_difference;  ///< Leftward less rightward.
  Mask is_smooth;
};

/// `jump(direction, j)` gives a variable's jump across face j of the stencil, in the flux that moves in a
/// direction, 1 or −1. It is smooth if the two third differences are under a tenth of the four middle jumps, plus
/// `floor`.
template <class Jumps>
LinearFace linear_face(Jumps jump, Pack floor) {
  const auto differences = [&](int direction) {
    const auto upwind = [&](int j) { return jump(direction, direction > 0 ? j : 4 - j); };
    const Pack b = upwind(1);
    const Pack c = upwind(2);
    return std::pair{third_difference(upwind(0), b, c, upwind(3)), abs(b) + abs(c)};
  };
  const auto [right, right_size] = differences(1);
  const auto [left, left_size] = differences(-1);
  return {left - right, abs(left) + abs(right) <= 0.1 * (left_size + right_size) + floor};
}

/// Writes the linear flux, and for each pack of faces where it serves. With local splitting, all waves get the
/// speed of the face's fastest.
template <class Eq, Splitting splitting, int D, std::size_t n>
[[gnu::flatten, gnu::noinline]] void reconstruct_componentwise(const SplitLine<D, n> line, Span span, Strip<D> flux,
                                                               Mask* is_smooth) {
  const double floor = hidden_share / 12.0 / line.unit;
  Pack alpha = 0.0;
  for (Index i = span.begin; i < span.end; i += simd_width) {
    line.prefetch(i);
    for (std::size_t k = 0; splitting == Splitting::local && k < n; ++k)
      alpha = max(k == 0 ? 0.0 : alpha, Pack::load(line.alpha[k] + i));
    const auto jump = [&](int direction, int j, std::size_t v) {
      if constexpr (splitting == Splitting::global) return Pack::load(line.jumps[j][direction > 0 ? v : n + v] + i);
      return Pack::load(line.jumps[j][v] + i) + (direction * alpha) * Pack::load(line.jumps[j][n + v] + i);
    };
    State<Pack, n> size;
    Mask smooth = !Mask{};
#pragma GCC unroll 5
    for (std::size_t v = 0; v < n; ++v) {
      const Pack centre = centred(line.cell_flux, v, i);
      // The fluxes of a vector's other components may vanish, so they borrow the size of the first's.
      size[v] = first_component<Eq>(v) == v ? abs(centre) : max(abs(centre), size[first_component<Eq>(v)]);
      const LinearFace face =
          linear_face([&](int direction, int j) { return jump(direction, j, v); }, floor * size[v]);
      ((1.0 / 12.0) * centre + (0.4 / 12.0 * line.unit) * face.third_difference).store(flux[v] + i);
      smooth = smooth & face.is_smooth;
    }
    *is_smooth++ = smooth;
  }
  const Index last_lanes = (span.end - span.begin) % simd_width;
  if (last_lanes > 0) is_smooth[-1] = is_smooth[-1] | !lanes_below(last_lanes);
}

}  // namespace mdflux::weno
