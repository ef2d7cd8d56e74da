// Krivodonova's moment limiter, on characteristic variables.
#pragma once

#include "mdflux/dg/settings.hpp"
#include "mdflux/equations/equation.hpp"
#include "mdflux/stage/kernel.hpp"

namespace mdflux::dg {

inline Pack minmod(Pack a, Pack b, Pack c) { return max(min(a, min(b, c)), min(max(a, max(b, c)), 0.0)); }

/// Copies the cells [0, count) from `modes` to `limited`. From the highest mode down, each is kept within the
/// differences of the mode below it toward both neighbours. A wave's descent stops at the first mode that passes.
template <class Eq>
[[gnu::flatten]] void limit_moments(const Eq& equation, int order, const Scales& scales, Tile modes, Index count,
                                    Tile limited) {
  constexpr std::size_t n = size_of<Eq>;
  const Eq eq = equation;
  std::array<double, max_order> ratio{};
  for (int k = 1; k < order; ++k) ratio[k] = std::sqrt((2.0 * k - 1.0) / (2.0 * k + 1.0));

  for (Index i = 0; i < count; i += simd_width) {
    const auto mean = load<n>(modes, i);
    store(limited, i, mean);
    const auto waves = eigenvectors(eq, mean);
    std::array<Mask, n> descending;
    descending.fill(!Mask{});
    bool any_descending = true;
    for (int k = order - 1; k > 0; --k) {
      auto mode = load<n>(modes.from_row(k * n), i);
      if (any_descending) {
        const Tile below = modes.from_row((k - 1) * n);
        const auto ahead = waves.to_waves(load<n>(below, i + 1) - load<n>(below, i));
        const auto behind = waves.to_waves(load<n>(below, i) - load<n>(below, i - 1));
        auto strength = waves.to_waves(mode);
        Mask changed{};
        Mask going_on{};
        for (std::size_t w = 0; w < n; ++w) {
          const Pack bounded = minmod(strength[w], ratio[k] * ahead[w], ratio[k] * behind[w]);
          const Mask cut = descending[w] & (abs(bounded) < abs(strength[w]));
          // A mode at the level of rounding says nothing about the ones below it.
          descending[w] = cut | (descending[w] & (abs(strength[w]) <= 1e-12 * scales.waves[w]));
          strength[w] = select(cut, bounded, strength[w]);
          changed = changed | cut;
          going_on = going_on | descending[w];
        }
        mode = select(changed, waves.from_waves(strength), mode);
        any_descending = any(going_on);
      }
      store(limited.from_row(k * n), i, mode);
    }
  }
}

}  // namespace mdflux::dg
