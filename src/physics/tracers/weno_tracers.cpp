// WENO's flux of a tracer is  F c₀ + H[ρu (c − c₀)],  where F is the flux of mass, c₀ the concentration in the cell
// upwind of the face, and H a reconstruction. That is of high order for any c₀, and a constant c gives just F c.
#include "mdflux/weno/reconstruction.hpp"
#include "physics/tracers/weno_bounds.hpp"

namespace mdflux {
namespace {

class WenoTracers final : public BoundedTracers {
 public:
  WenoTracers(const Tracers& tracers, const Sweep& sweep, int width, const Limiting& limiting)
      : BoundedTracers(tracers, sweep, limiting),
        diffusivities_(tracers.diffusivities),
        diffuse_(tracers.diffuse()),
        width_(width) {}

  void make_rings(int derivatives, Index lines) override {
    BoundedTracers::make_rings(derivatives, lines);
    for (int m = 0; m < derivatives; ++m) {
      const int width = width_of(m);
      const Index first_column = -1 - Index{width_} * (derivatives - 1 - m);
      for (int axis = 0; axis < dimensions_; ++axis) {
        cells_[m][axis] = ring(row_of(m, count_), moved({}, axis, 2 * width - 1), lines)
                              .aligned_at(first_column - (axis == 0 ? width : 0));
      }
    }
  }

  void take_in(int axis, const Cell& line, Span span, SeriesRows series) override {
    find_in_cells(axis, series, span, cells_[series.size() - 1][axis].rows_at(line));
  }

  void set_flux(int m, int axis, const Cell& line, Span span, Rows flux, Rows first) override {
    SixRows cells;
    for (int k = -width_of(m); k < width_of(m); ++k) cells[3 + k] = cells_[m][axis].rows_at(moved(line, axis, k));
    find_on_faces(m, axis, cells, span, flux, first);
  }

  void set_packed_flux(int axis, std::span<const weno::Slots> series, Span span, Rows flux, Rows first) override {
    const int m = static_cast<int>(series.size()) - 1;
    for (int slot = 3 - width_of(m); slot < 3 + width_of(m); ++slot) {
      std::array<Rows, max_derivatives> of_slot;
      for (int k = 0; k <= m; ++k) of_slot[k] = series[k][slot];
      if (packed_[slot].data == nullptr) packed_[slot] = scratch_.allocate(row_of(max_derivatives - 1, count_));
      find_in_cells(axis, {of_slot.data(), series.size()}, span, packed_[slot]);
    }
    find_on_faces(m, axis, packed_, span, flux, first);
  }

  void end_stage(StageReport& report) override {
    BoundedTracers::end_stage(report);
    if (sweep_.task().derivatives > 0) report.diffusivity = std::ranges::max(diffusivities_);
  }

 private:
  using SixRows = std::array<Rows, 6>;  // The face lies between the third and the fourth.

  /// For coefficient m, a cell has a group of rows for the mass, and then one for each tracer. A group has ρ or c,
  /// with all its coefficients up to m if it diffuses, and lastly coefficient m of its flux. For m = 0 a tracer
  /// needs no such row.
  [[nodiscard]] int terms(int m) const { return diffuse_ ? m + 1 : 1; }
  [[nodiscard]] Index row_of(int m, int tracer) const {
    return Index{tracer + 1} * (terms(m) + 1) - (m == 0 ? tracer : 0);
  }

  [[nodiscard]] int width_of(int m) const { return m == 0 ? weno::upwind_width : width_; }

  void find_in_cells(int axis, SeriesRows series, Span span, Rows cells) {
    constexpr std::array for_coefficient{&WenoTracers::find_coefficient<0>, &WenoTracers::find_coefficient<1>,
                                         &WenoTracers::find_coefficient<2>, &WenoTracers::find_coefficient<3>};
    (this->*for_coefficient[series.size() - 1])(axis, series, span, cells);
  }

  void find_on_faces(int m, int axis, const SixRows& cells, Span span, Rows flux, Rows first) {
    if (m == 0) reconstruct(cells, sweep_.task().lambda[axis], span, flux);
    if (m > 0 && width_ == 2) interpolate<2>(m, cells, span, flux, first);
    if (m > 0 && width_ == 3) interpolate<3>(m, cells, span, flux, first);
    constexpr std::array for_coefficient{&WenoTracers::add_diffusion<0>, &WenoTracers::add_diffusion<1>,
                                         &WenoTracers::add_diffusion<2>, &WenoTracers::add_diffusion<3>};
    if (diffuse_) (this->*for_coefficient[m])(cells, sweep_.task().cells_per_length[axis], span, flux);
  }

  template <int K>
  static Taylor<Pack, K> series_in(SeriesRows series, int row, Index i) {
    Taylor<Pack, K> found;
    for (int k = 0; k < K; ++k) found.c[k] = Pack::load(series[k][row] + i);
    return found;
  }

  template <int m>
  [[gnu::flatten]] void find_coefficient(int axis, SeriesRows rows, Span span, const Rows cells) {
    std::array<Rows, m + 1> series;
    std::copy_n(rows.begin(), m + 1, series.begin());
    const int kept = terms(m);
    const bool needs_mass = may_vanish_ || diffuse_;
    const Index step = row_of(m, 1) - row_of(m, 0);
    const Span tracers{first_, first_ + count_};
    for (Index i = span.begin; i < span.end; i += simd_width) {
      const auto keep = [&](const Taylor<Pack, m + 1>& value, Index row) {
        for (int k = 0; k <= m; ++k) {
          if (k == 0 || kept > 1) value.c[k].store(cells[row + k] + i);
        }
      };
      const auto mass = series_in<m + 1>(series, 0, i);
      const auto momentum = series_in<m + 1>(series, 1 + axis, i);
      const auto volume = per_mass(mass);
      if (needs_mass) keep(mass, 0);
      momentum.c[m].store(cells[kept] + i);
      for (Index v = tracers.begin, row = kept + 1; v < tracers.end; ++v, row += step) {
        const auto c = no_fma(volume * series_in<m + 1>(series, static_cast<int>(v), i));
        keep(c, row);
        if (m > 0) (momentum * c).c[m].store(cells[row + kept] + i);
      }
    }
  }

  /// Of the masses in the cells that a face reads.
  template <int width>
  static std::pair<Pack, Pack> least_and_most(const SixRows& cells, Index i) {
    Pack least = Pack::load(cells[3 - width][0] + i);
    Pack most = least;
    for (int k = 4 - width; k < 3 + width; ++k)
      std::tie(least, most) =
          std::pair(min(least, Pack::load(cells[k][0] + i)), max(most, Pack::load(cells[k][0] + i)));
    return {least, most};
  }

  template <int width>
  [[nodiscard]] Mask is_thin_around(const SixRows& cells, Index i) const {
    if (!may_vanish_) return Mask{};
    const auto [least, most] = least_and_most<width>(cells, i);
    return is_thin(least, most);
  }

  /// The five cells of a stencil, from upwind on.
  static std::array<Pack, 5> from_upwind(const SixRows& cells, Index row, Mask is_rightward, Index i) {
    std::array<Pack, 5> values;
    for (int k = 0; k < 5; ++k)
      values[k] = select(is_rightward, Pack::load(cells[k][row] + i), Pack::load(cells[5 - k][row] + i));
    return values;
  }

  /// The values of ρu (c − c₀) around a face, from upwind on, but for the middle one, which is zero. They are in a
  /// unit in which WENO's weights cannot overflow.
  struct Stencil {
    std::array<Pack, 4> values;
    Pack epsilon, unit;
  };

  /// ε is relative to the values, as the fluid's is, so units and offsets do not matter.
  static Stencil stencil_of(const SixRows& cells, Index row, Mask is_rightward, Index i) {
    const auto momentum = from_upwind(cells, 1, is_rightward, i);
    const auto c = from_upwind(cells, row, is_rightward, i);
    const auto value = [&](int k) { return no_fma(momentum[k] * (c[k] - c[2])); };
    const Pack size = (abs(value(0)) + abs(value(1))) + (abs(value(3)) + abs(value(4))) + 1e-290;
    const auto [unit, per_unit] = power_of_two_in(size);
    const Pack root = per_unit * size;
    return {per_unit * std::array{value(0), value(1), value(3), value(4)}, no_fma(1e-5 * root * root), unit};
  }

  /// H, by WENO-Z.
  static Pack excess(const Stencil& stencil) {
    const auto& [first, before, after, last] = stencil.values;
    const Pack below_mean =
        weno::correction(before - first, -before, after, last - after, stencil.epsilon, weno::ZWeights<2>{});
    return stencil.unit * (0.5 * after - (1.0 / 6.0) * below_mean);
  }

  /// One loop would be too long for the processor to overlap its rounds.
  [[gnu::flatten, gnu::noinline]] void reconstruct(const SixRows cells, double lambda, Span span, Rows flux) {
    for (Index v = first_, row = 2; v < first_ + count_; ++v, ++row) {
      Pack slowest = Bound::none;
      Stencil* stencil = stencils_.data();
      for (Index i = span.begin; i < span.end; i += simd_width) {
        const Pack of_mass = Pack::load(flux[0] + i);
        const Pack first_order = of_mass * from_upwind(cells, row, of_mass > 0.0, i)[2];
        *stencil++ = stencil_of(cells, row, of_mass > 0.0, i);
        first_order.store(flux[v] + i);
        slowest = min(abs(of_mass), slowest);
      }
      if (may_vanish_ || any(slowest <= 0.0)) mend_stencils(cells, row, lambda, span, flux[0], flux[v]);
      stencil = stencils_.data();
      for (Index i = span.begin; i < span.end; i += simd_width)
        (Pack::load(flux[v] + i) + excess(*stencil++)).store(flux[v] + i);
    }
  }

  /// A thin face gets no H, and if more mass passes than there is upwind, it has the fuller cell's concentration. A
  /// face through which none passes gets half of H from each direction, so that a mirror image stays one.
  void mend_stencils(const SixRows& cells, Index row, double lambda, Span span, const double* of_mass,
                     double* flux) {
    Stencil* stencil = stencils_.data();
    for (Index i = span.begin; i < span.end; i += simd_width, ++stencil) {
      const Mask is_first_order = is_thin_around<3>(cells, i);
      const Mask is_still = (abs(Pack::load(of_mass + i)) <= 0.0) & !is_first_order;
      stencil->unit *= select(is_first_order, 0.0, select(is_still, 0.5, 1.0));
      if (any(is_still))
        select(is_still, 0.5 * excess(stencil_of(cells, row, !Mask{}, i)), Pack::load(flux + i)).store(flux + i);
      if (!any(is_first_order)) continue;
      const auto at = [&](int cell, Index of) { return Pack::load(cells[cell][of] + i); };
      const Pack passing = Pack::load(of_mass + i);
      const Mask overdraws = is_first_order & (lambda * abs(passing) > select(passing > 0.0, at(2, 0), at(3, 0)));
      select(overdraws, passing * select(at(2, 0) > at(3, 0), at(2, row), at(3, row)), Pack::load(flux + i))
          .store(flux + i);
    }
  }

  /// For the time derivatives H is the centred formula, which is linear.
  template <int width>
  [[gnu::flatten, gnu::noinline]] void interpolate(int m, const SixRows cells, Span span, Rows flux,
                                                   Rows first) const {
    const int kept = terms(m);
    const Span tracers{first_, first_ + count_};
    for (Index i = span.begin; i < span.end; i += simd_width) {
      const auto on_face = [&](Index row) {
        const auto pair = [&](int k) {
          return Pack::load(cells[2 - k][row] + i) + Pack::load(cells[3 + k][row] + i);
        };
        if constexpr (width == 2) return no_fma((1.0 / 12.0) * (7.0 * pair(0) - pair(1)));
        return no_fma((1.0 / 60.0) * (37.0 * pair(0) + (pair(width - 1) - 8.0 * pair(1))));
      };
      Pack direction = Pack::load(first[0] + i);
      if (may_vanish_)  // Fluid that is about to move comes from where more of it is.
        direction =
            select(abs(direction) > 0.0, direction, Pack::load(cells[2][0] + i) - Pack::load(cells[3][0] + i));
      const Mask is_rightward = direction > 0.0;
      const Mask is_first_order = is_thin_around<width>(cells, i);
      const Pack rest = Pack::load(flux[0] + i) - select(is_first_order, 0.0, on_face(kept));
      for (Index v = tracers.begin, row = kept + 1; v < tracers.end; ++v, row += kept + 1) {
        const Pack c = select(is_rightward, Pack::load(cells[2][row] + i), Pack::load(cells[3][row] + i));
        (rest * c + select(is_first_order, 0.0, on_face(row + kept))).store(flux[v] + i);
      }
    }
  }

  /// By the formulas of a viscous flux. Where the density changes fast, those would let dense cells swamp light
  /// ones, so there it has two points and the harmonic mean.
  template <int m>
  [[gnu::flatten]] void add_diffusion(const SixRows& cells, double per_length, Span span, Rows flux) const {
    using Series = Taylor<Pack, m + 1>;
    for (Index i = span.begin; i < span.end; i += simd_width) {
      const auto at = [&](int cell, Index row) {
        Series series;
        for (int k = 0; k <= m; ++k) series.c[k] = Pack::load(cells[cell][row + k] + i);
        return series;
      };
      const auto [least, most] = least_and_most<3>(cells, i);
      const Mask is_even = 1.5 * least > most;
      const Pack harmonic = 2.0 * no_fma(at(2, 0).c[0] * at(3, 0).c[0]) * per_mass(at(2, 0).c[0] + at(3, 0).c[0]);
      std::array<Series, 3> mass;
      for (int j = 0; j < 3; ++j)
        mass[j] = no_fma((1.0 / (16.0 * 24.0)) * (9.0 * (at(j + 1, 0) + at(j + 2, 0)) - (at(j, 0) + at(j + 3, 0))));
      for (int k = 0; k < count_; ++k) {
        const Index row = row_of(m, k);
        const auto jump = [&](int from, int to) { return at(to, row) - at(from, row); };
        const auto g = [&](int j) { return no_fma((mass[j] * (27.0 * jump(j + 1, j + 2) - jump(j, j + 3))).c[m]); };
        // Ghosts that copy the last cell make a kink, across which nothing should diffuse.
        const Mask is_flat = abs(jump(2, 3).c[0]) < 1e-10 * (abs(jump(1, 2).c[0]) + abs(jump(3, 4).c[0]));
        const Pack two_point = select(m > 0 ? is_thin(least, most) : Mask{}, 0.0, harmonic * jump(2, 3).c[m]);
        const Pack gradient = select(is_even, DiffusiveFaces::differenced(g(0), g(1), g(2)), two_point);
        (Pack::load(flux[first_ + k] + i) - (diffusivities_[k] * per_length) * select(is_flat, 0.0, gradient))
            .store(flux[first_ + k] + i);
      }
    }
  }

  std::vector<double> diffusivities_;
  bool diffuse_;
  int width_;
  std::vector<Stencil> stencils_ = std::vector<Stencil>(Strip<1>::stride / simd_width);
  std::array<std::array<Ring<3>, max_dimensions>, max_derivatives> cells_;
  Scratch<1> scratch_;
  SixRows packed_{};
};

}  // namespace

std::unique_ptr<weno::Passengers> weno_tracers(const Tracers& tracers, const Sweep& sweep, int width,
                                               const Limiting& limiting) {
  return std::make_unique<WenoTracers>(tracers, sweep, width, limiting);
}

}  // namespace mdflux
