#pragma once

#include <algorithm>

#include "mdflux/dg/settings.hpp"
#include "mdflux/stage/rows.hpp"

namespace mdflux::dg {

/// How much of the grid DG works on at once. A cell can have a thousand rows, so the more it has, the fewer cells.
struct Tiling {
  Cell most;    ///< The largest tile.
  Index chunk;  ///< How many cells of a line have their nodes in the fastest cache together.

  Tiling(int dimensions, Index rows)
      : most{dimensions == 3 ? 64 : Strip<1>::cells, rows > 400 ? 16 : 32, 1},
        chunk(std::clamp<Index>(1200 / rows / 8 * 8, 8, Strip<1>::stride)) {}

  /// The distance between rows of scratch space, for tiles of this width. It leaves room for the rim, and for a
  /// last pack that runs over. It is an odd number of cache lines.
  static Index stride(Index width) { return odd_lines(width + 3 + 7); }

  template <class Work>
  void for_each_chunk(Span span, Work work) const {
    for (Index i = span.begin; i < span.end; i += chunk) work(Span{i, std::min(i + chunk, span.end)});
  }
};

/// Scratch rows for one chunk of cells at a time.
class ChunkScratch {
 public:
  ChunkScratch(Index rows, const Tiling& tiling)
      : stride_(tiling.chunk | 8), values_(rows * stride_ + simd_width) {}

  /// With the columns numbered as in the line.
  [[nodiscard]] Rows of(Span chunk) const { return {values_.data() - chunk.begin, stride_}; }

 private:
  Index stride_;
  AlignedArray values_;
};

}  // namespace mdflux::dg
