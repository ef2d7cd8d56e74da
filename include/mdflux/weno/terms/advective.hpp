#pragma once

#include "mdflux/weno/face_flux.hpp"
#include "mdflux/weno/term.hpp"

namespace mdflux::weno {

/// The flux f(q). Its coefficient 0 is characteristic WENO5. Taylor arithmetic gives the others in each cell, and
/// the paper's centred formula takes them to the faces.
template <class Eq>
class AdvectiveTerm : public Term<Eq> {
 public:
  using Term<Eq>::D, Term<Eq>::work;

  static StageStencil stencil(const Eq& /*eq*/, const Settings& settings) { return weno::stencil(settings); }

  explicit AdvectiveTerm(Workspace<Eq>& workspace) : Term<Eq>(workspace), h_correction_(workspace) {
    for (int axis = 0; axis < D; ++axis) weno_.emplace_back(workspace, axis);
  }

  void make_rings() {
    for (int axis = 0; axis < D; ++axis) {
      weno_[axis].split_flux().make_rings();
      for (int m = 1; m < work.derivatives; ++m) {
        cell_flux_[m][axis] = work.ring(n, axis, 2 * centred_width - 1)
                                  .aligned_at(work.first_column(m) - (axis == 0 ? centred_width : 0));
      }
    }
  }

  template <int m>
  void look_ahead(int axis, const Cell& line, const Box& cells) {
    constexpr int width = m == 0 ? upwind_width : centred_width;
    if (m == 0 && axis == 0) h_correction_.measure(cells, line);
    const Box read = cells.grown_along(axis, width, width);
    if_line_in_box(read, line, axis, width, [&](const Cell& at, Span span) {
      if constexpr (m == 0) {
        weno_[axis].split_flux().split(at, span, at[axis] == read.begin[axis]);
      } else {
        if (work.stores_series) return flux_in_cells<m, true>(axis, at, span);
        flux_in_cells<m, (D > 1)>(axis, at, span);
      }
    });
  }

  template <int m>
  void add_flux(const LineOfFaces<D>& faces) {
    const auto& [axis, line, whole, span, flux] = faces;
    if constexpr (m == 0) {
      weno_[axis].reconstruct(line, span, h_correction_, flux);
      // The reconstruction prefetches only the columns that it passes.
      for (Index i = whole.begin; i < span.begin; i += simd_width) work.prefetcher.fetch(i, axis, D);
      for (Index i = span.end; i < whole.end; i += simd_width) work.prefetcher.fetch(i, axis, D);
    } else {
      to_faces(cell_flux_[m][axis].template neighbours<2 * centred_width>(line, axis, -centred_width), span, flux);
    }
  }

 private:
  static constexpr std::size_t n = size_of<Eq>;

  /// Unless the state's coefficients are stored, they are found again from the flux's earlier ones.
  template <int m, bool is_stored>
  [[gnu::flatten, gnu::noinline]] void flux_in_cells(int axis, const Cell& line, Span span) {
    const Along<Eq> eq = along(work.eq, axis);
    std::array<State<double*, n>, m + 1> rows{work.input(line, axis)};
    for (int k = 1; k <= m; ++k) rows[k] = work.series_at(k, line, axis);
    const Strip<D> flux = cell_flux_[m][axis].at(line);
    std::array<CellFaces<D>, m> earlier{};
    for (int k = 0; !is_stored && k < m; ++k) earlier[k] = work.faces_of(work.flux[k], line);
    const PerAxis lambda = work.sweep.task().lambda;
    for (Index i = span.begin; i < span.end; i += simd_width) {
      const auto q = [&](int k) {
        return !is_stored && k > 0 ? net_inflow<Eq>(earlier[k - 1], (1.0 / k) * lambda, i) : load<n>(rows[k], i);
      };
      store_leading<evolving_of<Eq>>(flux, i, eq.template flux_coefficient<m>(q));
    }
  }

  [[gnu::flatten, gnu::noinline]] static void to_faces(Neighbours<D, 2 * centred_width> cells, Span span,
                                                       Strip<D> faces) {
    for (Index i = span.begin; i < span.end; i += simd_width)
      store(faces, i, (1.0 / 12.0) * centred<evolving_of<Eq>>(cells, i));
  }

  HCorrection<Eq> h_correction_;
  std::vector<FaceFlux<Eq>> weno_;                                 // For each axis.
  std::array<std::array<Ring<D>, D>, max_derivatives> cell_flux_;  // From coefficient 1 on.
};

}  // namespace mdflux::weno
