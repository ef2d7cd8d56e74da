// The arithmetic of the central flux at one face. docs/numerics.md, "The central flux", explains it.
#pragma once

#include "mdflux/equations/along.hpp"
#include "mdflux/stage/kernel.hpp"
#include "mdflux/stage/ring.hpp"
#include "mdflux/weno/reconstruction.hpp"

namespace mdflux::weno {

/// An equation with coefficients or a product needs upwinding to keep its states of rest.
template <class Eq>
inline constexpr bool has_central_flux = !HasCoefficients<Eq> && !Along<Eq>::has_product;

/// The three cells on each side of a face.
template <class Value>
using SixCells = std::array<Value, std::size_t{2} * central_width>;

/// The dissipation is that of the linear upwind scheme, but its speed is this share of how much the velocity varies
/// over the six cells. So it is of sixth order, and does not grow with the speed of sound or of the observer.
inline constexpr double damping_share = 0.25;

/// To the sensor, a variable is smooth if its fourth differences are under this share of its jumps, or under the
/// next share of its size.
inline constexpr double smooth_share = 0.2;
inline constexpr double faint_share = 1e-5;

/// The sixth-order flux of Pirozzoli (J. Comput. Phys. 229, 2010), from a symmetric flux between two cells. The
/// sums are grouped so that a flow and its mirror image round alike.
template <class Q, class Rule>
Q sixth_order_flux(const SixCells<Q>& cells, const Rule& rule) {
  const auto pair = [&](int left, int right) {
    Q flux = rule.two_point_flux(cells[left], cells[right]);
    for (Pack& one : flux) one = no_fma(one);
    return flux;
  };
  return 1.5 * pair(2, 3) +
         ((1.0 / 30.0) * ((pair(0, 3) + pair(2, 5)) + pair(1, 4)) - 0.3 * (pair(1, 3) + pair(2, 4)));
}

/// The linear upwind flux exceeds the central one by its speed times this.
template <class Q>
Q upwinding(const SixCells<Q>& cells) {
  return (1.0 / 60.0) * ((cells[0] - cells[5]) - 5.0 * (cells[1] - cells[4]) + 10.0 * (cells[2] - cells[3]));
}

/// The five jumps of one variable.
using Jumps = std::array<Pack, 2 * central_width - 1>;

template <class Q>
Jumps jumps_of(const SixCells<Q>& cells, std::size_t variable) {
  Jumps jumps;
  for (std::size_t k = 0; k < jumps.size(); ++k) jumps[k] = cells[k + 1][variable] - cells[k][variable];
  return jumps;
}

/// Those of the first five cells, and of the last five.
inline std::pair<Pack, Pack> fourth_differences(const Jumps& jump) {
  return {(jump[3] - jump[0]) + 3.0 * (jump[1] - jump[2]), (jump[4] - jump[1]) + 3.0 * (jump[2] - jump[3])};
}

/// By how much they exceed those of a smooth variable with such jumps.
inline Pack roughness(const Jumps& jump) {
  const auto [before, after] = fourth_differences(jump);
  return (abs(before) + abs(after)) - smooth_share * (abs(jump[2]) + (abs(jump[1]) + abs(jump[3])));
}

/// WENO-Z's value on the face, from upwind of a velocity, less the central one. The jumps must be relative ones.
inline Pack weno_less_central(const Jumps& jump, Pack velocity) {
  const Mask is_rightward = velocity > 0.0;
  const auto upwind = [&](int k) { return select(is_rightward, jump[k], -jump[4 - k]); };
  const auto [before, after] = fourth_differences(jump);
  const Pack below_mean = correction(upwind(0), upwind(1), upwind(2), upwind(3), 1e-12, ZWeights<2>{});
  return (-1.0 / 60.0) * (10.0 * below_mean + 5.0 * (jump[1] - jump[3]) + (before + after));
}

/// What the sensor makes of a pack of faces at first sight, and the damping that is added to their flux.
template <class Q>
struct Sensed {
  Q damping;
  Mask is_contact{};  ///< There the damping is WENO-Z's, for the contact's wave alone.
  Mask may_be_shock{};
};

/// The cells around a line of faces, as a CentralRule's `variables`.
template <class Eq>
class AroundFaces {
 public:
  static constexpr int D = dimensions_of<Eq>;
  using Q = StateOf<Eq>;

  AroundFaces(const Ring<D>& variables, const Cell& line, int axis)
      : variables_(variables),
        line_(line),
        axis_(D == 1 ? 0 : axis),
        across_(variables.template neighbours<2 * central_width>(line, axis_, -central_width)) {
    for (std::size_t v = 0; v < size_of<Eq>; ++v) rows_[v] = orders_of<Eq>[axis_][v] * Strip<D>::stride;
  }

  /// Of the faces from i on, in the order of `along(eq, axis)`.
  [[nodiscard]] SixCells<Q> six_cells(Index i) const {
    SixCells<Q> cells;
#pragma GCC unroll 6
    for (int k = 0; k < 2 * central_width; ++k) cells[k] = at(across_[k], i);
    return cells;
  }

  /// The neighbour of cell k of those six, along another axis. That is numbered as `along(eq, axis)` sees it.
  [[nodiscard]] Q beside(int k, Index i, int other, int direction) const {
    const Cell cell = moved(line_, axis_, k - central_width);
    return at(variables_.at(moved(cell, other == axis_ ? 0 : other, direction)), i);
  }

 private:
  [[nodiscard]] Q at(Strip<D> strip, Index i) const {
    Q q;
    for (std::size_t v = 0; v < size_of<Eq>; ++v) q[v] = Pack::load(strip.data + (rows_[v] + i));
    return q;
  }

  const Ring<D>& variables_;
  Cell line_;
  int axis_;
  Neighbours<D, 2 * central_width> across_;
  StateOf<Eq, Index> rows_;
};

/// What the central flux needs of an equation, along one axis. A physics may specialise this in its own folder.
template <class Eq>
class CentralRule {
 public:
  using Q = StateOf<Eq>;

  CentralRule(const Eq& eq, int axis, const StageTask& task)
      : eq_(along(eq, axis)), may_be_layered_(size_of<Eq> > 1 && task.source != nullptr) {}

  /// What the other members take for a cell. It is found once, so it must turn with the axes as the state does.
  [[nodiscard]] Q variables(const Q& q) const { return q; }

  [[nodiscard]] Q two_point_flux(const Q& left, const Q& right) const { return eq_.two_point_flux(left, right); }

  [[nodiscard]] Sensed<Q> sense(const SixCells<Q>& cells) const {
    return {.damping = damping(cells), .may_be_shock = is_rough(cells)};
  }

  /// A closer look at the faces from i on, some of which may be shocks.
  [[nodiscard]] Mask is_shock(const AroundFaces<Eq>& /*around*/, Index /*i*/) const { return !Mask{}; }

 private:
  /// A change in the fastest wave's speed stands for one in the velocity.
  [[nodiscard]] Q damping(const SixCells<Q>& cells) const {
    SixCells<State<Pack, 1>> speeds;
    for (std::size_t k = 0; k < cells.size(); ++k) speeds[k] = {eq_.max_speed(cells[k])};
    const Jumps jump = jumps_of(speeds, 0);
    const Pack variation = abs(jump[2]) + (abs(jump[1]) + abs(jump[3])) + (abs(jump[0]) + abs(jump[4]));
    Pack speed = damping_share * variation;
    if (may_be_layered_) {
      // Where a force stratifies a fluid, short waves grow at the rate at which a wave crosses a scale height.
      const Pack per_height = abs(cells[3][0] - cells[2][0]) / (abs(cells[2][0]) + abs(cells[3][0]) + 1e-300);
      speed += min(3.0 * per_height, 0.125) * (speeds[2][0] + speeds[3][0]);
    }
    return speed * upwinding(cells);
  }

  [[nodiscard]] Mask is_rough(const SixCells<Q>& cells) const {
    const Q mean = 0.5 * (cells[2] + cells[3]);
    const Q flux = eq_.flux(mean);
    const Pack per_speed = 1.0 / eq_.max_speed(mean);
    Q size;
    Mask rough{};
    for (std::size_t v = 0; v < size_of<Eq>; ++v) {
      const std::size_t first = first_component<Eq>(v);
      size[v] = max(abs(flux[v]) * per_speed, first == v ? abs(mean[v]) : max(abs(mean[v]), size[first]));
      if (!is_left_to_swirl(first)) rough = rough | (roughness(jumps_of(cells, v)) > faint_share * size[v]);
    }
    return rough;
  }

  /// An equation's own two-point flux is trusted with coarse vortices in its first vector, which is the momentum.
  static constexpr bool is_left_to_swirl(std::size_t first) {
    if constexpr (Along<Eq>::has_two_point_flux && HasVectors<Eq> && 1 < dimensions_of<Eq>)
      return size_of<Eq> > dimensions_of<Eq> && static_cast<int>(first) == Eq::vectors[0];
    return false;
  }

  Along<Eq> eq_;
  bool may_be_layered_;
};

}  // namespace mdflux::weno
