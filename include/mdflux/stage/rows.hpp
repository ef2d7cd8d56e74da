// Views of the arrays that kernels work on. An array has one row for each variable and mode, numbered
// mode × variables + variable, and one column for each cell. Face i is the left face of cell i.
#pragma once

#include <concepts>
#include <vector>

#include "mdflux/math/state.hpp"

namespace mdflux {

/// Kernels read whole packs, so every row needs this many readable entries beyond its last ghost.
inline constexpr Index row_padding = 16;

struct Rows {
  double* data = nullptr;
  Index stride = 0;

  double* operator[](std::integral auto row) const { return data + static_cast<Index>(row) * stride; }
  explicit operator bool() const { return data != nullptr; }
  [[nodiscard]] Rows from_row(Index row) const { return {data + row * stride, stride}; }
  [[nodiscard]] Rows from_cell(Index cell) const { return {data + cell, stride}; }
};

/// Rows of scratch space for a stretch of cells short enough to stay in the cache, with a margin each side.
struct Tile {
  static constexpr Index cells = 184;
  static constexpr Index margin = 16;
  static constexpr Index stride = cells + 2 * margin;
  double* data = nullptr;

  double* operator[](std::integral auto row) const { return data + static_cast<Index>(row) * stride; }
  operator Rows() const { return {data, stride}; }
  [[nodiscard]] Tile from_row(Index row) const { return {data + row * stride}; }
};

/// Owns tiles.
class Scratch {
 public:
  Tile allocate(Index rows) {
    auto& block = blocks_.emplace_back(rows * Tile::stride / simd_width, Pack(0.0));
    return {reinterpret_cast<double*>(block.data()) + Tile::margin};
  }

 private:
  std::vector<std::vector<Pack>> blocks_;
};

template <std::size_t N, class View>
State<Pack, N> load(const View& rows, Index i) {
  State<Pack, N> q;
  for (std::size_t v = 0; v < N; ++v) q[v] = Pack::load(rows[v] + i);
  return q;
}

template <std::size_t N, class View>
void store(const View& rows, Index i, const State<Pack, N>& q) {
  for (std::size_t v = 0; v < N; ++v) q[v].store(rows[v] + i);
}

struct WeightedRows {
  double weight;
  Rows rows;
};

/// Writes Σ weight × rows to the entries [begin, end) of `sum`, and on to the end of the last pack.
void weighted_sum(const std::vector<WeightedRows>& terms, int rows, Index begin, Index end, Rows sum);

}  // namespace mdflux
