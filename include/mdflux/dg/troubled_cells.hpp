// Where DG resolves the flow, the jumps at a cell's faces are far smaller than the change within the cell. At a
// shock or a contact the two are alike on any grid. Such a cell is troubled, and needs the limiter.
#pragma once

#include "mdflux/dg/hooks.hpp"
#include "mdflux/dg/settings.hpp"

namespace mdflux::dg {

/// Whether the first variable of two neighbours differs by a quarter, as it does toward a vacuum. Limiting only the
/// last cell would hold such a front back. In an uneven medium the variable follows that, and says nothing of this.
template <class Eq>
Mask is_near_vacuum(Pack mass, Pack beside) {
  return !HasCoefficients<Eq> && Along<Eq>::may_vanish() ? min(mass, beside) < 0.75 * max(mass, beside) : Mask{};
}

/// Marks the troubled cells among [0, count) of a line, with a mask for each pack. `cells[axis]` has the modes of
/// the lines before, at and after it.
///
/// The largest jump of any wave along any axis is compared with the largest change. So a wave that is at an
/// extremum, or a mere truncation error beside the others, troubles no cell.
template <class Eq>
[[gnu::flatten, gnu::noinline]] void mark_troubled(const Eq& equation, const RowPlaces<Eq>& places, int order,
                                                   const Scales& scales,
                                                   const std::array<std::array<Rows, 3>, dimensions_of<Eq>>& cells,
                                                   Index count, std::vector<Mask>& troubled) {
  constexpr std::size_t n = size_of<Eq>;
  // A polynomial of higher order follows a discontinuity more closely, and leaves smaller jumps.
  const double tolerance = 0.6 / order;
  std::array<double, max_order> peak{};
  for (int k = 1; k < order; ++k) peak[k] = std::sqrt(2.0 * k + 1.0);
  Point per_size{};
  for (std::size_t w = 0; w < evolving_of<Eq>; ++w) per_size[w] = 1.0 / scales.waves[w];

  for (Index i = 0; i < count; i += simd_width) {
    Pack jumps = 0.0;
    Pack change = 0.0;
    Mask fragile{};
    Index step = 1;
    for (int axis = 0; axis < dimensions_of<Eq>; ++axis, step *= order) {
      const auto mode = [&](int cell, int degree) {
        return load<n>(places.at(cells[axis][1 + cell], degree * step, axis), i);
      };
      // From a cell's mean to its mean over the lower face, −1, or the upper, 1.
      const auto to_face = [&](int cell, int side) {
        StateOf<Eq> sum{};
        for (int k = 1, sign = side; k < order; ++k, sign *= side) sum = sum + (sign * peak[k]) * mode(cell, k);
        return sum;
      };
      const auto mean_of = [&](int cell) { return mode(cell, 0); };
      const auto waves = Hooks<Eq>::limiter_eigenvectors(along(equation, axis), scales, mean_of, fragile);
      StateOf<Eq> jump_of_wave{};
      StateOf<Eq> change_of_wave{};
      for (const int side : {-1, 1}) {
        fragile = fragile | is_near_vacuum<Eq>(mode(0, 0)[0], mode(side, 0)[0]);
        const auto inside = to_face(0, side);
        const auto within = waves.to_waves(inside);
        const auto across = waves.to_waves((mode(side, 0) - mode(0, 0)) + (to_face(side, -side) - inside));
        for (std::size_t w = 0; w < evolving_of<Eq>; ++w) {
          jump_of_wave[w] += abs(across[w]);
          change_of_wave[w] += abs(within[w]);
        }
      }
      for (std::size_t w = 0; w < evolving_of<Eq>; ++w) {
        jumps = max(jumps, per_size[w] * jump_of_wave[w]);
        change = max(change, per_size[w] * change_of_wave[w]);
      }
    }
    troubled[i / simd_width] = fragile | (jumps > max(tolerance * change, 1e-12));
  }
}

}  // namespace mdflux::dg
