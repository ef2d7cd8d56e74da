// Lax–Friedrichs flux splitting along one axis:  f = g₊ + g₋,  g± = (f ± αq)/2.
#pragma once

#include "mdflux/weno/workspace.hpp"

namespace mdflux::weno {

/// The six cells around a line of faces, which is all that a reconstruction reads. They are numbered from 0, and
/// jump j lies between cells j and j + 1. Fluxes are measured in a `unit` that keeps WENO's weights from
/// overflowing.
template <class Eq, Splitting splitting>
struct SplitLine {
  static constexpr int D = dimensions_of<Eq>;
  static constexpr std::size_t n = size_of<Eq>;
  using Q = StateOf<Eq>;

  /// If so, a cell's first n rows have g₊ and the next n have g₋. Otherwise they have f/2 and q/2: local splitting
  /// has no single α, and a product needs the state itself.
  static constexpr bool is_split = splitting == Splitting::global && !Along<Eq>::has_product;

  Neighbours<D, 2 * upwind_width> cells;
  Along<Eq> eq;
  double global_alpha;
  Strip<D> alpha;  ///< With local splitting, α for each wave at each face.
  double unit;
  const Prefetcher<n>* prefetcher;

  /// Of the first n rows, or with `half` 1, of the next n. The flux's jump includes the product.
  [[nodiscard]] Q stored_jump(int j, int half, Index i) const {
    const auto at = [&](int cell, int part) { return load<n>(cells[cell].from_row(part * Index{n}), i); };
    const Q jump = at(j + 1, half) - at(j, half);
    if constexpr (Along<Eq>::has_product) {
      if (half == 0) return jump + eq.product(unit * (at(j, 1) + at(j + 1, 1)), at(j + 1, 1) - at(j, 1));
    }
    return jump;
  }

  /// Of the flux that moves in a direction, 1 or −1, if all waves are split with one speed.
  [[nodiscard]] Q jump(int j, int direction, Pack speed, Index i) const {
    if constexpr (is_split) return stored_jump(j, direction > 0 ? 0 : 1, i);
    return stored_jump(j, 0, i) + (direction * speed) * stored_jump(j, 1, i);
  }

  /// Twice the mean of f in the two cells beside a face.
  [[nodiscard]] Pack sum_of_fluxes(std::size_t v, Index i) const {
    const auto sum = [&](std::size_t row) { return Pack::load(cells[2][row] + i) + Pack::load(cells[3][row] + i); };
    return sum(v) + sum(is_split ? n + v : v);
  }

  /// The flux on the faces from i on, given six times its excess over that mean.
  void store_flux(Strip<D> flux, Index i, const Q& excess) const {
    for (std::size_t v = 0; v < evolving_of<Eq>; ++v)
      ((0.5 * unit) * (sum_of_fluxes(v, i) + (1.0 / 3.0) * excess[v])).store(flux[v] + i);
  }

  /// Asks for one variable of the stencils at column i. The packs of a cache line, from 0 on, share that work.
  void prefetch_stencil(Index pack, std::size_t v, Index i) const {
    for (Index half = pack; D > 1 && half < 2; half += packs_in_a_cache_line) {
      for (int k = 0; k < 2 * upwind_width - 1; ++k) __builtin_prefetch(cells[k + half][half * n + v] + i);
    }
  }

  /// A reconstruction's loops leave memory idle, so they prefetch. The loops of all axes share that work.
  void prefetch(Index i) const { prefetcher->fetch(i, D == 1 ? 0 : eq.axis, D); }
};

/// Each line of cells goes through `split`. Once that has passed the stencils of a line of faces, `around` has
/// them.
template <class Eq>
class SplitFlux {
 public:
  static constexpr int D = dimensions_of<Eq>;
  static constexpr std::size_t n = size_of<Eq>;
  using Q = StateOf<Eq>;

  /// The `unit` is a power of two, so it costs no rounding. With `packed` stencils in place of the stage's input,
  /// the faces are those of line 0, and their cells are the lines around it along y.
  SplitFlux(const Workspace<Eq>& work, int axis, double unit, const Slots* packed)
      : work_(work), eq_(along(work.eq, axis)), axis_(axis), unit_(unit), packed_(packed) {}

  /// The axis along which the lines of a stencil follow each other.
  [[nodiscard]] int stencil_axis() const { return D == 1 ? 0 : packed_ != nullptr ? 1 : axis_; }

  [[nodiscard]] const Along<Eq>& equation() const { return eq_; }
  [[nodiscard]] const Settings& settings() const { return work_.settings; }
  [[nodiscard]] const Scales& scales() const { return work_.scales; }
  [[nodiscard]] const Inflections& inflections() const { return work_.scales.inflections[axis_]; }

  [[nodiscard]] State<double*, n> input(const Cell& line, Index offset = 0) const {
    if (D > 1 && packed_ != nullptr)
      return work_.places.state((*packed_)[slots::after + static_cast<int>(line[1] + offset)], axis_);
    return work_.input(moved(line, D == 1 ? 0 : axis_, offset), axis_);
  }

  void make_rings() {
    cells_ = work_.ring(2 * n, stencil_axis(), 2 * upwind_width - 1)
                 .aligned_at(packed_ != nullptr ? 0 : work_.first_column(0) - (axis_ == 0 ? upwind_width : 0));
  }

  /// Stores what a SplitLine holds for these cells.
  [[gnu::flatten, gnu::noinline]] void split(const Cell& line, Span span) {
    const Along<Eq> eq = eq_;
    const double half = 0.5 / unit_;
    const double alpha = half * global_alpha();
    const auto states = input(line);
    const Strip<D> cells = cells_.at(line);
    const bool is_split = stores_split_fluxes();
    for (Index i = span.begin; i < span.end; i += simd_width) {
      const Q q = load<n>(states, i);
      Q f = half * eq.flux(q);
      for (Pack& one : f) one = no_fma(one);
      store(cells, i, is_split ? f + alpha * q : f);
      store(cells.from_row(n), i, is_split ? f - alpha * q : half * q);
    }
  }

  template <Splitting splitting>
  [[nodiscard]] SplitLine<Eq, splitting> around(const Cell& line) const {
    return {six_cells(line), eq_, global_alpha(), alpha_, unit_, &work_.prefetcher};
  }

  /// The splitting speed of each wave at each face.
  [[gnu::flatten, gnu::noinline]] void find_local_speeds(const Cell& line, Span span) {
    const Along<Eq> eq = eq_;
    const auto left = input(line, -1);
    const auto right = input(line);
    const bool by_range = Along<Eq>::has_speeds_between || (n == 1 && !inflections().empty());
    for (Index i = span.begin; i < span.end; i += simd_width) {
      Q alpha;
      if (by_range) {
        const auto range = speeds_between(eq, inflections(), load<n>(left, i), load<n>(right, i));
        alpha.fill(max(-range.slowest, range.fastest));
      } else {
        const Q other = eq.speed_of_each_wave(load<n>(right, i));
        alpha = eq.speed_of_each_wave(load<n>(left, i));
        for (std::size_t k = 0; k < n; ++k) alpha[k] = max(alpha[k], other[k]);
      }
      store(alpha_, i, splitting_factor * alpha);
    }
  }

  /// The states of the six cells around the faces from i on. A stage may have overwritten the first of them by now,
  /// so the outer ones are recovered from the split fluxes.
  [[nodiscard]] std::array<Q, 6> states_around(const Cell& line, Index i) const {
    const auto cells = six_cells(line);
    const auto state = [&](int k) {
      const Q second = load<n>(cells[k].from_row(n), i);
      return stores_split_fluxes() ? (unit_ / global_alpha()) * (load<n>(cells[k], i) - second)
                                   : (2.0 * unit_) * second;
    };
    return {state(0), state(1), load<n>(input(line, -1), i), load<n>(input(line), i), state(4), state(5)};
  }

 private:
  [[nodiscard]] double global_alpha() const { return splitting_factor * work_.sweep.task().speed[axis_]; }

  [[nodiscard]] bool stores_split_fluxes() const {
    return SplitLine<Eq, Splitting::global>::is_split && settings().splitting == Splitting::global;
  }

  [[nodiscard]] Neighbours<D, 2 * upwind_width> six_cells(const Cell& line) const {
    return cells_.template neighbours<2 * upwind_width>(line, stencil_axis(), -upwind_width);
  }

  const Workspace<Eq>& work_;
  Along<Eq> eq_;
  int axis_;
  double unit_;
  const Slots* packed_;
  Ring<D> cells_;
  Scratch<D> scratch_;
  Strip<D> alpha_ = scratch_.allocate(n);
};

}  // namespace mdflux::weno
