#pragma once

#include "mdflux/weno/central.hpp"
#include "mdflux/weno/face_flux.hpp"
#include "mdflux/weno/flux_derivatives.hpp"

namespace mdflux::weno {

/// The flux f(q), by the central flux of order six. WENO-Z replaces that where the sensor asks for it. Each face
/// decides for itself, so the bits do not depend on which faces share a pack.
template <class Eq>
class CentralTerm : public Term<Eq> {
 public:
  using Term<Eq>::D, Term<Eq>::work;
  static constexpr bool applies = has_central_flux<Eq>;
  static constexpr bool reads_input_behind = true;  // WENO's stencil is split only when it is needed.

  static bool is_on(const Eq& /*eq*/, const Settings& settings) { return settings.weights == Weights::central; }
  static StageStencil stencil(const Eq& /*eq*/, const Settings& settings) { return weno::stencil(settings); }

  explicit CentralTerm(Workspace<Eq>& workspace)
      : Term<Eq>(workspace), h_correction_(workspace), derivatives_(workspace, central_width) {
    for (int axis = 0; axis < D; ++axis) weno_.emplace_back(workspace, axis);
  }

  void make_rings() {
    variables_ = work.ring_around(n, 2 * central_width - 1).aligned_at(work.first_column(-1));
    for (FaceFlux<Eq>& weno : weno_) weno.split_flux().make_rings();
    h_correction_.make_rings();
    derivatives_.make_rings();
  }

  template <int m>
  void look_ahead(int axis, Cell line, const Box& cells) {
    if constexpr (m > 0) {
      derivatives_.template look_ahead<m>(axis, line, cells);
    } else if (axis == 0) {
      for (int other = 1; other < D; ++other) line[other] += central_width;
      if_line_in_box(cells.grown(D, central_width), line, 0, 0, [&](const Cell& at, Span span) {
        find_variables(rule(0), work.input_rows(at), span, variables_.at(at));
      });
    }
  }

  template <int m>
  void add_flux(const LineOfFaces<D>& faces) {
    if (m > 0) return derivatives_.template set_flux<central_width>(m, faces);
    const AroundFaces<Eq> around(variables_, faces.line, faces.axis);
    const bool has_shock = sense_and_set_flux(rule(faces.axis), around, faces);
    if (mark_sides(faces) || has_shock) replace_by_weno(faces);
    if (work.sweep.task().sensed) report_verdicts(faces);
  }

  [[gnu::flatten, gnu::noinline]] void inspect(Span span, Strip<D> states) {
    if constexpr (requires(const CentralRule<Eq> any_rule, Q q) { any_rule.crossing_rate(q); }) {
      const CentralRule<Eq> along_x = rule(0);
      Pack most = crossing_rate_;
      for (Index i = span.begin; i < span.end; i += simd_width)
        most = max(select(lanes_below(span.end - i), along_x.crossing_rate(load<n>(states, i)), 0.0), most);
      crossing_rate_ = most;
    }
  }

  void end_stage(StageReport& report) {
    report.crossing_rate = largest_lane(std::exchange(crossing_rate_, 0.0));
    report.has_shock = std::exchange(has_shock_, false);
  }

 private:
  using Q = StateOf<Eq>;
  static constexpr std::size_t n = size_of<Eq>;

  struct Verdict {
    Mask is_contact, is_shock;
  };

  [[nodiscard]] CentralRule<Eq> rule(int axis) const { return {work.eq, axis, work.sweep.task()}; }

  [[gnu::flatten, gnu::noinline]] static void find_variables(const CentralRule<Eq> rule, Rows states, Span span,
                                                             Strip<D> variables) {
    for (Index i = span.begin; i < span.end; i += simd_width)
      store(variables, i, rule.variables(load<n>(states, i)));
  }

  /// Gives each pack of faces its central flux and its verdict, and returns whether any has a shock.
  [[gnu::flatten, gnu::noinline]] bool sense_and_set_flux(const CentralRule<Eq> rule, const AroundFaces<Eq> around,
                                                          const LineOfFaces<D> faces) {
    Verdict* verdict = verdicts_.data();
    const Box owned = work.sweep.owned();
    bool has_shock = false;
    for (Index i = faces.span.begin; i < faces.span.end; i += simd_width, ++verdict) {
      work.prefetcher.fetch(i, 2 * faces.axis, 2 * D);
      const Sensed<Q> found = rule.sense(around.six_cells(i));
      work.prefetcher.fetch(i, 2 * faces.axis + 1, 2 * D);
      forget_loads();
      store(faces.flux, i, found.damping + sixth_order_flux(around.six_cells(i), rule));
      *verdict = {found.is_contact, found.may_be_shock};
      if (!any(found.may_be_shock)) [[likely]]
        continue;
      verdict->is_shock = found.may_be_shock & lanes_below(faces.span.end - i) & look_closely(rule, around, i);
      has_shock |= any(verdict->is_shock);
      has_shock_ |=
          owned.has_line(faces.line) && count_within(verdict->is_shock, i, {owned.begin[0], owned.end[0]}) > 0;
    }
    return has_shock;
  }

  [[gnu::flatten, gnu::noinline]] static Mask look_closely(const CentralRule<Eq>& rule,
                                                           const AroundFaces<Eq>& around, Index i) {
    return rule.is_shock(around, i);
  }

  /// An open side needs upwinding to tell the waves that leave from those that enter, and a no_slip side may have a
  /// jump. So the faces that read their ghosts are treated as shocks. Returns whether there are any.
  bool mark_sides(const LineOfFaces<D>& faces) {
    const int axis = D == 1 ? 0 : faces.axis;
    const auto [below, above] = work.sweep.task().needs_upwinding[axis];
    if (!below && !above) return false;
    const Box inner = work.sweep.owned().grown_along(axis, -central_width, 1 - central_width);
    const auto is_before = [&](Index face, Index i) {
      return lanes_below(axis == 0 ? face - i : (face - faces.line[axis]) * simd_width);
    };
    bool found = false;
    Verdict* verdict = verdicts_.data();
    for (Index i = faces.span.begin; i < faces.span.end; i += simd_width, ++verdict) {
      const Mask is_beside =
          (below ? is_before(inner.begin[axis], i) : Mask{}) | (above ? !is_before(inner.end[axis], i) : Mask{});
      verdict->is_shock = verdict->is_shock | (is_beside & lanes_below(faces.span.end - i));
      found |= any(verdict->is_shock);
    }
    return found;
  }

  [[nodiscard]] const Verdict& verdict_at(Index i, Span span) const {
    return verdicts_[(i - span.begin) / simd_width];
  }

  [[gnu::noinline]] void replace_by_weno(const LineOfFaces<D>& faces) {
    const Span span = faces.span;
    const auto is_shock = [&](Index i) { return verdict_at(i, span).is_shock; };
    for (Index begin = span.begin; begin < span.end; begin += simd_width) {
      Index end = begin;
      while (end < span.end && any(is_shock(end))) end += simd_width;
      if (end > begin) find_upwind_flux(faces.axis, faces.line, {begin, std::min(end, span.end)});
      for (; begin < end; begin += simd_width) {
        store(faces.flux, begin, select(is_shock(begin), load<n>(upwind_, begin), load<n>(faces.flux, begin)));
      }
    }
  }

  [[gnu::noinline]] void report_verdicts(const LineOfFaces<D>& faces) const {
    store_span(work.sweep.at(work.sweep.task().sensed, faces.line)[faces.axis], faces.span, [&](Index i) {
      const auto [is_contact, is_shock] = verdict_at(i, faces.span);
      return select(is_shock, 2.0, select(is_contact, 1.0, 0.0));
    });
  }

  void find_upwind_flux(int axis, const Cell& line, Span faces) {
    SplitFlux<Eq>& split = weno_[axis].split_flux();
    if (axis == 0) {
      split.split(line, {faces.begin - upwind_width, faces.end + upwind_width - 1});
      h_correction_.measure(line, {faces.begin - 1, faces.end});
    } else {
      for (int k = -upwind_width; k < upwind_width; ++k) split.split(moved(line, axis, k), faces);
      for (const int k : {-1, 0}) h_correction_.measure(moved(line, axis, k), faces);
    }
    weno_[axis].reconstruct(line, faces, h_correction_, upwind_);
  }

  Ring<D> variables_;
  HCorrection<Eq> h_correction_;
  std::vector<FaceFlux<Eq>> weno_;  // For each axis.
  FluxDerivatives<Eq> derivatives_;
  Scratch<D> scratch_;
  Strip<D> upwind_ = scratch_.allocate(n);
  std::vector<Verdict> verdicts_ = std::vector<Verdict>(Strip<D>::stride / simd_width);
  Pack crossing_rate_ = 0.0;
  bool has_shock_ = false;
};

}  // namespace mdflux::weno
