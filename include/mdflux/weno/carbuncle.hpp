// A shock that lies along the grid breaks up into a "carbuncle" unless the faces that cut through it damp the slow
// waves. So local splitting has the H-correction of Sanders, Morano and Druguet (J. Comput. Phys. 145, 1998): a
// face's splitting speeds are at least the fall in wave speed along the other axes.
#pragma once

#include "mdflux/weno/workspace.hpp"

namespace mdflux::weno {

template <class Eq>
class HCorrection {
 public:
  static constexpr int D = dimensions_of<Eq>;
  static constexpr bool applies =
      D > 1 && evolving_of<Eq> != 1 && Along<Eq>::has_wave_speeds&& Along<Eq>::has_eigenvectors;

  explicit HCorrection(const Workspace<Eq>& work)
      : work_(work), is_on_(applies && work.settings.splitting == Splitting::local) {}

  void make_rings() { falls_ = work_.ring_around(is_on_ ? D : 0, 1); }

  /// Takes in the line diagonally ahead of `line`, which completes what the faces of that line's `cells` need.
  void measure_ahead(const Box& cells, Cell line) {
    for (int axis = 1; axis < D; ++axis) ++line[axis];
    const Box around = cells.grown(D, 1);
    if (around.has_line(line)) measure(line, {around.begin[0], around.end[0]});
  }

  /// Takes in some cells of a line. A face needs the two beside it.
  void measure(const Cell& line, Span span) {
    if constexpr (applies) {
      for (int axis = 0; is_on_ && axis < D; ++axis) {
        measure_along(axis, work_.input_rows(moved(line, axis, -1)), work_.input_rows(moved(line, axis, 1)), line,
                      span);
      }
    }
  }

  /// The same for the two cells beside packed faces, which count as lines −1 and 0 along y. An oblique surface
  /// feeds the slow waves a little, so near one all waves are split with the fastest speed.
  void measure_packed(const NearFaces& faces, const Slots& states) {
    const int axis = faces.axis;
    const Span span = faces.span();
    if constexpr (applies) {
      for (int turn = 1; is_on_ && turn < D; ++turn) {
        for (const int middle : {slots::before, slots::after}) {
          measure_along((axis + turn) % D, states[slots::beside(middle, turn, 0)],
                        states[slots::beside(middle, turn, 1)], {0, middle - slots::after, 0}, span);
        }
      }
      if (is_on_) faces.set_near_oblique_surface(Scales::infinity, falls_.at({})[(axis + 1) % D]);
    }
  }

  /// Raises the splitting speeds on the lower faces of a line. None passes the fastest, so the step stays stable.
  [[gnu::flatten, gnu::noinline]] void raise(int axis, int stencil_axis, const Cell& line, Span span,
                                             Strip<D> alpha) const {
    if (!is_on_) return;
    const auto falls = falls_.template neighbours<2>(line, stencil_axis, -1);
    for (Index i = span.begin; i < span.end; i += simd_width) {
      Pack least = 0.0;
      for (int other = 0; other < D; ++other) {
        if (other != axis)
          least = max(least, max(Pack::load(falls[0][other] + i), Pack::load(falls[1][other] + i)));
      }
      auto speeds = load<evolving_of<Eq>>(alpha, i);
      least = min(least, largest(speeds));
      for (Pack& speed : speeds) speed = max(speed, least);
      store(alpha, i, speeds);
    }
  }

 private:
  template <std::size_t N>
  static Pack largest(const State<Pack, N>& speeds) {
    Pack most = speeds[0];
    for (std::size_t w = 1; w < N; ++w) most = max(most, speeds[w]);
    return most;
  }

  [[gnu::flatten, gnu::noinline]] void measure_along(int axis, Rows below, Rows above, const Cell& line,
                                                     Span span) {
    const Along<Eq> eq = along(work_.eq, axis);
    const auto before = work_.places.state(below, axis);
    const auto after = work_.places.state(above, axis);
    double* falls = falls_.at(line)[axis];
    for (Index i = span.begin; i < span.end; i += simd_width) {
      const StateOf<Eq> behind = eq.wave_speeds(load<size_of<Eq>>(before, i));
      const StateOf<Eq> ahead = eq.wave_speeds(load<size_of<Eq>>(after, i));
      largest(behind - ahead).store(falls + i);
    }
  }

  const Workspace<Eq>& work_;
  bool is_on_;
  Ring<D> falls_;  // For each axis, the most that a wave slows down from the cell before to the cell after.
};

}  // namespace mdflux::weno
