#pragma once

#include "mdflux/stage/rows.hpp"

namespace mdflux {

/// What a cell holds: one value of each variable for WENO, or DG's modes of each.
struct Layout {
  int variables = 1;
  int modes = 1;
  bool modal = false;
  int order = 1;  ///< The modes along each axis.

  [[nodiscard]] int rows() const { return variables * modes; }

  /// How far apart two modes are whose degrees differ by one along an axis. The degree along x runs fastest.
  [[nodiscard]] Index mode_stride(int axis) const { return std::array{1, order, order * order}[axis]; }
  [[nodiscard]] int degree(int mode, int axis) const { return mode / static_cast<int>(mode_stride(axis)) % order; }
};

/// Values in a box of cells, a line after a line. A line has a row for each variable and mode, so that kernels load
/// packs without shuffling. The cell at x = 0 starts a cache line.
class Field {
 public:
  Field(int rows, const Box& cells) : storage_(entries(rows, cells)) {
    block_ = {{nullptr, row_stride(cells)}, rows * row_stride(cells), rows * row_stride(cells) * cells.size()[1]};
    block_.origin.data = storage_.data() + whole_lines(array_padding - cells.begin[0]) -
                         cells.begin[1] * block_.y_stride - cells.begin[2] * block_.z_stride;
  }

  [[nodiscard]] Block block() { return block_; }

  [[nodiscard]] static Index entries(int rows, const Box& cells) {
    return rows * row_stride(cells) * cells.size()[1] * cells.size()[2] + whole_lines(-cells.begin[0]) +
           2 * array_padding;
  }

 private:
  /// Rows that lay a multiple of four cache lines apart would crowd into a few cache sets.
  static Index row_stride(const Box& cells) {
    const Index stride = whole_lines(cells.size()[0]);
    return stride % (4 * cache_line) == 0 ? stride + cache_line : stride;
  }

  AlignedArray storage_;
  Block block_;
};

/// The values of one mode in one cell of a line.
inline Point point_at(Rows rows, const Layout& layout, Index cell, int mode = 0) {
  Point q{};
  for (int v = 0; v < layout.variables; ++v) q[v] = rows[mode * layout.variables + v][cell];
  return q;
}

}  // namespace mdflux
