// What WENO adds for an equation with a product B(q) ∂q/∂x. Across a face the product sums to S = B(q̄) Δq, which
// counts as part of the flux's jump. docs/numerics.md has the formulas.
#pragma once

#include "mdflux/equations/product.hpp"
#include "mdflux/stage/update.hpp"
#include "mdflux/weno/face_flux.hpp"

namespace mdflux::weno {

template <class Eq>
class Products {
 public:
  static constexpr int D = dimensions_of<Eq>;
  using SeriesRings = std::array<Ring<D>, max_derivatives>;

  /// `series` holds the state's coefficients from number 0 on. Rough faces keep velocities within `bound`.
  Products(const Eq& eq, const SeriesRings& series, double bound) : eq_(eq), series_(series), bound_(bound) {
    for (int axis = 0; axis < D; ++axis) {
      // Term 1 trails term 0 by two planes, and looks back at it.
      for (int m = 0; m < max_derivatives; ++m)
        on_faces_[m][axis] = {n, moved(moved({}, axis, 1), D - 1, m == 0 ? 2 : 0), lines_in_a_plane};
      marks_[axis] = {1, moved({}, D - 1, 4 + 2 * Index{max_derivatives}), lines_in_a_plane};
    }
  }

  /// Completes term m of the flux on a line of faces, and finds that of their product.
  template <int m>
  [[gnu::flatten, gnu::noinline]] void complete(int axis, const Cell& line, Span span, Strip<D> flux) {
    const Along<Eq> eq = along(eq_, axis);
    const Cells<m> cells = cells_around<m>(axis, line);
    const Strip<D> product = on_faces_[m][axis].at(line);
    for (Index i = span.begin; i < span.end; i += simd_width) {
      const auto q = [&](int cell, int k) { return cells.at(cell, k, i); };
      const auto mean = [&](int face) { return [=](int k) { return 0.5 * (q(face - 1, k) + q(face, k)); }; };
      const auto jump = [&](int face) { return [=](int k) { return q(face, k) - q(face - 1, k); }; };
      const Q before = product_coefficient<m>(eq, mean(-1), jump(-1));
      const Q after = product_coefficient<m>(eq, mean(1), jump(1));
      store_changed(flux, i, load<n>(flux, i) + (1.0 / 12.0) * (before - after));

      // Simpson's rule, along the parabola through the two cells.
      const auto bend = [&](int k) { return 0.25 * (jump(1)(k) - jump(-1)(k)); };
      const Q left = product_coefficient<m>(
          eq, [&](int k) { return q(-1, k); }, [&](int k) { return jump(0)(k) - bend(k); });
      const Q right = product_coefficient<m>(
          eq, [&](int k) { return q(0, k); }, [&](int k) { return jump(0)(k) + bend(k); });
      const Q middle = product_coefficient<m>(
          eq, [&](int k) { return mean(0)(k) - 0.25 * bend(k); }, jump(0));
      store_changed(product, i, (1.0 / 6.0) * (left + right) + (2.0 / 3.0) * middle);
    }
  }

  [[gnu::flatten, gnu::noinline]] void mark_rough(int axis, const Cell& line, Span span) {
    if constexpr (HasFallbackFlux<Along<Eq>>) {
      const Along<Eq> eq = along(eq_, axis);
      const auto before = reordered(series_[0].at(moved(line, axis, -1)), orders_of<Eq>[axis]);
      const auto after = reordered(series_[0].at(line), orders_of<Eq>[axis]);
      double* marks = marks_[axis].at(line)[0];
      for (Index i = span.begin; i < span.end; i += simd_width) {
        select(needs_fallback_flux(eq, load<n>(before, i), load<n>(after, i)), 1.0, 0.0).store(marks + i);
      }
    }
  }

  /// WENO need not work on dry land.
  [[nodiscard]] Span without_rough_ends(int axis, const Cell& line, Span span) const {
    if constexpr (!HasFallbackFlux<Along<Eq>>) return span;
    const auto marks = marks_around(axis, line);
    const auto is_rough = [&](Index i) { return all(near_rough(marks, i) | !lanes_below(span.end - i)); };
    Span smooth{span.begin, span.begin + (span.end - span.begin + simd_width - 1) / simd_width * simd_width};
    while (smooth.begin < smooth.end && is_rough(smooth.begin)) smooth.begin += simd_width;
    while (smooth.begin < smooth.end && is_rough(smooth.end - simd_width)) smooth.end -= simd_width;
    return smooth;
  }

  /// The equation's own flux serves near rough faces. `first_flux` has term 0.
  template <int m>
  [[gnu::flatten, gnu::noinline]] void replace_rough(int axis, const Cell& line, Span span, Strip<D> first_flux,
                                                     Strip<D> flux) {
    if constexpr (HasFallbackFlux<Along<Eq>>) {
      const auto marks = marks_around(axis, line);
      std::optional<Cells<m>> cells;
      const Strip<D> product = on_faces_[m][axis].at(line);
      const FaceTerms<Strip<D>> first{first_flux, on_faces_[0][axis].at(line)};
      for (Index i = span.begin; i < span.end; i += simd_width) {
        const Mask rough = near_rough(marks, i);
        if (!any(rough)) continue;
        if (!cells) cells = cells_around<m>(axis, line);
        const FaceTerms<Q> face = rough_term<m>(along(eq_, axis), *cells, first, i);
        store_leading<evolving_of<Eq>>(flux, i, select(rough, face.flux, load<n>(flux, i)));
        store_changed(product, i, select(rough, face.product, load<n>(product, i)));
      }
    }
  }

  /// Gives a line's cells their half of the products on their faces, and their friction. `change` holds a source if
  /// the stage has one, and `fluxes` has term m of the flux.
  template <int m>
  [[gnu::flatten, gnu::noinline]] void add_changes(const StageTask& task, const Cell& line, Span span,
                                                   CellFaces<D> fluxes, Strip<D> change) const {
    const Eq eq = eq_;
    const PerAxis lambda = task.lambda;
    const double dt = task.dt;
    const bool has_source = task.source != nullptr;
    CellFaces<D> products;
    for (int axis = 0; axis < D; ++axis) products[axis] = on_faces_[m][axis].template neighbours<2>(line, axis, 0);
    std::array<Strip<D>, m + 1> series;
    for (int k = 0; k <= m; ++k) series[k] = series_[k].at(line);
    for (Index i = span.begin; i < span.end; i += simd_width) {
      Q sum = over_axes<Eq>(products, -0.5 * lambda, i, std::plus{});
      if (has_source) sum = sum + load<n>(change, i);
      if constexpr (HasFriction<Along<Eq>>) {
        const auto q = [&](int k) { return load<n>(series[k], i); };
        sum = sum + friction_coefficient<m>(
                        eq, q, [&] { return sum + net_inflow<Eq>(fluxes, lambda, i); }, dt);
      }
      store_leading<evolving_of<Eq>>(change, i, sum);
    }
  }

 private:
  static constexpr std::size_t n = size_of<Eq>;
  using Q = StateOf<Eq>;

  static void store_changed(Strip<D> rows, Index i, const Q& q) {
#pragma GCC unroll 16
    for (std::size_t v = 0; v < n; ++v) {
      if (product_changes<Eq>(v)) q[v].store(rows[v] + i);
    }
  }

  /// The series of the four cells around a line of faces, numbered from −2, in the order of the faces' axis.
  template <int m>
  struct Cells {
    std::array<Neighbours<D, 4>, m + 1> series;
    StateOf<Eq, int> order;

    [[nodiscard]] Q at(int cell, int k, Index i) const { return load<n>(reordered(series[k][cell + 2], order), i); }
  };

  template <int m>
  [[nodiscard]] Cells<m> cells_around(int axis, const Cell& line) const {
    Cells<m> cells{{}, orders_of<Eq>[D == 1 ? 0 : axis]};
    for (int k = 0; k <= m; ++k) cells.series[k] = series_[k].template neighbours<4>(line, D == 1 ? 0 : axis, -2);
    return cells;
  }

  /// Whether WENO's stencil holds a rough face.
  static Mask near_rough(const Neighbours<D, 5>& marks, Index i) {
    Pack sum = 0.0;
    for (int face = 0; face < 5; ++face) sum += Pack::load(marks[face][0] + i);
    return sum > 0.0;
  }

  [[nodiscard]] Neighbours<D, 5> marks_around(int axis, const Cell& line) const {
    return marks_[axis].template neighbours<5>(line, D == 1 ? 0 : axis, -2);
  }

  /// That flux is not smooth, so its first derivative is a difference over half a step, and it has no others.
  template <int m>
  [[nodiscard]] FaceTerms<Q> rough_term(const Along<Eq>& eq, const Cells<m>& cells,
                                        const FaceTerms<Strip<D>>& first, Index i) const {
    if constexpr (m > 1) return {};
    std::array<Q, 4> states;
    for (int cell = 0; cell < 4; ++cell) states[cell] = cells.at(cell - 2, 0, i);
    if constexpr (m == 0) return fallback_flux(eq, states);
    for (int cell = 0; cell < 4; ++cell)
      states[cell] = clamp_velocity(eq, states[cell] + 0.5 * cells.at(cell - 2, m, i), bound_);
    const FaceTerms<Q> later = fallback_flux(eq, states);
    return {2.0 * (later.flux - load<n>(first.flux, i)), 2.0 * (later.product - load<n>(first.product, i))};
  }

  Eq eq_;
  const SeriesRings& series_;
  double bound_;
  std::array<std::array<Ring<D>, D>, max_derivatives> on_faces_;
  std::array<Ring<D>, D> marks_;  // One for a rough face, and else zero.
};

}  // namespace mdflux::weno
