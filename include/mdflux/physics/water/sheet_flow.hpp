// Water that is shallower than the relief of a cell's bed is either a pond with a level surface, or a sheet that
// runs down the slope. The scaling for positivity makes it a pond, by flattening the bed, and so would turn a
// hillside into a staircase. A sheet must keep the slope that drives it.
#pragma once

#include <numbers>

#include "mdflux/dg/hooks.hpp"
#include "mdflux/stage/ring.hpp"

namespace mdflux::dg {

template <class Eq>
concept HasSheets = requires(const Eq eq, StateOf<Eq> q) {
  q[Eq::bed];
  eq.least_tilt_of_sheet();
};

template <HasSheets Eq>
struct Hooks<Eq> : DefaultHooks<Eq> {
  static constexpr int D = dimensions_of<Eq>;

  Hooks(const Eq& eq, const RowPlaces<Eq>& places, const Basis& basis, Index lines)
      : DefaultHooks<Eq>(eq, places, basis, lines),
        eq_(eq),
        places_(places),
        basis_(basis),
        levels_(1, moved({}, D - 1, 3), lines) {}

  /// Keeps the mean levels. A solid counts as a very high bank.
  void note_input(const Cell& line, Rows input, Span span, const Runs& solid) {
    for (Index i = span.begin; i < span.end; i += simd_width)
      (Pack::load(input[0] + i) + Pack::load(places_.state(input)[Eq::bed] + i)).store(levels_.at(line)[0] + i);
    for (const Span run : solid) std::fill(levels_.at(line)[0] + run.begin, levels_.at(line)[0] + run.end, 1e300);
  }

  /// Finds the sheets in the pack of a line's cells from i on, and lays a tilted plane under each, without changing
  /// its depth. The whole `unscaled` bed would not do, since its steps at the faces would dam so thin a flow.
  [[nodiscard]] Mask set_coefficients(const Cell& line, Index i, Rows unscaled, Rows modes) const {
    const auto bed = [&](Rows rows, Index mode) { return places_.at(rows, mode)[Eq::bed] + i; };
    Pack relief = 0.0;
    for (Index mode = 1; mode < basis_.nodes(); ++mode)
      relief += basis_.mode_peaks()[mode] * abs(Pack::load(bed(unscaled, mode)));
    const Pack depth = Pack::load(modes[0] + i);
    const Mask thin = (depth > 0.0) & (depth < 2.0 * relief);
    if (!any(thin)) return thin;

    State<Pack, D> slopes;
    Pack tilt = 0.0;
    for (int axis = 0; axis < D; ++axis) {
      slopes[axis] = minmod(Pack::load(bed(unscaled, slope_mode_[axis])), slope_of_level(axis, line, i));
      tilt += peak_of_slope * abs(slopes[axis]);
    }
    const Mask is_sheet = thin & (tilt > eq_.least_tilt_of_sheet() * relief);
    for (Index mode = 1; mode < basis_.nodes(); ++mode) {
      Pack plane = 0.0;
      for (int axis = 0; axis < D; ++axis) plane = mode == slope_mode_[axis] ? slopes[axis] : plane;
      select(is_sheet, plane, Pack::load(bed(modes, mode))).store(bed(modes, mode));
    }
    return is_sheet;
  }

 private:
  static constexpr double peak_of_slope = std::numbers::sqrt3;

  /// As a mode. It reaches at most halfway to either neighbour, so two planes never make a dam. In a lake it is
  /// zero.
  [[nodiscard]] Pack slope_of_level(int axis, const Cell& line, Index i) const {
    const auto levels = levels_.template neighbours<3>(line, axis, -1);
    const auto rise = [&](int to) { return Pack::load(levels[to][0] + i) - Pack::load(levels[to - 1][0] + i); };
    return (0.5 / peak_of_slope) * minmod(rise(1), rise(2));
  }

  Eq eq_;
  RowPlaces<Eq> places_;
  const Basis& basis_;
  Cell slope_mode_{1, basis_.nodes() / basis_.face_nodes(), basis_.face_nodes()};
  Ring<D> levels_;
};

}  // namespace mdflux::dg
