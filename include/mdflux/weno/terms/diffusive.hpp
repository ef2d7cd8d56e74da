#pragma once

#include "mdflux/weno/face_gradient.hpp"
#include "mdflux/weno/near_diffusion.hpp"
#include "mdflux/weno/term.hpp"

namespace mdflux::weno {

/// The diffusive flux g(w, ∇w, μ). Differences are linear, so those of w's coefficients in time are the series of
/// its gradient, and Taylor arithmetic gives that of g on each face.
template <class Eq>
class DiffusiveTerm : public Term<Eq> {
 public:
  using Term<Eq>::Term, Term<Eq>::D, Term<Eq>::work;
  static constexpr bool applies = Along<Eq>::has_diffusion;
  static constexpr bool reads_changes = true;

  static bool is_on(const Eq& /*eq*/, const Settings& settings) { return settings.diffuses; }

  static StageStencil stencil(const Eq& /*eq*/, const Settings& /*settings*/) {
    return StageStencil::of<diffusive_width, diffusive_width>(2, 2);
  }

  void make_rings() {
    for (int m = 0; m < work.derivatives; ++m) {
      // A derivative reads two cells behind. A later coefficient reads one behind its own line, but only near
      // solids.
      const int later = work.derivatives - 1 - m;
      const int behind = later == 0 ? 2 : work.settings.has_solids ? 1 : 0;
      in_cells_[m] = work.ring_around(rows, diffusive_width + behind, later).aligned_at(work.first_column(m - 1));
      for (int axis = 0; axis < D; ++axis)
        on_faces_[m][axis] =
            work.ring(work.places.rows(), axis, 2).aligned_at(work.first_column(m) - (axis == 0 ? 1 : 0));
    }
  }

  template <int m>
  void look_ahead(int axis, const Cell& line, const Box& cells) {
    if (axis == 0) find_in_cells<m>(line);
    if_line_in_box(cells.grown_along(axis, 1, 2), line, axis, 2, [&](const Cell& at, Span span) {
      if (work.sweep.task().diffusivities->constants() != nullptr) return choose_axis<m, true>(axis, at, span);
      choose_axis<m, false>(axis, at, span);
    });
  }

  template <int m>
  void add_flux(const LineOfFaces<D>& faces) {
    const auto g = on_faces_[m][faces.axis].template neighbours<3>(faces.line, faces.axis, -1);
    sides_.constrain_advected({faces.axis, faces.line, faces.span, faces.flux, work.places.order(faces.axis)},
                              {m, {g[0], g[1], g[2]}});
    subtract(g, faces.unclaimed, faces.flux);
  }

  /// Near a solid it is of second order, which lets a surface lie anywhere between two centres.
  template <int m>
  void add_near_flux(const NearFaces& faces, Strip<D> flux) {
    const Strip<D> g = near_.template find<m>(faces, in_cells_);
    for (Index k = 0;
         std::ranges::count(work.sweep.task().is_constrained[faces.axis], true) > 0 && k < faces.span().end; ++k) {
      const Index i = faces.column(k);
      const Rows own = g.from_cell(k - i);
      sides_.constrain_advected(
          {faces.axis, faces.line, {i, i + 1}, flux.from_cell(k - i), work.places.order(faces.axis)},
          {m, {own, own, own}});
    }
    subtract({{g, g, g}}, faces.span(), flux);
  }

  void end_stage(StageReport& report) {
    report.diffusivity = std::max(report.diffusivity, largest_lane(std::exchange(largest_, 0.0)));
  }

 private:
  static constexpr std::size_t n = size_of<Eq>;
  static constexpr std::size_t diffusivities = diffusivities_of<Eq>;

  /// The entries of w whose derivatives along a face are found.
  static constexpr Span sheared = [] {
    if constexpr (requires { Shortcuts<Eq>::sheared; })
      return Span{Shortcuts<Eq>::sheared[0], Shortcuts<Eq>::sheared[1]};
    return Span{0, D > 1 ? Index{n} : 0};
  }();

  /// A cell holds w, then μ, and then those derivatives along each axis.
  static constexpr Index row_of_derivatives(int axis) {
    return Index{n + diffusivities} + axis * (sheared.end - sheared.begin);
  }
  static constexpr Index rows = row_of_derivatives(D);

  /// Works as far ahead of the line as any face reads, but for a derivative along its own axis.
  template <int m>
  void find_in_cells(Cell line) {
    const StageTask& task = work.sweep.task();
    const Box cells = work.cells(m).grown(D, diffusive_width);
    for (int axis = 1; axis < D; ++axis) line[axis] += diffusive_width;
    if_line_in_box(cells, line, 0, 0, [&](const Cell& at, Span span) {
      const auto series = work.template series_up_to<m>(at);
      const Strip<D> result = in_cells_[m].at(at);
      find_variables<m>(along(work.eq, 0), series, span, result);
      if (task.diffusivities->constants() == nullptr)
        task.diffusivities->evaluate(series, work.sweep.on_rank(at), span, result.from_row(n));
    });
    for (int axis = 0; D > 1 && axis < D; ++axis) {
      const Box inner = axis == 0 ? cells : cells.grown_along(axis, -diffusive_width, -diffusive_width);
      if_line_in_box(inner, line, axis, -diffusive_width, [&](const Cell& at, Span span) {
        differentiate(in_cells_[m].template neighbours<5>(at, axis, -2), sheared, task.cells_per_length[axis], span,
                      in_cells_[m].at(at).from_row(row_of_derivatives(axis)));
      });
    }
  }

  template <int m>
  [[gnu::flatten, gnu::noinline]] static void find_variables(const Along<Eq> eq, std::array<Rows, m + 1> series,
                                                             Span span, Strip<D> result) {
    for (Index i = span.begin; i < span.end; i += simd_width) {
      const auto q = series_of<Eq, m + 1>([&](int k) { return load<n>(series[k], i); });
      store(result, i, coefficient_of<m>(eq.diffused(q)));
    }
  }

  /// An equation that takes an axis sees the gradient as it is. Knowing which of its parts lies across the face
  /// lets the compiler leave out those that the equation does not use.
  template <int m, bool is_constant>
  void choose_axis(int axis, const Cell& line, Span span) {
    if (!TakesAxis<Eq> || axis == 0) return find_on_faces<m, is_constant, 0>(axis, line, span);
    if constexpr (TakesAxis<Eq>) {
      if (axis == D - 1) return find_on_faces<m, is_constant, D - 1>(axis, line, span);
      find_on_faces<m, is_constant, 1 % D>(axis, line, span);
    }
  }

  /// `across` is the place in the equation's gradient of the derivative across the faces.
  template <int m, bool is_constant, int across>
  [[gnu::flatten, gnu::noinline]] void find_on_faces(int axis, const Cell& line, Span span) {
    using Series = Taylor<Pack, m + 1>;
    const StageTask& task = work.sweep.task();
    const Along<Eq> eq = along(work.eq, TakesAxis<Eq> ? across : axis);
    const StateOf<Eq, int> order = orders_of<Eq>[D == 1 ? 0 : axis];
    std::array<Index, D> beside;  // Where the derivatives in each direction along the face would start.
    for (int d = 0; d < D; ++d) beside[d] = row_of_derivatives(d == axis ? 0 : d) - sheared.begin;
    const AroundFace<D, m + 1> around(in_cells_, line, D == 1 ? 0 : axis, task.cells_per_length[axis]);
    const Strip<D> result = on_faces_[m][axis].at(line);
    const Span counted = m == 0 ? owned_faces(axis, line, span) : Span{};
    State<Series, diffusivities> mu;
    for (std::size_t k = 0; is_constant && k < diffusivities; ++k) mu[k] = (*task.diffusivities->constants())[k];
    Pack largest = largest_;
    for (Index i = span.begin; i < span.end; i += simd_width) {
      StateOf<Eq, Series> w;
      std::array<StateOf<Eq, Series>, D> gradient;
#pragma GCC unroll 16
      for (Index v = 0; v < Index{n}; ++v) {
        w[v] = around.value(order[v], i);
        gradient[0][v] = around.derivative_across(order[v], i);
#pragma GCC unroll 2
        for (int d = 1; d < D; ++d) gradient[d][v] = sheared.has(v) ? around.sum(beside[d] + order[v], i) : 0.0;
      }
      std::swap(gradient[0], gradient[across]);
      if constexpr (!is_constant) mu = diffusivities_on_face(around, i);
      store_leading<evolving_of<Eq>>(result, i, coefficient_of<m>(eq.diffusive_flux(w, gradient, mu)));
      if constexpr (m == 0) {
        Pack nu = 0.0;
        for (const int cell : {-1, 0}) {
          for (Index v = 0; v < Index{n}; ++v) w[v] = around.in_cell(cell, order[v], i);
          nu = max(eq.max_diffusivity(coefficient_of<0>(w), coefficient_of<0>(mu)), nu);
        }
        if (i < counted.begin || i + simd_width > counted.end) [[unlikely]]
          nu = select(lanes_in(counted, i), nu, 0.0);
        largest = max(nu, largest);
      }
    }
    largest_ = largest;
  }

  /// Beside a jump the interpolation undershoots, and could shut the face or turn diffusion backward.
  template <class Around, class Series = typename Around::Series>
  static State<Series, diffusivities> diffusivities_on_face(const Around& around, Index i) {
    State<Series, diffusivities> mu;
#pragma GCC unroll 4
    for (Index row = n; row < Index{n + diffusivities}; ++row) {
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
  NearDiffusion<Eq> near_{work};
  SideFaces sides_{work.sweep, work.places.variables()};
  std::array<Ring<D>, max_derivatives> in_cells_;
  std::array<std::array<Ring<D>, D>, max_derivatives> on_faces_;
};

}  // namespace mdflux::weno
