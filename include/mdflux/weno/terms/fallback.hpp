#pragma once

#include "mdflux/weno/terms/product.hpp"

namespace mdflux::weno {

/// The equation marks the faces at which it needs its own robust flux. That flux replaces WENO's wherever WENO's
/// stencil holds such a face.
template <class Eq>
class FallbackTerm : public Term<Eq> {
 public:
  using Term<Eq>::Term, Term<Eq>::D, Term<Eq>::work;
  static constexpr bool applies = Along<Eq>::has_fallback_flux;
  static constexpr bool reads_series = true;

  static StageStencil stencil(const Eq& /*eq*/, const Settings& /*settings*/) {
    return StageStencil::of<upwind_width, centred_width>(1, 1);
  }

  void make_rings() {
    for (int axis = 0; axis < D; ++axis) marks_[axis] = work.ring(1, axis, 2 * faces_beside, work.derivatives - 1);
  }

  template <int m>
  void look_ahead(int axis, const Cell& line, const Box& cells) {
    if (m > 0) return;
    if_line_in_box(cells.grown_along(axis, faces_beside, faces_beside + 1), line, axis, upwind_width,
                   [&](const Cell& at, Span span) { mark(axis, at, span); });
  }

  void claim(LineOfFaces<D>& faces) const {
    const Span span = faces.span;
    const auto marks = marks_around(faces);
    const auto is_replaced = [&](Index i) { return all(is_near_mark(marks, i) | !lanes_below(span.end - i)); };
    Span& rest = faces.unclaimed;
    rest.end = span.begin + (span.end - span.begin + simd_width - 1) / simd_width * simd_width;
    while (rest.begin < rest.end && is_replaced(rest.begin)) rest.begin += simd_width;
    while (rest.begin < rest.end && is_replaced(rest.end - simd_width)) rest.end -= simd_width;
  }

  template <int m>
  [[gnu::flatten, gnu::noinline]] void add_flux(const LineOfFaces<D> faces) {
    const auto& [axis, line, span, unclaimed, flux] = faces;
    const auto marks = marks_around(faces);
    std::optional<CellsAroundFaces<Eq, m>> cells;
    const Strip<D> product = work.product[m][axis].at(line);
    const FaceTerms<Strip<D>> first{work.flux[0][axis].at(line), work.product[0][axis].at(line)};
    for (Index i = span.begin; i < span.end; i += simd_width) {
      const Mask replaced = is_near_mark(marks, i);
      if (!any(replaced)) continue;
      if (!cells) cells.emplace(work, axis, line);
      const FaceTerms<Q> face = coefficient(along(work.eq, axis), *cells, first, i);
      store_leading<evolving_of<Eq>>(flux, i, select(replaced, face.flux, load<n>(flux, i)));
      store_product<Eq>(product, i, select(replaced, face.product, load<n>(product, i)));
    }
  }

  /// The equation's own flux needs only two cells on each side, and keeps its balance beside a mirror.
  template <int m>
  [[gnu::flatten, gnu::noinline]] void add_near_flux(const NearFaces& faces, Strip<D> flux) {
    const CellsAroundFaces<Eq, m> cells(work, faces.axis);
    if (m == 1) faces.pack(work.flux[0][faces.axis].at(faces.line), n, packed_.flux);
    if (m == 1) faces.pack(work.product[0][faces.axis].at(faces.line), n, packed_.product);
    for (Index i = 0; i < faces.span().end; i += simd_width) {
      const FaceTerms<Q> face = coefficient(along(work.eq, faces.axis), cells, packed_, i);
      store_leading<evolving_of<Eq>>(flux, i, face.flux);
      store_product<Eq>(packed_.product, i, face.product);
    }
    faces.unpack(packed_.product, n, work.product[m][faces.axis].at(faces.line));
    faces.block(flux, work.places.order(faces.axis));
  }

 private:
  using Q = StateOf<Eq>;
  static constexpr std::size_t n = size_of<Eq>;
  static constexpr int faces_beside = upwind_width - 1;  // In WENO's stencil, on each side of its own.
  using Marks = Neighbours<D, 2 * faces_beside + 1>;

  [[gnu::flatten, gnu::noinline]] void mark(int axis, const Cell& line, Span span) {
    const Along<Eq> eq = along(work.eq, axis);
    const auto before = work.series_at(0, moved(line, axis, -1), axis);
    const auto after = work.series_at(0, line, axis);
    double* marks = marks_[axis].at(line)[0];
    for (Index i = span.begin; i < span.end; i += simd_width)
      select(eq.needs_fallback_flux(load<n>(before, i), load<n>(after, i)), 1.0, 0.0).store(marks + i);
  }

  [[nodiscard]] Marks marks_around(const LineOfFaces<D>& faces) const {
    return marks_[faces.axis].template neighbours<2 * faces_beside + 1>(faces.line, D == 1 ? 0 : faces.axis,
                                                                        -faces_beside);
  }

  static Mask is_near_mark(const Marks& marks, Index i) {
    Pack sum = 0.0;
    for (int face = 0; face <= 2 * faces_beside; ++face) sum += Pack::load(marks[face][0] + i);
    return sum > 0.0;
  }

  /// This flux is not smooth, so its first derivative is a difference over half a step, and it has no others.
  template <int m>
  [[nodiscard]] FaceTerms<Q> coefficient(const Along<Eq>& eq, const CellsAroundFaces<Eq, m>& cells,
                                         const FaceTerms<Strip<D>>& first, Index i) const {
    if constexpr (m > 1) return {};
    std::array<Q, 4> states;
    for (int cell = 0; cell < 4; ++cell) states[cell] = cells.at(cell - 2, 0, i);
    if constexpr (m == 0) return eq.fallback_flux(states);
    for (int cell = 0; cell < 4; ++cell)
      states[cell] = eq.clamp_velocity(states[cell] + 0.5 * cells.at(cell - 2, m, i), velocity_bound_);
    const FaceTerms<Q> later = eq.fallback_flux(states);
    return {2.0 * (later.flux - load_leading<evolving_of<Eq>, n>(first.flux, i)),
            2.0 * (later.product - load<n>(first.product, i))};
  }

  double velocity_bound_ = Positivity<Eq>::clamping_bound(work.scales);
  Scratch<D> scratch_;
  FaceTerms<Strip<D>> packed_{scratch_.allocate(n), scratch_.allocate(n)};
  std::array<Ring<D>, D> marks_;  // One for a marked face, and else zero.
};

}  // namespace mdflux::weno
