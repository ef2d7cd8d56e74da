// Krivodonova's moment limiter, along one axis and on that axis's characteristic variables.
#pragma once

#include "mdflux/dg/hooks.hpp"
#include "mdflux/dg/settings.hpp"

namespace mdflux::dg {

using mdflux::minmod;
inline Pack minmod(Pack a, Pack b, Pack c) { return max(min(a, min(b, c)), min(max(a, max(b, c)), 0.0)); }

/// The minmod of two modes that share their coefficients.
template <class Eq, class Waves>
StateOf<Eq> minmod_beside_standing(const Waves& waves, StateOf<Eq> a, const StateOf<Eq>& b) {
  if constexpr (evolving_of<Eq> == size_of<Eq>) {
    for (std::size_t v = 0; v < size_of<Eq>; ++v) a[v] = minmod(a[v], b[v]);
  } else {
    const auto standing = standing_part<Eq>(waves, b);
    for (std::size_t v = 0; v < size_of<Eq>; ++v)
      a[v] = standing[v] + minmod(a[v] - standing[v], b[v] - standing[v]);
  }
  return a;
}

/// The modes that differ only in their degree along the axis form a pencil. From its highest mode down, each is
/// kept within the differences of the mode below it toward both neighbours. A wave's descent stops at the first
/// mode that passes.
///
/// `cells` has the unlimited modes of the lines before, at and after the cells [0, count). `limited` starts as a
/// copy of the middle one. A mode that varies along several axes ends as the minmod of what each of them would
/// leave, so their order does not matter. `wanted` says which cells of each pack to limit.
template <class Eq>
[[gnu::flatten]] void limit_moments(const Eq& equation, const RowPlaces<Eq>& places, int axis, int order,
                                    const Scales& scales, const std::array<Rows, 3>& cells, Index count,
                                    const std::vector<Mask>& wanted, Rows limited) {
  constexpr std::size_t n = size_of<Eq>;
  constexpr int D = dimensions_of<Eq>;
  const Along<Eq> eq = along(equation, axis);
  const std::array<Index, 4> powers{1, order, Index{order} * order, Index{order} * order * order};
  const Index step = D == 1 ? 1 : powers[axis];
  std::array<double, max_order> ratio{};
  for (int k = 1; k < order; ++k) ratio[k] = std::sqrt((2.0 * k - 1.0) / (2.0 * k + 1.0));

  for (Index i = 0; i < count; i += simd_width) {
    const Mask chosen = wanted[i / simd_width];
    if (!any(chosen)) continue;
    const auto mode_of = [&](Rows line, Index mode) { return load<n>(places.at(line, mode, axis), i); };
    Mask unused{};
    const auto mean_of = [&](int cell) { return mode_of(cells[1 + cell], 0); };
    const auto waves = Hooks<Eq>::limiter_eigenvectors(eq, scales, mean_of, unused);
    const auto limit_pencil = [&](Index lowest) {
      std::array<Mask, n> descending;
      descending.fill(chosen);
      for (int k = order - 1; k > 0; --k) {
        const Index mode = lowest + k * step;
        const auto ahead = waves.to_waves(mode_of(cells[2], mode - step) - mode_of(cells[1], mode - step));
        const auto behind = waves.to_waves(mode_of(cells[1], mode - step) - mode_of(cells[0], mode - step));
        auto strength = waves.to_waves(mode_of(cells[1], mode));
        Mask changed{};
        Mask going_on{};
        for (std::size_t w = 0; w < evolving_of<Eq>; ++w) {
          const Pack bounded = minmod(strength[w], ratio[k] * ahead[w], ratio[k] * behind[w]);
          const Mask cut = descending[w] & (abs(bounded) < abs(strength[w]));
          // A mode at the level of rounding says nothing about the ones below it.
          descending[w] = cut | (descending[w] & (abs(strength[w]) <= 1e-12 * scales.waves[w]));
          strength[w] = select(cut, bounded, strength[w]);
          changed = changed | cut;
          going_on = going_on | descending[w];
        }
        const auto before = mode_of(limited, mode);
        auto after = waves.from_waves(strength);
        if (lowest > 0) after = minmod_beside_standing<Eq>(waves, after, before);
        store(places.at(limited, mode, axis), i, select(changed, after, before));
        if (!any(going_on)) return;
      }
    };
    for (Index outer = 0; outer < powers[D]; outer += step * order) {
      for (Index inner = 0; inner < step; ++inner) limit_pencil(outer + inner);
    }
  }
}

}  // namespace mdflux::dg
