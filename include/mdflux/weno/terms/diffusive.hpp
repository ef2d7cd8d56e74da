#pragma once

#include "mdflux/weno/face_gradient.hpp"
#include "mdflux/weno/term.hpp"

namespace mdflux::weno {

/// The diffusive flux g(w, ∇w, μ). Differences are linear, so those of w's coefficients in time are the series of
/// its gradient, and Taylor arithmetic gives that of g on each face.
template <class Eq>
class DiffusiveTerm : public Term<Eq> {
 public:
  using Term<Eq>::Term, Term<Eq>::D, Term<Eq>::work;
  static constexpr bool applies = Along<Eq>::has_diffusion;
  static constexpr bool reads_series = true;

  static bool is_on(const Eq& /*eq*/, const Settings& settings) { return settings.diffuses; }

  static StageStencil stencil(const Eq& /*eq*/, const Settings& /*settings*/) {
    return StageStencil::of<diffusive_width, diffusive_width>(2, 2);
  }

  void make_rings() {
    in_cells_ = work.ring(rows * work.derivatives, D - 1, 2 * diffusive_width - 1, work.derivatives - 1)
                    .aligned_at(work.first_column(0));
    for (int m = 0; m < work.derivatives; ++m) {
      for (int axis = 0; axis < D; ++axis)
        on_faces_[m][axis] = work.ring(n, axis, 2).aligned_at(work.first_column(m) - (axis == 0 ? 1 : 0));
    }
  }

  template <int m>
  void look_ahead(int axis, const Cell& line, const Box& cells) {
    if (axis == 0) {
      Cell ahead = line;
      for (int other = 1; other < D; ++other) ahead[other] += diffusive_width;
      if_line_in_box(cells.grown(D, diffusive_width), ahead, 0, 0,
                     [&](const Cell& at, Span span) { find_in_cells<m>(at, span); });
    }
    if_line_in_box(cells.grown_along(axis, 1, 2), line, axis, 2, [&](const Cell& at, Span span) {
      // An equation that takes an axis sees the gradient as it is. Knowing which of its parts lies across the face
      // lets the compiler leave out those that the equation does not use.
      if (!TakesAxis<Eq> || axis == 0) return find_on_faces<m, 0>(axis, at, span);
      if constexpr (TakesAxis<Eq>) {
        if (axis == D - 1) return find_on_faces<m, D - 1>(axis, at, span);
        find_on_faces<m, 1 % D>(axis, at, span);
      }
    });
  }

  template <int m>
  void add_flux(const LineOfFaces<D>& faces) {
    const auto g = on_faces_[m][faces.axis].template neighbours<3>(faces.line, faces.axis, -1);
    sides_.constrain_advected({faces.axis, faces.line, faces.span, faces.flux, orders_of<Eq>[faces.axis].data()},
                              {m, {g[0], g[1], g[2]}});
    subtract(g, faces.unclaimed, faces.flux);
  }

  void end_stage(StageReport& report) { report.diffusivity = largest_lane(std::exchange(largest_, 0.0)); }

 private:
  static constexpr std::size_t n = size_of<Eq>;
  static constexpr std::size_t rows = n + diffusivities_of<Eq>;  // Those of w, and then those of μ.

  template <int m>
  void find_in_cells(const Cell& line, Span span) {
    std::array<Rows, m + 1> series;
    for (int k = 0; k <= m; ++k) series[k] = work.series[k].at(line);
    const Strip<D> result = in_cells_.at(line).from_row(m * rows);
    find_variables<m>(along(work.eq, 0), series, span, result);
    work.sweep.task().diffusivities->evaluate(series, work.sweep.on_rank(line), span, result.from_row(n));
  }

  template <int m>
  [[gnu::flatten, gnu::noinline]] static void find_variables(const Along<Eq> eq, std::array<Rows, m + 1> series,
                                                             Span span, Strip<D> result) {
    for (Index i = span.begin; i < span.end; i += simd_width) {
      const auto q = series_of<Eq, m + 1>([&](int k) { return load<n>(series[k], i); });
      store(result, i, coefficient_of<m>(eq.diffused(q)));
    }
  }

  /// `across` is the place in the equation's gradient of the derivative across the faces.
  template <int m, int across>
  [[gnu::flatten, gnu::noinline]] void find_on_faces(int axis, const Cell& line, Span span) {
    using Series = Taylor<Pack, m + 1>;
    const Along<Eq> eq = along(work.eq, TakesAxis<Eq> ? across : axis);
    const StateOf<Eq, int> order = orders_of<Eq>[D == 1 ? 0 : axis];
    std::array<int, D> axes;
    for (int d = 0; d < D; ++d) axes[d] = d == 0 ? axis : d == axis ? 0 : d;
    const AroundFace<D, m + 1, rows> around(in_cells_, line, axes, work.sweep.task().cells_per_length);
    const Strip<D> result = on_faces_[m][axis].at(line);
    const Span counted = m == 0 ? owned_faces(axis, line, span) : Span{};
    Pack largest = largest_;
    for (Index i = span.begin; i < span.end; i += simd_width) {
      StateOf<Eq, Series> w;
      std::array<StateOf<Eq, Series>, D> gradient;
#pragma GCC unroll 16
      for (std::size_t v = 0; v < n; ++v) {
        w[v] = around.value(order[v], i);
#pragma GCC unroll 3
        for (int d = 0; d < D; ++d) gradient[d][v] = around.derivative(d, order[v], i);
      }
      std::swap(gradient[0], gradient[across]);
      const auto mu = diffusivities_on_face(around, i);
      store_leading<evolving_of<Eq>>(result, i, coefficient_of<m>(eq.diffusive_flux(w, gradient, mu)));
      if constexpr (m == 0) {
        const Mask is_counted = lanes_below(counted.end - i) & !lanes_below(counted.begin - i);
        for (const int cell : {-1, 0}) {
          for (std::size_t v = 0; v < n; ++v) w[v] = around.in_cell(cell, order[v], i);
          const Pack nu = eq.max_diffusivity(coefficient_of<0>(w), coefficient_of<0>(mu));
          largest = max(select(is_counted, nu, 0.0), largest);
        }
      }
    }
    largest_ = largest;
  }

  /// Beside a jump the interpolation undershoots, and could shut the face or turn diffusion backward.
  template <class Around, class Series = typename Around::Series>
  static State<Series, rows - n> diffusivities_on_face(const Around& around, Index i) {
    State<Series, rows - n> mu;
#pragma GCC unroll 4
    for (Index row = n; row < Index{rows}; ++row) {
      const Series least = 0.5 * min(around.in_cell(-1, row, i), around.in_cell(0, row, i));
      mu[row - n] = max(around.value(row, i), max(least, Series(0.0)));
    }
    return mu;
  }

  /// Those of a line that touch a cell of this rank. Whichever rank has them, they hold the same numbers.
  [[nodiscard]] Span owned_faces(int axis, const Cell& line, Span span) const {
    const Box faces = work.sweep.owned().grown_along(axis, 0, 1);
    if (!faces.has_line(line)) return {};
    return {std::max(faces.begin[0], span.begin), std::min(faces.end[0], span.end)};
  }

  [[gnu::flatten, gnu::noinline]] static void subtract(Neighbours<D, 3> faces, Span span, Strip<D> flux) {
    for (Index i = span.begin; i < span.end; i += simd_width) {
      for (std::size_t v = 0; v < evolving_of<Eq>; ++v) {
        const auto g = [&](int k) { return Pack::load(faces[k][v] + i); };
        (Pack::load(flux[v] + i) - DiffusiveFaces::differenced(g(0), g(1), g(2))).store(flux[v] + i);
      }
    }
  }

  Pack largest_ = 0.0;
  SideFaces sides_{work.sweep, evolving_of<Eq>};
  Ring<D> in_cells_;  // A line has the rows of each coefficient in turn.
  std::array<std::array<Ring<D>, D>, max_derivatives> on_faces_;
};

}  // namespace mdflux::weno
