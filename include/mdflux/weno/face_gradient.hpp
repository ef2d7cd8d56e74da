// Values and derivatives on a face, to fourth order, from the cells around it. The sums are grouped so that a flow
// and its mirror image round alike.
#pragma once

#include "mdflux/stage/ring.hpp"

namespace mdflux::weno {

/// The series of K coefficients that a ring holds around a line of faces. A line of the ring has `Stride` rows for
/// each coefficient. *Direction* 0 leads across the faces, and the others along them.
template <int D, int K, std::size_t Stride>
class AroundFace {
 public:
  using Series = Taylor<Pack, K>;

  /// `axes` has the axis of each direction.
  AroundFace(const Ring<D>& ring, const Cell& line, const std::array<int, D>& axes, const PerAxis& per_length) {
    const double* origin = ring.at(line).data;
    const auto offset = [&](int d, int cells) { return ring.at(moved(line, axes[d], cells)).data - origin; };
    for (int k = 0; k < 4; ++k) across_[k] = origin + offset(0, k - 2);
    for (int d = 0; d < D; ++d) factor_[d] = per_length[axes[d]] / (d == 0 ? 24.0 : 12.0 * 16.0);
    for (int d = 1; d < D; ++d) {
      for (int j = 0; j < 4; ++j) {
        const Index beside = offset(d, j < 2 ? j - 2 : j - 1);
        for (int k = 0; k < 4; ++k) beside_[d - 1][j][k] = across_[k] + beside;
      }
    }
  }

  /// In cell −1, which is before the face, or in cell 0.
  [[nodiscard]] Series in_cell(int cell, Index row, Index i) const { return load(across_[cell + 2], row, i); }

  [[nodiscard]] Series value(Index row, Index i) const { return (1.0 / 16.0) * sixteen_values(across_, row, i); }

  /// Across the face it is compact, so it damps the wave that changes sign from cell to cell.
  [[nodiscard]] Series derivative(int direction, Index row, Index i) const {
    if (D == 1 || direction == 0) {
      const auto jump = [&](int k) { return load(across_[2 + k], row, i) - load(across_[1 - k], row, i); };
      return no_fma(factor_[0] * (27.0 * jump(0) - jump(1)));
    }
    const auto jump = [&](int j) {
      const auto& lines = beside_[direction - 1];
      return sixteen_values(lines[2 + j], row, i) - sixteen_values(lines[1 - j], row, i);
    };
    return no_fma(factor_[direction] * (8.0 * jump(0) - jump(1)));
  }

 private:
  using FourCells = std::array<const double*, 4>;

  static Series load(const double* line, Index row, Index i) {
    const double* first = line + (row * Strip<D>::stride + i);
    Series series;
    for (int k = 0; k < K; ++k) series.c[k] = Pack::load(first + k * Index{Stride} * Strip<D>::stride);
    return series;
  }

  static Series sixteen_values(const FourCells& cells, Index row, Index i) {
    const auto pair = [&](int k) { return load(cells[2 + k], row, i) + load(cells[1 - k], row, i); };
    return 9.0 * pair(0) - pair(1);
  }

  FourCells across_;
  std::array<std::array<FourCells, 4>, std::max(D - 1, 1)> beside_;  // Moved by −2, −1, 1 and 2 cells.
  std::array<double, D> factor_;
};

}  // namespace mdflux::weno
