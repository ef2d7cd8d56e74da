#pragma once

#include "mdflux/weno/term.hpp"

namespace mdflux::weno {

/// The time derivatives of the flux f(q). Taylor arithmetic gives them in each cell, and a centred formula takes
/// them to the faces. That reads `width` cells on each side, which is the paper's 2, or 3 for sixth order.
template <class Eq>
class FluxDerivatives {
 public:
  static constexpr int D = dimensions_of<Eq>;

  FluxDerivatives(const Workspace<Eq>& work, int width) : work_(work), width_(width) {}

  void make_rings() {
    for (int axis = 0; axis < D; ++axis) {
      for (int m = 1; m < work_.derivatives; ++m) {
        in_cells_[m][axis] = work_.ring(work_.places.rows(), axis, 2 * width_ - 1)
                                 .aligned_at(work_.first_column(m) - (axis == 0 ? width_ : 0));
      }
    }
  }

  template <int m>
  void look_ahead(int axis, const Cell& line, const Box& cells) {
    if_line_in_box(cells.grown_along(axis, width_, width_), line, axis, width_, [&](const Cell& at, Span span) {
      const auto series = work_.template series_up_to<m>(at);
      if (!work_.stores_series) return find_in_cells<m, (D > 1)>(axis, series, span, in_cells_[m][axis].at(at));
      find_in_cells<m, true>(axis, series, span, in_cells_[m][axis].at(at));
      if (Along<Eq>::has_diffusion && work_.settings.diffuses) reflect(in_cells_[m][axis], axis, at, span);
    });
  }

  template <int width>
  void set_flux(int m, const LineOfFaces<D>& faces) const {
    to_faces(in_cells_[m][faces.axis].template neighbours<2 * width>(faces.line, faces.axis, -width),
             faces.unclaimed, faces.flux);
  }

  /// For the faces of `Workspace::near_series`.
  template <int m>
  void set_packed_flux(int axis, Span span, Strip<D> flux) {
    const auto in_slot = [&](int slot) { return packed_.from_row(slot * Index{n}); };
    for (int slot = slots::after - width_; slot < slots::after + width_; ++slot) {
      std::array<Rows, m + 1> series;
      for (int k = 0; k <= m; ++k) series[k] = work_.near_series[k][slot];
      find_in_cells<m, true>(axis, series, span, in_slot(slot));
    }
    if (width_ == 2)
      return to_faces(Neighbours<D, 4>{{in_slot(1), in_slot(2), in_slot(3), in_slot(4)}}, span, flux);
    to_faces(Neighbours<D, 6>{{in_slot(0), in_slot(1), in_slot(2), in_slot(3), in_slot(4), in_slot(5)}}, span,
             flux);
  }

 private:
  static constexpr std::size_t n = size_of<Eq>;

  /// Unless the state's coefficients are stored, they are found again from the flux's earlier ones. That happens
  /// only in 1D, where there is one line.
  template <int m, bool is_stored>
  [[gnu::flatten, gnu::noinline]] void find_in_cells(int axis, const std::array<Rows, m + 1>& series, Span span,
                                                     Strip<D> flux) {
    const Along<Eq> eq = along(work_.eq, axis);
    std::array<State<double*, n>, m + 1> rows;
    for (int k = 0; k <= m; ++k) rows[k] = work_.places.state(series[k], axis);
    std::array<CellFaces<D>, m> earlier{};
    for (int k = 0; !is_stored && k < m; ++k) earlier[k] = work_.faces_of(work_.flux[k], {});
    const PerAxis lambda = work_.sweep.task().lambda;
    for (Index i = span.begin; i < span.end; i += simd_width) {
      const auto q = [&](int k) {
        return !is_stored && k > 0 ? net_inflow<Eq>(earlier[k - 1], (1.0 / k) * lambda, i) : load<n>(rows[k], i);
      };
      store_leading<evolving_of<Eq>>(flux, i, eq.template flux_coefficient<m>(q));
    }
  }

  /// Shows the sides each pair of a cell and the ghost at its image, once the line has completed that pair.
  [[gnu::noinline]] void reflect(const Ring<D>& ring, int axis, const Cell& line, Span span) const {
    const Sweep& sweep = work_.sweep;
    for (const int side : {0, 1}) {
      const Index face = (side == 0 ? sweep.owned().begin : sweep.owned().end)[axis];
      for (Index k = 0; sweep.task().is_constrained[axis][side] && k < width_; ++k) {
        if (axis == 0 ? face - 1 - k < span.begin || face + k >= span.end : face + k != line[axis]) continue;
        const Index inside = side == 0 ? face + k : face - 1 - k;
        const Cell cell = axis == 0 ? line : moved(line, axis, inside - line[axis]);
        const FaceLine cells{axis, sweep.on_rank(cell), axis == 0 ? Span{inside, inside + 1} : span, ring.at(cell),
                             work_.places.order(axis)};
        sweep.task().constraints->reflect_derivative(side, cells,
                                                     ring.at(moved(cell, axis, 2 * (face - inside) - 1)));
      }
    }
  }

  [[gnu::flatten, gnu::noinline]] static void to_faces(Neighbours<D, 4> cells, Span span, Strip<D> faces) {
    for (Index i = span.begin; i < span.end; i += simd_width) {
      for (std::size_t v = 0; v < evolving_of<Eq>; ++v) {
        const auto pair = [&](int k) { return Pack::load(cells[1 - k][v] + i) + Pack::load(cells[2 + k][v] + i); };
        ((1.0 / 12.0) * (7.0 * pair(0) - pair(1))).store(faces[v] + i);
      }
    }
  }

  [[gnu::flatten, gnu::noinline]] static void to_faces(Neighbours<D, 6> cells, Span span, Strip<D> faces) {
    for (Index i = span.begin; i < span.end; i += simd_width) {
      for (std::size_t v = 0; v < evolving_of<Eq>; ++v) {
        const auto pair = [&](int k) { return Pack::load(cells[2 - k][v] + i) + Pack::load(cells[3 + k][v] + i); };
        ((1.0 / 60.0) * (37.0 * pair(0) + (pair(2) - 8.0 * pair(1)))).store(faces[v] + i);
      }
    }
  }

  const Workspace<Eq>& work_;
  int width_;
  Scratch<D> scratch_;
  Strip<D> packed_ = scratch_.allocate(slots::across * Index{n});
  std::array<std::array<Ring<D>, D>, max_derivatives> in_cells_;  // From coefficient 1 on.
};

}  // namespace mdflux::weno
