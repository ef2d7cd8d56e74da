// Views of the arrays that kernels work on. A line of an array has one row for each variable and mode, numbered
// mode × variables + variable, and one column for each cell.
#pragma once

#include <concepts>
#include <cstdlib>
#include <memory>
#include <vector>

#include "mdflux/math/pack.hpp"
#include "mdflux/stage/box.hpp"
#include "mdflux/stage/stencil.hpp"

namespace mdflux {

/// Kernels read whole packs, so an array needs this many readable entries before its first and after its last.
inline constexpr Index array_padding = 2 * Index{StageStencil::max_reach};

/// Doubles that start at zero, on a cache line. A stage reads a hundred rows at once, each from another page, so a
/// large array asks for huge pages.
class AlignedArray {
 public:
  AlignedArray() = default;
  explicit AlignedArray(Index count);

  [[nodiscard]] double* data() const { return values_.get(); }

 private:
  struct Free {
    void operator()(double* values) const { std::free(values); }
  };
  std::unique_ptr<double, Free> values_;
};

/// One line of an array.
struct Rows {
  double* data = nullptr;
  Index stride = 0;

  double* operator[](std::integral auto row) const { return data + static_cast<Index>(row) * stride; }
  [[nodiscard]] Rows from_row(Index row) const { return {data + row * stride, stride}; }
  [[nodiscard]] Rows from_cell(Index cell) const { return {data + cell, stride}; }
};

/// A whole array.
struct Block {
  Rows origin;
  Index y_stride = 0;
  Index z_stride = 0;

  explicit operator bool() const { return origin.data != nullptr; }
  bool operator==(const Block& other) const { return origin.data == other.origin.data; }

  /// The line of a cell, with that cell as its column 0.
  [[nodiscard]] Rows at(const Cell& cell) const {
    return origin.from_cell(cell[0] + cell[1] * y_stride + cell[2] * z_stride);
  }
};

/// Rows of scratch space for a stretch of a line short enough to stay in the cache, with a margin each side.
/// In 3D many lines are kept at once, so they are shorter.
template <int D>
struct Strip {
  static constexpr Index cells = D == 3 ? 128 : 192;
  static constexpr Index margin = StageStencil::max_reach;
  static constexpr Index stride = cells + 24;  ///< An odd number of cache lines. Rows share their margins.
  static_assert(margin % simd_width == 0 && stride % 16 == 8 && stride > 2 * margin);

  /// How many cells fit, with this reach on each side and a last pack that runs over.
  static constexpr Index most_cells(Index reach) { return std::min(cells, (stride - 2 * reach) / 8 * 8); }

  double* data = nullptr;

  double* operator[](std::integral auto row) const { return data + static_cast<Index>(row) * stride; }
  operator Rows() const { return {data, stride}; }
  [[nodiscard]] Strip from_row(Index row) const { return {data + row * stride}; }
  [[nodiscard]] Strip from_cell(Index cell) const { return {data + cell}; }
};

/// Owns strips.
template <int D>
class Scratch {
 public:
  Strip<D> allocate(Index rows) {
    return {blocks_.emplace_back(rows * Strip<D>::stride + 2 * Strip<D>::margin).data() + Strip<D>::margin};
  }

 private:
  std::vector<AlignedArray> blocks_;
};

template <std::size_t N, class View>
State<Pack, N> load(const View& rows, Index i) {
  State<Pack, N> q;
  for (std::size_t v = 0; v < N; ++v) q[v] = Pack::load(rows[v] + i);
  return q;
}

/// Only the first `Count` rows. The other entries are zero.
template <std::size_t Count, std::size_t N, class View>
State<Pack, N> load_leading(const View& rows, Index i) {
  State<Pack, N> q;
  for (std::size_t v = 0; v < N; ++v) q[v] = v < Count ? Pack::load(rows[v] + i) : 0.0;
  return q;
}

template <std::size_t N, class View>
void store(const View& rows, Index i, const State<Pack, N>& q) {
  for (std::size_t v = 0; v < N; ++v) q[v].store(rows[v] + i);
}

/// Only the first `Count` rows.
template <std::size_t Count, std::size_t N, class View>
void store_leading(const View& rows, Index i, const State<Pack, N>& q) {
  for (std::size_t v = 0; v < Count; ++v) q[v].store(rows[v] + i);
}

/// The columns [begin, end) of a line.
struct Span {
  Index begin;
  Index end;

  [[nodiscard]] constexpr bool has(Index column) const { return begin <= column && column < end; }
};

/// The lanes of the pack from i on that lie in a span.
inline Mask lanes_in(Span span, Index i) { return lanes_below(span.end - i) & !lanes_below(span.begin - i); }

/// Stores value(i) for each pack of a span, and nothing beyond the span's end.
template <class Value>
void store_span(double* to, Span span, Value value) {
  Index i = span.begin;
  for (; i + simd_width <= span.end; i += simd_width) value(i).store(to + i);
  if (i < span.end) value(i).store_first(span.end - i, to + i);
}

struct WeightedRows {
  double weight;
  Rows rows;
};

/// Writes Σ weight × rows to `sum`, which may be one of the first four terms.
void weighted_sum(const std::vector<WeightedRows>& terms, int rows, Span span, Rows sum);

void copy(Rows from, int rows, Span span, Rows to);

}  // namespace mdflux
