// In a cold gas, the velocity changes from cell to cell by more than the speed of sound. The eigenvectors are then
// nearly parallel, so smooth data project onto large waves that cancel, and WENO's weights or DG's limiter spoil
// the cancellation. Any set of eigenvectors gives a consistent scheme, so such a flow takes those of a warmer gas.
#pragma once

#include <bit>

#include "mdflux/dg/hooks.hpp"
#include "mdflux/weno/face_waves.hpp"

namespace mdflux {

/// A gas that has Euler's members for this: eigenvectors that can be built for a higher speed of sound than its
/// own, `velocity`, `acoustics` and `internal_energy`. Its energy is its last variable, or else at `energy_place`.
template <class Eq>
concept CanBeCold = !TakesAxis<Eq> && requires(const Eq eq, StateOf<Eq> q) {
  eq.eigenvectors(q, std::identity{});
};

namespace cold_flow {

/// A gas can only be cold where the square of its speed of sound is below this.
inline double threshold(const Scales& scales) { return 0.01 * scales.speed() * scales.speed(); }

/// The speed of sound for the eigenvectors, where the velocity varies so much. It is positive only in a cold flow.
/// The two numbers are tuned, and the test under "Cold flows" in docs/numerics.md shows their effect.
inline Pack warm_speed(Pack variation, Pack c2) { return 40.0 * (variation - 0.3 * sqrt(c2)); }

}  // namespace cold_flow

template <CanBeCold Eq>
struct weno::Hooks<Eq> {
  using Q = StateOf<Eq>;
  using Waves = WavesOf<Eq>;

  [[gnu::flatten, gnu::noinline]] static void find_waves(const SplitFlux<Eq>& split, const Cell& line, Span span,
                                                         Waves* waves) {
    const Eq eq = split.equation().own;
    Pack coldest = Scales::infinity;
    for_each_average(split, line, span, [&, next = waves](Index /*i*/, const Q& state) mutable {
      *next++ = eq.eigenvectors(state, [&](Pack c2) {
        coldest = min(c2, coldest);
        return c2;
      });
    });
    if (any(coldest < cold_flow::threshold(split.scales()))) warm_cold_faces(split, line, span, waves);
  }

 private:
  /// The other faces keep their eigenvectors as they are, so no bit depends on which faces share a line.
  [[gnu::flatten, gnu::noinline]] static void warm_cold_faces(const SplitFlux<Eq>& split, const Cell& line,
                                                              Span span, Waves* all) {
    using Packs = State<Pack, sizeof(Waves) / sizeof(Pack)>;
    const Eq& eq = split.equation().own;
    const double threshold = cold_flow::threshold(split.scales());
    for_each_average(split, line, span, [&](Index i, const Q& state) {
      const Pack c2 = eq.acoustics(state).second;
      if (!any(c2 < threshold)) return;
      const Pack warm = warmed(eq, c2, split.states_around(line, i));
      // The margin makes sure that `find_waves` saw each of these faces as cold too.
      const Mask changed = (c2 < 0.999 * threshold) & (warm > c2);
      if (!any(changed)) return;
      Waves& waves = all[(i - span.begin) / simd_width];
      const Waves warmer = eq.eigenvectors(state, [&](Pack /*own*/) { return warm; });
      waves = std::bit_cast<Waves>(select(changed, std::bit_cast<Packs>(warmer), std::bit_cast<Packs>(waves)));
    });
  }

  /// The square of the sound speed for the eigenvectors of a face, from the states of the six cells around it. Only
  /// differences of velocity enter, and only where they are smooth, so shocks keep their own eigenvectors.
  static Pack warmed(const Eq& eq, Pack c2, const std::array<Q, 6>& states) {
    std::array<decltype(eq.velocity(states[0])), 6> velocities;
    for (std::size_t k = 0; k < states.size(); ++k) velocities[k] = eq.velocity(states[k]);
    Pack variation = 0.0;
    for (std::size_t d = 0; d < velocities[0].size(); ++d) {
      const auto jump = [&](int face) { return velocities[face + 3][d] - velocities[face + 2][d]; };
      const Pack spread = abs(jump(-2)) + abs(jump(2));
      const Pack bend = abs(jump(2) - jump(-2));  // Where the velocity peaks, it has no spread but this.
      const Pack inner = jump(-1) + jump(1);
      const Pack roughness = abs((jump(-2) + jump(2)) - inner) + abs(inner - 2.0 * jump(0));
      variation = max(variation, max(spread - 2.0 * roughness, 0.0) + 10.0 * max(bend - 4.0 * roughness, 0.0));
    }
    const Pack c = cold_flow::warm_speed(variation, c2);
    return select(c > 0.0, max(c2, c * c), c2);
  }
};

template <CanBeCold Eq>
struct dg::Hooks<Eq> : DefaultHooks<Eq> {
  Hooks(const Eq& eq, const RowPlaces<Eq>& places, const Basis& basis, Index lines)
      : DefaultHooks<Eq>(eq, places, basis, lines), eq_(eq), places_(places), basis_(basis) {}

  /// A change of velocity that comes with changes of pressure and density is sound or a shock, and does not count
  /// as cold. A cold cell is always troubled, since it has no pressure to smooth out small errors.
  template <class Means>
  static auto limiter_eigenvectors(const Along<Eq>& along_axis, const Scales& scales, Means mean_of,
                                   Mask& troubled) {
    const Eq& eq = along_axis.own;
    const auto mean = mean_of(0);
    return eq.eigenvectors(mean, [&](Pack c2) {
      const Mask suspect = c2 < cold_flow::threshold(scales);
      if (!any(suspect)) [[likely]]
        return c2;
      const auto u = eq.velocity(mean);
      Pack spread = 0.0;
      for (const auto& q : {mean_of(-1), mean_of(1)}) {
        const auto [u_beside, c2_beside] = eq.acoustics(q);
        Pack change = 0.0;
        for (std::size_t d = 0; d < u.size(); ++d) change = max(change, abs(u_beside[d] - u[d]));
        // The change of velocity that sound would bring with this change of pressure, and of density.
        const Pack c_hot = sqrt(max(c2, c2_beside));
        const Pack by_pressure = abs(c2_beside * q[0] - c2 * mean[0]) / (c_hot * max(q[0], mean[0]));
        const Pack by_density = c_hot * abs(q[0] - mean[0]) / min(q[0], mean[0]);
        spread += no_fma(change - 3.0 * min(by_pressure, by_density));
      }
      const Pack c = cold_flow::warm_speed(spread, c2);
      const Mask is_cold = suspect & (c > 0.0);
      troubled = troubled | is_cold;
      return select(is_cold, max(c2, c * c), c2);
    });
  }

  /// In a cold cell, truncation alone can make the pressure negative at a point. This moves heat within the cell
  /// until it is level at the nodes, which keeps the mean energy and touches neither density nor velocity.
  bool before_scaling(Mask wanted, Index i, Rows modes, Rows values, Index points) const {
    const Index n = places_.rows();
    Index energy = size_of<Eq> - 1;
    if constexpr (requires { Eq::energy_place; }) energy = Eq::energy_place;
    // A cell whose density is far from level is no cold smooth flow.
    for (Index p = 0; p < points; ++p)
      wanted = wanted & (Pack::load(values[p * n] + i) > 0.5 * Pack::load(modes[0] + i));
    if (!any(wanted)) return false;
    for (Index node = 0; node < basis_.nodes(); ++node) {
      const auto q = load<size_of<Eq>>(places_.at(values, node), i);
      eq_.internal_energy(q, eq_.velocity(q)).store(values[node * n + energy] + i);
    }
    basis_.to_modes(values, {i, i + 1}, values);
    for (Index row = n + energy; row < basis_.nodes() * n; row += n)
      (Pack::load(modes[row] + i) - select(wanted, Pack::load(values[row] + i), 0.0)).store(modes[row] + i);
    return true;
  }

 private:
  Eq eq_;
  RowPlaces<Eq> places_;
  const Basis& basis_;
};

}  // namespace mdflux
