// Values and derivatives on a face, to fourth order, from the cells around it. The sums are grouped so that a flow
// and its mirror image round alike.
#pragma once

#include <span>

#include "mdflux/math/taylor.hpp"
#include "mdflux/stage/ring.hpp"

namespace mdflux::weno {

/// Writes the centred derivative of some rows, in the cells that have these five around them. It is a sixteenth of
/// the true one, as `AroundFace::sum` wants it.
template <int D>
[[gnu::flatten, gnu::noinline]] void differentiate(Neighbours<D, 5> cells, Span rows, double per_length, Span span,
                                                   Strip<D> result) {
  const double factor = per_length / (12.0 * 16.0);
  for (Index row = rows.begin; row < rows.end; ++row) {
    for (Index i = span.begin; i < span.end; i += simd_width) {
      const auto jump = [&](int k) {
        return Pack::load(cells[2 + k][row] + i) - Pack::load(cells[2 - k][row] + i);
      };
      (factor * (8.0 * jump(1) - jump(2))).store(result[row - rows.begin] + i);
    }
  }
}

/// The series of K coefficients in the two cells on each side of a line of faces.
template <int D, int K>
class AroundFace {
 public:
  using Series = Taylor<Pack, K>;

  /// There is a ring for each coefficient.
  AroundFace(std::span<const Ring<D>> rings, const Cell& line, int axis, double per_length)
      : factor_(per_length / 24.0) {
    for (int k = 0; k < K; ++k) cells_[k] = rings[k].template neighbours<4>(line, axis, -2);
  }

  /// In cell −1, which is before the face, or in cell 0.
  [[nodiscard]] Series in_cell(int cell, Index row, Index i) const {
    Series series;
    for (int k = 0; k < K; ++k) series.c[k] = Pack::load(cells_[k][cell + 2].data + (row * Strip<D>::stride + i));
    return series;
  }

  /// Sixteen times the value on the face.
  [[nodiscard]] Series sum(Index row, Index i) const {
    const auto pair = [&](int k) { return in_cell(k, row, i) + in_cell(-1 - k, row, i); };
    return 9.0 * pair(0) - pair(1);
  }

  [[nodiscard]] Series value(Index row, Index i) const { return (1.0 / 16.0) * sum(row, i); }

  /// It is compact, so it damps the wave that changes sign from cell to cell.
  [[nodiscard]] Series derivative_across(Index row, Index i) const {
    const auto jump = [&](int k) { return in_cell(k, row, i) - in_cell(-1 - k, row, i); };
    return no_fma(factor_ * (27.0 * jump(0) - jump(1)));
  }

 private:
  std::array<Neighbours<D, 4>, K> cells_;
  double factor_;
};

}  // namespace mdflux::weno
