#pragma once

#include "mdflux/stage/rows.hpp"

namespace mdflux {

/// What a cell holds: one value of each variable for WENO, or DG's modes of each.
struct Layout {
  int variables = 1;
  int modes = 1;
  bool modal = false;

  [[nodiscard]] int rows() const { return variables * modes; }
};

/// One rank's cells and ghosts, a row for each variable and mode, so that kernels load packs without shuffling.
class Field {
 public:
  Field(int rows, Index cells, Index ghosts)
      : margin_(whole_lines(ghosts + row_padding)),
        // An odd number of cache lines keeps the rows from falling into the same cache sets.
        stride_((2 * margin_ + whole_lines(cells)) | line),
        storage_(rows * stride_ / simd_width, Pack(0.0)) {}

  [[nodiscard]] Rows rows() { return {reinterpret_cast<double*>(storage_.data()) + margin_, stride_}; }

 private:
  static constexpr Index line = 8;
  static Index whole_lines(Index entries) { return (entries + line - 1) / line * line; }

  Index margin_;
  Index stride_;
  std::vector<Pack> storage_;
};

/// The values of one mode in one cell.
inline Point point_at(Rows rows, const Layout& layout, Index cell, int mode = 0) {
  Point q{};
  for (int v = 0; v < layout.variables; ++v) q[v] = rows[mode * layout.variables + v][cell];
  return q;
}

}  // namespace mdflux
