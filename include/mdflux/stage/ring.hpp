#pragma once

#include "mdflux/stage/rows.hpp"

namespace mdflux {

/// The strips of `Count` cells or faces that follow each other along an axis.
template <int D, int Count>
struct Neighbours {
  std::array<Strip<D>, D == 1 ? 1 : Count> strips;

  Strip<D> operator[](int k) const { return D == 1 ? strips[0].from_cell(k) : strips[k]; }
};

/// Scratch space for the last few lines that a sweep has passed, by their place in its tile. A new line takes the
/// room of the one that was last read, which is still in the cache.
template <int D>
class Ring {
 public:
  Ring() = default;

  /// A line stays until the sweep is `kept[2]` planes and `kept[1]` lines past it. A plane has up to `lines` lines.
  /// Lines are strips, unless a scheme with many rows asks for a shorter `stride`.
  Ring(Index rows, const Cell& kept, Index lines, Index stride = Strip<D>::stride)
      : lines_(lines),
        slots_(kept[2] * lines + kept[1] + 1),
        stride_(stride),
        line_size_(rows * stride),
        values_(line_size_ * slots_ + 2 * Strip<D>::margin) {}

  /// Makes a column other than 0 start a pack in memory, so that loops which begin there straddle no cache lines.
  [[nodiscard]] Ring aligned_at(Index column) && {
    first_entry_ = Strip<D>::margin + (-column & (simd_width - 1));
    return std::move(*this);
  }

  [[nodiscard]] Rows rows_at(const Cell& cell) const {
    return {values_.data() + first_entry_ + slot(cell) * line_size_ + cell[0], stride_};
  }

  [[nodiscard]] Strip<D> at(const Cell& cell) const { return {rows_at(cell).data}; }

  /// From `first` cells along the axis from `cell`.
  template <int Count>
  [[nodiscard]] Neighbours<D, Count> neighbours(const Cell& cell, int axis, int first) const {
    Neighbours<D, Count> found;
    for (std::size_t k = 0; k < found.strips.size(); ++k)
      found.strips[k] = at(moved(cell, axis, first + static_cast<int>(k)));
    return found;
  }

 private:
  /// Lines and planes are numbered from a few stencils below zero.
  [[nodiscard]] Index slot(const Cell& cell) const {
    constexpr Index below = 4 * Strip<D>::margin;
    if constexpr (D == 1) return 0;
    return static_cast<unsigned>(cell[1] + below + (D == 3 ? (cell[2] + below) * lines_ : 0)) % slots_;
  }

  Index lines_ = 1;
  unsigned slots_ = 1;
  Index stride_ = 0;
  Index line_size_ = 0;
  Index first_entry_ = Strip<D>::margin;
  AlignedArray values_;
};

/// Does some work on the line that lies `ahead` of this one along an axis, if that is one of the box's. Along x, a
/// line holds its own neighbours.
template <class Work>
void if_line_in_box(const Box& box, const Cell& line, int axis, int ahead, Work work) {
  const Cell at = axis == 0 ? line : moved(line, axis, ahead);
  if (box.has_line(at)) work(at, Span{box.begin[0], box.end[0]});
}

}  // namespace mdflux
