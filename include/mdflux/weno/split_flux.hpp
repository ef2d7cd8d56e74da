// Lax–Friedrichs flux splitting along one axis:  f = g₊ + g₋,  g± = (f ± αq)/2.
#pragma once

#include "mdflux/weno/workspace.hpp"

namespace mdflux::weno {

/// The split fluxes around a line of faces, which is all that a reconstruction reads.
template <int D, std::size_t n>
struct SplitLine {
  /// Across the five faces of each stencil, in units of `unit`. With global splitting, the first n rows have the
  /// jumps of g₊, and the next n those of g₋. With local splitting they have those of f/2 and q/2.
  Neighbours<D, 2 * upwind_width - 1> jumps;
  Neighbours<D, 2 * centred_width> cell_flux;  ///< f, in the two cells on each side.
  Strip<D> alpha;                              ///< With local splitting, α for each wave at each face.
  double unit;
  const Prefetcher<n>* prefetcher;
  int axis;

  /// A reconstruction's loops leave memory idle, so they prefetch. The loops of all axes share that work.
  void prefetch(Index i, int loop = 0, int loops = 1) const {
    prefetcher->fetch(i, loops * (D == 1 ? 0 : axis) + loop, loops * D);
  }
};

/// Each line of cells goes through `split`. Once that has passed the stencils of a line of faces, `around` has
/// them.
template <class Eq>
class SplitFlux {
 public:
  static constexpr int D = dimensions_of<Eq>;
  static constexpr std::size_t n = size_of<Eq>;
  using Q = StateOf<Eq>;

  /// Jumps are stored in a `unit` that keeps WENO's weights from overflowing.
  SplitFlux(const Workspace<Eq>& work, int axis, double unit)
      : work_(work), eq_(along(work.eq, axis)), axis_(axis), unit_(unit) {}

  [[nodiscard]] const Along<Eq>& equation() const { return eq_; }
  [[nodiscard]] const Settings& settings() const { return work_.settings; }
  [[nodiscard]] const Scales& scales() const { return work_.scales; }
  [[nodiscard]] const Inflections& inflections() const { return work_.scales.inflections[axis_]; }

  [[nodiscard]] State<double*, n> input(const Cell& line, Index offset = 0) const {
    return work_.input(moved(line, D == 1 ? 0 : axis_, offset), axis_);
  }

  void make_rings() {
    const Index column = work_.first_column(0) - (axis_ == 0 ? upwind_width : 0);
    cell_flux_ = work_.ring(n, axis_, 2 * upwind_width - 2).aligned_at(column);
    jumps_ = work_.ring(2 * n, axis_, 2 * upwind_width - 2).aligned_at(column);
  }

  /// `is_first` says that the line has none before it along y or z.
  void split(const Cell& line, Span span, bool is_first) {
    if (settings().splitting == Splitting::global) return split<Splitting::global>(line, span, is_first);
    split<Splitting::local>(line, span, is_first);
  }

  [[nodiscard]] SplitLine<D, n> around(const Cell& line) const {
    return {neighbours<2 * upwind_width - 1>(jumps_, line, 1 - upwind_width),
            neighbours<2 * centred_width>(cell_flux_, line, -centred_width),
            alpha_,
            unit_,
            &work_.prefetcher,
            axis_};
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
  /// so they are recovered from the jumps.
  [[nodiscard]] std::array<Q, 6> states_around(const Cell& line, Index i) const {
    const auto jumps = around(line).jumps;
    const auto q_jump = [&](int face) {
      const Q second = load<n>(jumps[face].from_row(n), i);
      if (work_.settings.splitting == Splitting::local) return (2.0 * unit_) * second;
      return (unit_ / (splitting_factor * work_.sweep.task().speed[axis_])) * (load<n>(jumps[face], i) - second);
    };
    const Q left = load<n>(input(line, -1), i);
    const Q right = load<n>(input(line), i);
    return {left - q_jump(1) - q_jump(0), left - q_jump(1), left, right, right + q_jump(3),
            right + q_jump(3) + q_jump(4)};
  }

 private:
  template <int Count>
  [[nodiscard]] Neighbours<D, Count> neighbours(const Ring<D>& values, const Cell& line, int first) const {
    return values.template neighbours<Count>(line, D == 1 ? 0 : axis_, first);
  }

  /// Stores f, and the jumps across the cells' lower faces. Those of the first cell along the axis mean nothing.
  template <Splitting splitting>
  [[gnu::flatten, gnu::noinline]] void split(const Cell& line, Span span, bool is_first) {
    const Along<Eq> eq = eq_;
    const bool along_x = D == 1 || axis_ == 0;
    const double half = 0.5 / unit_;
    const double alpha = splitting_factor * work_.sweep.task().speed[axis_];
    const auto before = input(line, is_first ? 0 : -1);
    const auto cells = input(line);
    const auto flux = neighbours<2>(cell_flux_, line, -1);
    const Strip<D> jumps = jumps_.at(line);
    Q f{};
    for (Index i = span.begin; i < span.end; i += simd_width) {
      const Q q = load<n>(cells, i);
      Q f_before = std::exchange(f, eq.flux(q));
      for (std::size_t v = 0; v < n; ++v) {
        f[v] = no_fma(f[v]);
        f_before[v] = along_x ? shifted_in(f_before[v], f[v]) : Pack::load(flux[0][v] + i);
      }
      const Q q_jump = q - load<n>(before, i);
      Q f_jump = f - f_before;
      if constexpr (Along<Eq>::has_product) f_jump = f_jump + eq.product(0.5 * (q + load<n>(before, i)), q_jump);
      f_jump = half * f_jump;
      store_leading<evolving_of<Eq>>(flux[1], i, f);
      if constexpr (splitting == Splitting::global) {
        store(jumps, i, f_jump + (half * alpha) * q_jump);
        store(jumps.from_row(n), i, f_jump - (half * alpha) * q_jump);
      } else {
        store(jumps, i, f_jump);
        store(jumps.from_row(n), i, half * q_jump);
      }
    }
  }

  const Workspace<Eq>& work_;
  Along<Eq> eq_;
  int axis_;
  double unit_;
  Ring<D> cell_flux_;
  Ring<D> jumps_;
  Scratch<D> scratch_;
  Strip<D> alpha_ = scratch_.allocate(n);
};

}  // namespace mdflux::weno
