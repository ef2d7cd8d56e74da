#pragma once

#include "mdflux/stage/stiff_steps.hpp"
#include "mdflux/weno/term.hpp"

namespace mdflux::weno {

/// The state's coefficients up to m, in the two cells on each side of a line of faces. The cells are numbered from
/// −2, and the variables are in the order of the faces' axis.
template <class Eq, int m>
struct CellsAroundFaces {
  static constexpr int D = dimensions_of<Eq>;
  std::array<std::array<State<double*, size_of<Eq>>, std::size_t{2} * centred_width>, m + 1> series;

  CellsAroundFaces(const Workspace<Eq>& work, int axis, const Cell& line) {
    for (int k = 0; k <= m; ++k) {
      const auto cells =
          work.series[k].template neighbours<2 * centred_width>(line, D == 1 ? 0 : axis, -centred_width);
      for (int cell = 0; cell < 2 * centred_width; ++cell) series[k][cell] = work.places.state(cells[cell], axis);
    }
  }

  /// Around the faces of `Workspace::near_series`.
  CellsAroundFaces(const Workspace<Eq>& work, int axis) {
    for (int k = 0; k <= m; ++k) {
      for (int cell = 0; cell < 2 * centred_width; ++cell)
        series[k][cell] = work.places.state(work.near_series[k][slots::after - centred_width + cell], axis);
    }
  }

  [[nodiscard]] StateOf<Eq> at(int cell, int k, Index i) const {
    return load<size_of<Eq>>(series[k][cell + centred_width], i);
  }
};

/// Stores only the rows that a product can change.
template <class Eq, int D>
void store_product(Strip<D> rows, Index i, const StateOf<Eq>& q) {
#pragma GCC unroll 16
  for (std::size_t v = 0; v < size_of<Eq>; ++v) {
    if (Along<Eq>::product_changes(v)) q[v].store(rows[v] + i);
  }
}

/// The nonconservative product B(q) ∂q/∂x, and the equation's stiff source. Across a face the product sums to
/// S = B(q̄) Δq, which counts as part of the flux's jump. docs/numerics.md has the formulas.
template <class Eq>
struct ProductTerm : Term<Eq> {
  using Term<Eq>::Term, Term<Eq>::D, Term<Eq>::work;
  using Q = StateOf<Eq>;
  static constexpr std::size_t n = size_of<Eq>;
  static constexpr bool applies = Along<Eq>::has_product;
  static constexpr bool reads_series = true;

  static StageStencil stencil(const Eq& /*eq*/, const Settings& /*settings*/) {
    return StageStencil::of<centred_width, centred_width>(1, 1);
  }

  void make_rings() {
    for (int m = 0; m < work.derivatives; ++m) {
      // The fallback flux looks back at coefficient 0 to find coefficient 1.
      for (int axis = 0; axis < D; ++axis) work.product[m][axis] = work.ring(n, axis, 1, m == 0 ? 1 : 0);
    }
  }

  template <int m>
  void add_flux(const LineOfFaces<D>& faces) {
    find_on_faces<m>(faces.axis, {work, faces.axis, faces.line}, faces.unclaimed, faces.flux,
                     work.product[m][faces.axis].at(faces.line));
  }

  template <int m>
  void add_near_flux(const NearFaces& faces, Strip<D> flux) {
    if constexpr (Along<Eq>::has_fallback_flux) return;  // That takes this one's place.
    find_on_faces<m>(faces.axis, {work, faces.axis}, faces.span(), flux, packed_product);
    faces.unpack(packed_product, n, work.product[m][faces.axis].at(faces.line));
  }

  /// Completes the flux, and finds the product on the faces.
  template <int m>
  [[gnu::flatten, gnu::noinline]] void find_on_faces(int axis, const CellsAroundFaces<Eq, m> cells, Span span,
                                                     Strip<D> flux, Strip<D> product) const {
    const Along<Eq> eq = along(work.eq, axis);
    for (Index i = span.begin; i < span.end; i += simd_width) {
      const auto q = [&](int cell, int k) { return cells.at(cell, k, i); };
      const auto mean = [&](int face) { return [=](int k) { return 0.5 * (q(face - 1, k) + q(face, k)); }; };
      const auto jump = [&](int face) { return [=](int k) { return q(face, k) - q(face - 1, k); }; };
      if constexpr (m > 0) {  // WENO finds this part of the flux itself, from its jumps.
        const Q before = eq.template product_coefficient<m>(mean(-1), jump(-1));
        const Q after = eq.template product_coefficient<m>(mean(1), jump(1));
        store_product<Eq>(flux, i, load<n>(flux, i) + (1.0 / 12.0) * (before - after));
      }

      // Simpson's rule, along the parabola through the two cells.
      const auto bend = [&](int k) { return 0.25 * (jump(1)(k) - jump(-1)(k)); };
      const Q left = eq.template product_coefficient<m>([&](int k) { return q(-1, k); },
                                                        [&](int k) { return jump(0)(k) - bend(k); });
      const Q right = eq.template product_coefficient<m>([&](int k) { return q(0, k); },
                                                         [&](int k) { return jump(0)(k) + bend(k); });
      const Q middle =
          eq.template product_coefficient<m>([&](int k) { return mean(0)(k) - 0.25 * bend(k); }, jump(0));
      store_product<Eq>(product, i, (1.0 / 6.0) * (left + right) + (2.0 / 3.0) * middle);
    }
  }

  [[nodiscard]] bool changes_cells(const StageTask& /*task*/) const { return true; }

  /// Gives a line's cells their half of the products on their faces. The stiff source answers to all else that
  /// changes them.
  template <int m>
  [[gnu::flatten, gnu::noinline]] void add_change(const Cell& line, Span span, Strip<D> change,
                                                  bool is_first) const {
    const Along<Eq> eq = along(work.eq, 0);
    const PerAxis lambda = work.sweep.task().lambda;
    const StiffSteps steps(work.sweep, line);
    const CellFaces<D> fluxes = work.faces_of(work.flux[m], line);
    const CellFaces<D> products = work.faces_of(work.product[m], line);
    std::array<State<double*, n>, m + 1> series;
    for (int k = 0; k <= m; ++k) series[k] = work.series_at(k, line, 0);
    for (Index i = span.begin; i < span.end; i += simd_width) {
      Q sum = over_axes<Eq>(products, -0.5 * lambda, i, std::plus{});
      if (!is_first) sum = sum + load_leading<evolving_of<Eq>, n>(change, i);
      if constexpr (Along<Eq>::has_stiff_source) {
        const auto q = [&](int k) { return load<n>(series[k], i); };
        sum = sum + eq.template stiff_source<m>(q, sum + net_inflow<Eq>(fluxes, lambda, i), steps.at<Eq>(i));
      }
      store_leading<evolving_of<Eq>>(change, i, sum);
    }
  }

  Scratch<D> scratch;
  Strip<D> packed_product = scratch.allocate(n);
};

}  // namespace mdflux::weno
