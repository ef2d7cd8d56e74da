// The loops of the characteristic reconstruction. reconstruction.hpp has their arithmetic for one wave.
#pragma once

#include "mdflux/weno/epsilon.hpp"
#include "mdflux/weno/reconstruction.hpp"
#include "mdflux/weno/split_flux.hpp"

namespace mdflux::weno {

/// For states of n entries, of which the first `evolving` are variables. The loops are never inlined, so every axis
/// runs the same instructions, and rounds alike.
template <int D, std::size_t n, std::size_t evolving, class Waves>
struct Characteristic {
  using Q = State<Pack, n>;
  using Line = SplitLine<D, n>;

  /// Linear weights commute with the projection onto the waves, so it can wait until the jumps are summed.
  template <Splitting splitting>
  [[gnu::flatten, gnu::noinline]] static void linear(const Line line, const Waves* waves, Span span,
                                                     Strip<D> flux) {
    for (Index i = span.begin; i < span.end; i += simd_width, ++waves) {
      line.prefetch(i);
      const auto differences = [&](int direction, std::size_t row) {
        const auto jump = [&](int j, std::size_t v) {
          return Pack::load(line.jumps[direction > 0 ? j : 4 - j][row + v] + i);
        };
        Q third;
        for (std::size_t v = 0; v < n; ++v)
          third[v] = third_difference(jump(0, v), jump(1, v), jump(2, v), jump(3, v));
        return third;
      };
      Q upwinding = waves->to_waves(differences(-1, splitting == Splitting::global ? n : 0) - differences(1, 0));
      if constexpr (splitting == Splitting::local) {
        const Q of_state = waves->to_waves(differences(-1, n) + differences(1, n));
        for (std::size_t k = 0; k < n; ++k) upwinding[k] -= Pack::load(line.alpha[k] + i) * of_state[k];
      }
      for (std::size_t k = evolving; k < n; ++k) upwinding[k] = 0.0;
      store_leading<evolving>(
          flux, i,
          (1.0 / 12.0) * (centred<n>(line.cell_flux, i) + (0.4 * line.unit) * waves->from_waves(upwinding)));
    }
  }

  /// Projects the jumps onto each face's waves, reconstructs each wave from upwind, and projects back.
  /// `epsilons` is scratch space.
  template <Splitting splitting, class Rule>
  [[gnu::flatten, gnu::noinline]] static void nonlinear(const Line line, const Waves* all_waves, Span span,
                                                        const Epsilon<n> epsilon_rule, Rule rule, Strip<D> epsilons,
                                                        Strip<D> flux) {
    // The jump of the flux that moves in a direction, 1 or −1, across face i + j − 2.
    const auto wave_jumps = [&](const Waves& waves, int direction, int j, Index i) {
      if constexpr (splitting == Splitting::global) {
        return waves.to_waves(load<n>(line.jumps[j].from_row(direction > 0 ? 0 : n), i));
      } else {
        Q sum = waves.to_waves(load<n>(line.jumps[j], i));
        const Q of_state = waves.to_waves(load<n>(line.jumps[j].from_row(n), i));
        for (std::size_t k = 0; k < n; ++k) sum[k] += direction * Pack::load(line.alpha[k] + i) * of_state[k];
        return sum;
      }
    };
    const auto corrections = [&](const Waves& waves, int direction, Index i, const Q& epsilon) {
      std::array<Q, 4> upwind;
#pragma GCC unroll 4
      for (int j = 0; j < 4; ++j) upwind[j] = wave_jumps(waves, direction, direction > 0 ? j : 4 - j, i);
      Q result{};
#pragma GCC unroll 5
      for (std::size_t k = 0; k < evolving; ++k) {
        result[k] = correction(upwind[0][k], upwind[1][k], upwind[2][k], upwind[3][k], epsilon[k], rule);
      }
      return result;
    };
    // With more than three waves, the two directions together would not fit in the registers.
    constexpr bool in_two_passes = 3 < evolving;
    const auto find_epsilon = [&](const Waves& waves, Index i) {
      return epsilon_rule.at_face(wave_jumps(waves, 1, 1, i), wave_jumps(waves, -1, 3, i));
    };
    const auto in_one_pass = [&](const Waves& waves, Index i) {
      std::array<Q, 5> right;
      std::array<Q, 5> left;
#pragma GCC unroll 5
      for (int j = 0; j < 5; ++j) {
        right[j] = wave_jumps(waves, 1, j, i);
        left[j] = wave_jumps(waves, -1, j, i);
      }
      const Q epsilon = epsilon_rule.at_face(right[1], left[3]);
      Q result{};
#pragma GCC unroll 5
      for (std::size_t k = 0; k < evolving; ++k) {
        result[k] = correction(left[4][k], left[3][k], left[2][k], left[1][k], epsilon[k], rule) -
                    correction(right[0][k], right[1][k], right[2][k], right[3][k], epsilon[k], rule);
      }
      return result;
    };
    const Waves* waves = all_waves;
    for (Index i = span.begin; in_two_passes && i < span.end; i += simd_width, ++waves) {
      line.prefetch(i, 0, 2);
      const Q epsilon = find_epsilon(*waves, i);
      store(epsilons, i, epsilon);
      store(flux, i, corrections(*waves, 1, i, epsilon));
    }
    waves = all_waves;
    for (Index i = span.begin; i < span.end; i += simd_width, ++waves) {
      Q upwinding;
      if constexpr (in_two_passes) {
        line.prefetch(i, 1, 2);
        upwinding = corrections(*waves, -1, i, load<n>(epsilons, i)) - load<n>(flux, i);
      } else {
        line.prefetch(i);
        upwinding = in_one_pass(*waves, i);
      }
      store_leading<evolving>(
          flux, i, (1.0 / 12.0) * (centred<n>(line.cell_flux, i) + line.unit * waves->from_waves(upwinding)));
    }
  }
};

}  // namespace mdflux::weno
