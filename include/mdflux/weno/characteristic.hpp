// The loops of the characteristic reconstruction. reconstruction.hpp has their arithmetic for one wave.
#pragma once

#include "mdflux/weno/epsilon.hpp"
#include "mdflux/weno/face_waves.hpp"
#include "mdflux/weno/reconstruction.hpp"

namespace mdflux::weno {

/// The loops are never inlined, so every axis runs the same instructions, and rounds alike.
template <class Eq, Splitting splitting>
struct Characteristic {
  static constexpr int D = dimensions_of<Eq>;
  static constexpr std::size_t n = size_of<Eq>;
  static constexpr std::size_t evolving = evolving_of<Eq>;
  using Q = StateOf<Eq>;
  using Line = SplitLine<Eq, splitting>;
  using Waves = WavesOf<Eq>;

  /// Linear weights commute with the projection onto the waves, so it can wait until the jumps are summed.
  [[gnu::flatten, gnu::noinline]] static void linear(const Line line, const Waves* waves, Span span,
                                                     Strip<D> flux) {
    for (Index i = span.begin; i < span.end; i += simd_width, ++waves) {
      line.prefetch(i);
      const auto corrected = [&](int direction, int half) {
        const auto upwind = [&](int j) { return line.stored_jump(direction > 0 ? j : 4 - j, half, i); };
        return linear_correction(upwind(0), upwind(1), upwind(2), upwind(3));
      };
      Q upwinding = waves->to_waves(corrected(-1, Line::is_split ? 1 : 0) - corrected(1, 0));
      if constexpr (!Line::is_split) {
        const Q of_state = waves->to_waves(corrected(-1, 1) + corrected(1, 1));
        for (std::size_t k = 0; k < n; ++k) upwinding[k] -= speed(line, k, i) * of_state[k];
      }
      for (std::size_t k = evolving; k < n; ++k) upwinding[k] = 0.0;
      line.store_flux(flux, i, waves->from_waves(upwinding));
    }
  }

  /// Projects the jumps onto each face's waves, reconstructs each wave from upwind, and projects back.
  template <class Rule>
  [[gnu::flatten, gnu::noinline]] static void nonlinear(const Line line, const Waves* waves, Span span,
                                                        const Epsilon<n> epsilon, Rule rule, Strip<D> flux) {
    if constexpr (!fits_in_registers) return in_three_loops(line, waves, span, epsilon, rule, flux);
    for (Index i = span.begin; i < span.end; i += simd_width, ++waves) {
      line.prefetch(i);
      Projected faces;
      project(line, *waves, epsilon, i, faces);
#pragma GCC unroll 4
      for (std::size_t k = 0; k < evolving; ++k) reconstruct_wave(faces, k, rule);
      project_back(line, *waves, faces, i, flux);
    }
  }

 private:
  /// The waves at a pack of faces. The jumps of each split flux are listed from upwind on.
  struct Projected {
    std::array<Q, 4> rightward, leftward;
    Q epsilon, upwinding;
  };

  static constexpr bool fits_in_registers = 8 * n <= simd_registers;  // Those jumps.

  /// Each part has a loop of its own, over a few packs of faces at a time. More packs would hide more of the loops'
  /// latency, but crowd the first-level cache.
  template <class Rule>
  static void in_three_loops(const Line& line, const Waves* waves, Span span, const Epsilon<n>& epsilon, Rule rule,
                             Strip<D> flux) {
    constexpr Index packs = std::max<Index>(packs_in_a_cache_line, simd_width / 2);
    std::array<Projected, packs> projected;
    for (Index first = span.begin; first < span.end; first += packs * simd_width, waves += packs) {
      const Index count = std::min(packs, (span.end - first + simd_width - 1) / simd_width);
      const auto column = [first](Index pack) { return first + pack * simd_width; };
#pragma GCC unroll 1
      for (Index p = 0; p < count; ++p) project(line, waves[p], epsilon, column(p), projected[p]);
#pragma GCC unroll 1
      for (Index p = 0; p < count; ++p) {
        line.prefetch(column(p));
#pragma GCC unroll 1
        for (std::size_t k = 0; k < evolving; ++k) {
          line.prefetch_stencil(p % packs_in_a_cache_line, k, column(p + packs + 1) - 1);
          reconstruct_wave(projected[p], k, rule);
        }
      }
#pragma GCC unroll 1
      for (Index p = 0; p < count; ++p) project_back(line, waves[p], projected[p], column(p), flux);
    }
  }

  template <class Rule>
  static void reconstruct_wave(Projected& faces, std::size_t k, const Rule& rule) {
    const auto upwind = [&](const auto& jump) {
      return correction(jump[0][k], jump[1][k], jump[2][k], jump[3][k], faces.epsilon[k], rule);
    };
    faces.upwinding[k] = upwind(faces.leftward) - upwind(faces.rightward);
  }

  static void project_back(const Line& line, const Waves& waves, Projected& faces, Index i, Strip<D> flux) {
    for (std::size_t k = evolving; k < n; ++k) faces.upwinding[k] = 0.0;
    line.store_flux(flux, i, waves.from_waves(faces.upwinding));
  }

  static Pack speed(const Line& line, std::size_t wave, Index i) {
    return splitting == Splitting::global ? line.global_alpha : Pack::load(line.alpha[wave] + i);
  }

  static Q wave_jump(const Line& line, const Waves& waves, int j, int direction, Index i) {
    if constexpr (splitting == Splitting::global)
      return waves.to_waves(line.jump(j, direction, line.global_alpha, i));
    Q sum = waves.to_waves(line.stored_jump(j, 0, i));
    const Q of_state = waves.to_waves(line.stored_jump(j, 1, i));
    for (std::size_t k = 0; k < n; ++k) sum[k] = no_fma(sum[k]) + direction * speed(line, k, i) * of_state[k];
    return sum;
  }

  static void project(const Line& line, const Waves waves, const Epsilon<n>& epsilon, Index i, Projected& result) {
#pragma GCC unroll 4
    for (int j = 0; j < 4; ++j) {
      result.rightward[j] = wave_jump(line, waves, j, 1, i);
      forget_loads();
      result.leftward[j] = wave_jump(line, waves, 4 - j, -1, i);
      forget_loads();
    }
    result.epsilon = epsilon.at_face(result.rightward[1], result.leftward[1]);
  }
};

}  // namespace mdflux::weno
