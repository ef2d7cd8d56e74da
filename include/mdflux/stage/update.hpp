#pragma once

#include <algorithm>
#include <bit>

#include "mdflux/stage/passengers.hpp"
#include "mdflux/stage/positivity.hpp"
#include "mdflux/stage/ring.hpp"
#include "mdflux/stage/side_faces.hpp"
#include "mdflux/stage/tile_solids.hpp"

namespace mdflux {

/// A flux on the lower and the upper faces of a line's cells, for each axis and in that axis's order of variables.
template <int D>
using CellFaces = std::array<Neighbours<D, 2>, D>;

/// Σ factor × combine(lower face, upper face), in the cells from i on. It has the same bits if x and y are swapped.
template <class Eq, class Combine, int D = dimensions_of<Eq>>
StateOf<Eq> over_axes(const CellFaces<dimensions_of<Eq>>& faces, const PerAxis& factor, Index i, Combine combine) {
  constexpr std::size_t n = size_of<Eq>;
  StateOf<Eq> sum;
  for (std::size_t v = evolving_of<Eq>; v < n; ++v) sum[v] = 0.0;
#pragma GCC unroll 3
  for (int axis = 0; axis < D; ++axis) {
#pragma GCC unroll 16
    for (std::size_t v = 0; v < evolving_of<Eq>; ++v) {
      const int row = orders_of<Eq>[axis][v];
      const Pack part =
          factor[axis] * combine(Pack::load(faces[axis][0][row] + i), Pack::load(faces[axis][1][row] + i));
      sum[v] = D == 1 ? part : axis == 0 ? no_fma(part) : sum[v] + no_fma(part);
    }
  }
  return sum;
}

template <class Eq>
StateOf<Eq> net_inflow(const CellFaces<dimensions_of<Eq>>& faces, const PerAxis& factor, Index i) {
  return over_axes<Eq>(faces, factor, i, std::minus{});
}

/// The same for one row that no axis swaps.
template <int D>
Pack net_inflow(const CellFaces<D>& faces, const PerAxis& factor, Index row, Index i) {
  Pack sum = 0.0;
  for (int axis = 0; axis < D; ++axis)
    sum += no_fma(factor[axis] * (Pack::load(faces[axis][0][row] + i) - Pack::load(faces[axis][1][row] + i)));
  return sum;
}

/// The part of a stage that WENO's point values and DG's cell means share: the conservative update, and the
/// inspection of its result. Lines are those of the sweep's present tile.
template <class Eq>
class Update {
 public:
  static constexpr int D = dimensions_of<Eq>;
  using Q = StateOf<Eq>;

  /// With `keep_range`, a scalar law is kept within the range of its data. There may be no `passengers`.
  Update(const Eq& eq, const RowPlaces<Eq>& places, Passengers* passengers, const Scales& scales,
         const Sweep& sweep, bool keep_positive, bool keep_range = false)
      : eq_(eq),
        keep_positive_(Along<Eq>::has_positive && keep_positive),
        limits_(keep_positive_ || (n == 1 && keep_range && !scales.has_source)),
        places_(places),
        passengers_(passengers),
        sweep_(sweep),
        // A scalar law obeys a maximum principle, so far above its data it has blown up.
        ceiling_(n == 1 && !scales.has_source ? 100.0 * scales.waves[0] : std::numeric_limits<double>::max()),
        velocity_bound_(Positivity<Eq>::clamping_bound(scales)) {
    for (int axis = 0; axis < D; ++axis) {
      least_speed_[axis] = scales.speed_at_inflections(axis);
      positivity_.emplace_back(along(eq, axis), scales, least_speed_[axis], keep_range && !scales.has_source);
      on_faces_.push_back(positivity_.back().for_faces());
    }
  }

  void begin_stage() {
    report_ = {};
    for (int axis = 0; axis < D; ++axis) fastest_[axis] = least_speed_[axis];
  }

  [[nodiscard]] StageReport report() {
    for (int axis = 0; axis < D; ++axis) report_.speed[axis] = largest_lane(fastest_[axis]);
    if (passengers_ != nullptr) passengers_->end_stage(report_);
    return report_;
  }

  [[nodiscard]] bool limits() const { return limits_; }
  [[nodiscard]] const Positivity<Eq>& positivity(int axis) const { return positivity_[axis]; }

  /// The report counts what was limited for positivity's sake.
  void count_limited(int count) { report_.limited += keep_positive_ ? count : 0; }

  /// Limits F̃ on a line of faces, which lie between the base states `before` and `after`.
  void limit_fluxes(int axis, const Cell& line, Span span, Rows before, Rows after, Strip<D> flux) {
    const StageTask& task = sweep_.task();
    if (task.derivatives == 0) return;
    const FaceLine faces{axis, line, span, flux, places_.order(axis)};
    const bool has_surface = solids_.has_surface(axis, line, span);
    clear(flux, places_.variables(), solids_.closed_faces(axis, line, span));
    if (has_surface && (limits_ || passengers_ != nullptr)) {
      std::tie(before, after) = std::pair(solids_.mirrored(axis, line, span, {before, after}, 0, {}, mirrored_[0]),
                                          solids_.mirrored(axis, line, span, {before, after}, 1, {}, mirrored_[1]));
    }
    const typename Positivity<Eq>::Faces between{places_.state(before, axis), places_.state(after, axis), flux,
                                                 task.lambda[0] + task.lambda[1] + task.lambda[2], task.step_share};
    if (passengers_ != nullptr) copy(flux, 1, span, earlier_);
    for (const Span run : solids_.open_faces(axis, line, span)) {
      if (!limits_ || is_far_from_limits(axis, between, run)) continue;
      const FaceLine part{axis, line, run, flux, faces.order};
      sides_.before_limiting(part);
      count_limited(on_faces_[axis].limit_faces(between, run, sweep_.counted(line)));
      sides_.after_limiting(part);
    }
    if (has_surface) solids_.keep_out(faces);
    if (passengers_ != nullptr)
      passengers_->follow_limited_flux({axis, line, span, before, after, flux}, earlier_[0]);
  }

  /// Counts what the final F̃ takes through the sides of the domain, and through the surfaces of solids.
  void tally_fluxes(int axis, const Cell& line, Span span, Strip<D> flux) const {
    if (sweep_.task().derivatives == 0) return;
    const FaceLine faces{axis, line, span, flux, places_.order(axis)};
    sides_.tally(faces);
    solids_.tally(faces);
  }

  /// output = base − Δt div F̃.
  [[gnu::flatten, gnu::noinline]] void advance(const Cell& line, Rows base, CellFaces<D> flux, Span span,
                                               Strip<D> output) {
    const PerAxis lambda = sweep_.task().lambda;
    const auto from = places_.state(base);
    const auto to = places_.state(output);
    for (Index i = span.begin; i < span.end; i += simd_width)
      store(to, i, load<n>(from, i) + net_inflow<Eq>(flux, lambda, i));
    for (Index row = evolving; row < places_.variables(); ++row) {
      for (Index i = span.begin; i < span.end; i += simd_width)
        (Pack::load(base[row] + i) + net_inflow<D>(flux, lambda, row, i)).store(output[row] + i);
    }
    if constexpr (HasConstraint<Eq>) {
      if (sweep_.task().derivatives > 0) mend_constraint(line, base, span, output);
    }
    solids_.fill(line, span, output);
  }

  /// Adds to a line's output the change that is no divergence, as far as the cells can take it, and tallies that.
  [[gnu::flatten, gnu::noinline]] void add_change(const Cell& line, Span span, Strip<D> change, Strip<D> output) {
    const bool limits = keep_positive_ && sweep_.task().output_is_state;
    const Along<Eq> eq = along(eq_, 0);
    const double bound = velocity_bound_;
    const auto states = places_.state(output);
    const bool has_passenger_sources = passengers_ != nullptr && sweep_.task().source != nullptr;
    clear(change, places_.variables(), solids_.solid(line, span));
    if (has_passenger_sources) copy(output, 1, span, earlier_);
    for (Index i = span.begin; i < span.end; i += simd_width) {
      const Q before = load<n>(states, i);
      const Q gain = load_leading<evolving, n>(change, i);
      const Q wanted = before + gain;
      Q q = wanted;
      if (limits && (Along<Eq>::may_vanish() || Along<Eq>::can_clamp_velocity)) {
        q = eq.clamp_velocity(emptied_at_most(eq, before, q), bound);
        store_leading<evolving>(change, i, gain + (q - wanted));
      }
      store_leading<evolving>(output, i, q);
    }
    if (has_passenger_sources) passengers_->add_sources(line, span, earlier_[0], change, output);
    tally_sources(line, change, {0, places_.variables()});
  }

  /// Finds the fastest waves, and the first state that is not valid, among the states of a line of the tile.
  void inspect(const Cell& line, Rows states) {
    if (!sweep_.task().output_is_state) return;
    for (const Span run : solids_.fluid(line, {0, sweep_.tile().end[0]})) {
      for (int axis = 0; axis < D; axis += axes_at_once) inspect_along(axis, line, run, states);
    }
  }

 private:
  static constexpr std::size_t n = size_of<Eq>;
  static constexpr std::size_t evolving = evolving_of<Eq>;

  static constexpr bool has_max_speeds = requires(Eq eq, Q q) { Shortcuts<Eq>::max_speeds(eq, q); };
  static constexpr int axes_at_once = has_max_speeds ? D : 1;

  /// Where that test fails it is wasted, so the next lines go without it.
  bool is_far_from_limits(int axis, const typename Positivity<Eq>::Faces& faces, Span span) {
    if (lines_to_pass_ > 0) return --lines_to_pass_, false;
    if (on_faces_[axis].is_far_from_limits(faces, span)) return true;
    lines_to_pass_ = 15;
    return false;
  }

  void tally_sources(const Cell& line, Rows changes, Span variables) const {
    if (Tally* tally = sweep_.task().tally) tally->add_sources(changes, variables, sweep_.counted(line));
  }

  /// The budget counts what this adds as a source. A time derivative gets only the fading, which is its input's.
  void mend_constraint(const Cell& line, Rows base, Span span, Strip<D> output) {
    using Rule = ConstraintRule<Eq>;
    const StageTask& task = sweep_.task();
    const Eq eq = eq_;
    const double share = task.output_is_state ? std::max(task.step_share, 0.0) : task.flux.weights[0];
    const double decay = Rule::rate_of_fading(eq) * task.dt * share;
    const double loss = task.output_is_state ? decay / (1.0 + decay) : decay;
    const double* fading = task.output_is_state ? output[Rule::fading] : sweep_.at(task.input, line)[Rule::fading];
    Span changed{Rule::fading, Rule::fading + 1};
    for (Index i = span.begin; i < span.end; i += simd_width) {
      const Q q = load<n>(output, i);
      const std::optional<Q> term = task.output_is_state ? Rule::mend(eq, load<n>(base, i), q) : std::nullopt;
      if (term && std::exchange(changed, {0, evolving}).begin > 0) {
        for (Index v = 0; v < Index{evolving}; ++v) {
          if (v != Rule::fading) std::fill(mended_[v] + span.begin, mended_[v] + span.end, 0.0);
        }
      }
      const Pack faded = no_fma(-loss * Pack::load(fading + i));
      if (term) store(mended_, i, *term);
      if (term) store(output, i, q + *term);
      faded.store(mended_[Rule::fading] + i);
      (q[Rule::fading] + faded).store(output[Rule::fading] + i);
    }
    tally_sources(line, mended_, changed);
  }

  /// A sink takes no more than a cell holds, if the equation lets a cell be empty.
  [[nodiscard]] static Q emptied_at_most(const Along<Eq>& eq, const Q& before, Q q) {
    const Mask overdrawn = (q[0] < 0.0) & (before[0] >= 0.0);
    if (Along<Eq>::may_vanish() && any(overdrawn)) [[unlikely]]
      q[0] = select(overdrawn & !eq.is_physical(q), 0.0, q[0]);
    return q;
  }

  [[gnu::flatten, gnu::noinline]] void inspect_along(int axis, const Cell& line, Span span, Rows states) {
    const Along<Eq> eq = along(eq_, axis);
    const auto rows = places_.state(states, axis);
    const double ceiling = ceiling_;
    const Index variables = places_.variables();
    State<Pack, axes_at_once> fastest;
    std::copy_n(&fastest_[axis], axes_at_once, fastest.begin());
    for (Index i = span.begin; i < span.end; i += simd_width) {
      const Q q = load<n>(rows, i);
      State<Pack, axes_at_once> speeds{eq.max_speed(q)};
      if constexpr (has_max_speeds) speeds = Shortcuts<Eq>::max_speeds(eq.own, q);
      Pack size = abs(q[0]);
      for (std::size_t v = 1; v < n; ++v) size += abs(q[v]);
      for (Index row = evolving; row < variables; ++row) size += abs(Pack::load(states[row] + i));
      Mask valid = eq.is_physical(q) & (size <= ceiling);
      for (const Pack& speed : speeds) valid = valid & (speed <= std::numeric_limits<double>::max());
      if (i + simd_width > span.end || !all(valid)) [[unlikely]] {
        const Mask real = lanes_below(span.end - i);
        if (any(real & !valid)) record_bad(bits(real & !valid), line, i, states);
        speeds = select(real & valid, speeds, {});
      }
      for (int k = 0; k < axes_at_once; ++k) fastest[k] = max(fastest[k], speeds[k]);
    }
    std::ranges::copy(fastest, &fastest_[axis]);
  }

  [[gnu::noinline]] void record_bad(unsigned lanes, const Cell& line, Index i, Rows states) {
    const Span owned = sweep_.counted(line);
    const auto z_first = [](const Cell& cell) { return Cell{cell[2], cell[1], cell[0]}; };
    for (; lanes != 0; lanes &= lanes - 1) {
      const Index column = i + std::countr_zero(lanes);
      const Cell cell = sweep_.on_rank(moved(line, 0, column));
      if (column < owned.begin || column >= owned.end) continue;
      if (report_.bad && z_first(report_.bad->cell) <= z_first(cell)) continue;
      report_.bad = BadCell{cell, {}};
      for (Index v = 0; v < places_.rows(); ++v) report_.bad->state[v] = states[v][column];
    }
  }

  std::array<Pack, D> fastest_{};
  Eq eq_;
  bool keep_positive_;
  bool limits_;
  int lines_to_pass_ = 0;
  RowPlaces<Eq> places_;
  Passengers* passengers_;
  const Sweep& sweep_;
  SideFaces sides_{sweep_, places_.variables()};
  TileSolids solids_{sweep_};
  Scratch<D> scratch_;
  std::array<Rows, 2> mirrored_{scratch_.allocate(places_.rows()), scratch_.allocate(places_.rows())};
  Strip<D> earlier_ = scratch_.allocate(1);  // The first variable, before a change that the passengers follow.
  Strip<D> mended_ = scratch_.allocate(n);
  double ceiling_;
  double velocity_bound_;
  PerAxis least_speed_{};
  std::vector<Positivity<Eq>> positivity_;
  std::vector<Positivity<Eq>> on_faces_;
  StageReport report_;
};

}  // namespace mdflux
