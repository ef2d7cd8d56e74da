#pragma once

#include "mdflux/stage/prefetcher.hpp"
#include "mdflux/stage/update.hpp"
#include "mdflux/weno/near_faces.hpp"
#include "mdflux/weno/passengers.hpp"
#include "mdflux/weno/settings.hpp"

namespace mdflux::weno {

/// What the kernel and its terms share. The sizes of rings and the lags of the sweep follow from the stencil here.
///
/// "Coefficient m" of a quantity is that of (t/Δt)^m in its series in time. The divergence of the flux's
/// coefficient m − 1 gives the state's coefficient m, and from that the terms find the flux's. They read ahead to
/// do so, and so each coefficient trails the one before it in the sweep.
template <class Eq>
struct Workspace {
  static constexpr int D = dimensions_of<Eq>;
  /// In 3D. The rings then take about 2 MB, so that they stay in a cache that many cores share.
  static constexpr Index lines_in_a_tile = 16;
  using RingOfEachAxis = std::array<Ring<D>, D>;

  Eq eq;
  Settings settings;
  Scales scales;
  StageStencil stencil;  ///< Of the terms.
  int rim = rim_for(settings);
  Sweep sweep{D, {Strip<D>::most_cells(reach(max_derivatives)), lines_in_a_tile, 1}};
  RowPlaces<Eq> places{settings.passengers.count};
  std::unique_ptr<Passengers> passengers = rim > 0 ? settings.passengers.make(sweep) : nullptr;
  Prefetcher<size_of<Eq>> prefetcher{};
  int derivatives = 0;         ///< The most that any stage has taken. The rings are made for these.
  bool keeps_input = false;    ///< Whether this stage fills `series[0]`.
  bool stores_series = false;  ///< Whether it fills the others. In 1D, the advective flux alone can do without.

  // Each has the coefficients in turn. On faces, the variables are in the order of `along(eq, axis)`.
  std::array<Ring<D>, max_derivatives> series{};          ///< The state.
  std::array<RingOfEachAxis, max_derivatives> flux{};     ///< On the lower faces.
  std::array<RingOfEachAxis, max_derivatives> product{};  ///< Likewise, if the equation has one.
  std::array<Slots, max_derivatives> near_series{};       ///< The state around the present NearFaces, mirrored.

  /// How many cells beyond a tile need their modified flux, for a limiter to look at.
  static int rim_for(const Settings& settings) { return settings.passengers.count > 0 ? 1 : 0; }

  [[nodiscard]] int reach(int count) const { return stencil.reach(count) + rim; }

  /// The update trails the last coefficient by this.
  [[nodiscard]] Cell lag_of_update() const { return {0, D > 1 ? rim : 0, D > 2 ? rim : 0}; }

  /// While one coefficient is found on `line`, the one that is so many `coefficients` later is found on this line.
  /// It lags along the last axis, and also along y if the stencil reads sideways.
  [[nodiscard]] Cell trailing(const Cell& line, int coefficients) const {
    const Index lag = Index{stencil.derivative.width} * coefficients;
    if constexpr (D == 1) return line;
    return moved(moved(line, D - 1, -lag), 1, D == 3 && stencil.derivative.axes > 1 ? -lag : 0);
  }

  /// The cells on whose faces the stage finds coefficient m.
  [[nodiscard]] Box cells(int m) const {
    return sweep.tile().grown(D, rim + Index{stencil.derivative.width} * (sweep.task().derivatives - 1 - m));
  }

  /// The first column of the cells for which coefficient m is found.
  [[nodiscard]] Index first_column(int m) const {
    return Index{-stencil.derivative.width} * (derivatives - 1 - m) - rim;
  }

  /// A ring in which a line can still be read after `kept` more lines along the axis have been written, and by the
  /// coefficient that is so many `later` than the one that wrote it.
  [[nodiscard]] Ring<D> ring(Index rows, int axis, int kept, int later = 0) const {
    return {rows, moved({}, axis, kept) - trailing({}, later), lines_in_a_plane()};
  }

  /// The same, for lines that the update reads.
  [[nodiscard]] Ring<D> ring_for_update(int axis, int kept, int later = 0) const {
    return {places.rows(), moved(lag_of_update(), axis, kept) - trailing({}, later), lines_in_a_plane()};
  }

  /// The same, for lines that are read along any axis.
  [[nodiscard]] Ring<D> ring_around(Index rows, int kept, int later = 0) const {
    return {rows, Cell{0, D > 1 ? kept : 0, D > 2 ? kept : 0} - trailing({}, later), lines_in_a_plane()};
  }

  [[nodiscard]] Index lines_in_a_plane() const { return lines_in_a_tile + 2 * Index{reach(derivatives)}; }

  /// A line of the stage's input. Lines behind the sweep may be overwritten, unless a term says that it reads them.
  [[nodiscard]] Rows input_rows(const Cell& line) const {
    return keeps_input ? series[0].rows_at(line) : sweep.at(sweep.task().input, line);
  }

  /// The same, in the order of `along(eq, axis)`.
  [[nodiscard]] State<double*, size_of<Eq>> input(const Cell& line, int axis) const {
    return places.state(input_rows(line), axis);
  }

  /// The state's coefficient k on a line, in that same order.
  [[nodiscard]] State<double*, size_of<Eq>> series_at(int k, const Cell& line, int axis) const {
    return places.state(series[k].at(line), axis);
  }

  /// The input, and then the state's coefficients up to m.
  template <int m>
  [[nodiscard]] std::array<Rows, m + 1> series_up_to(const Cell& line) const {
    std::array<Rows, m + 1> all{input_rows(line)};
    for (int k = 1; k <= m; ++k) all[k] = series[k].at(line);
    return all;
  }

  static CellFaces<D> faces_of(const RingOfEachAxis& rings, const Cell& line) {
    CellFaces<D> faces;
    for (int axis = 0; axis < D; ++axis) faces[axis] = rings[axis].template neighbours<2>(line, axis, 0);
    return faces;
  }
};

}  // namespace mdflux::weno
