#pragma once

#include "mdflux/stage/sweep.hpp"

namespace mdflux {

/// Lines of N rows or more that will be needed soon. A scheme asks for them from its longest loops, in which memory
/// is idle.
template <std::size_t N>
class Prefetcher {
 public:
  void clear() { count_ = 0; }

  /// Adds each array of the stage: the input at one line, and the others at another. Those of fluxes have the
  /// `rows` of all `axes`.
  void add_arrays(const Sweep& sweep, Index rows, int axes, bool has_cell_terms, const Cell& input_line,
                  const Cell& output_line) {
    const StageTask& task = sweep.task();
    if (task.updated.count() * N < 40000) return;  // Arrays this small stay in the second-level cache.
    rows_ = rows;
    const auto add = [&](Rows line) {
      if (count_ < lines_.size()) lines_[count_++] = line;
    };
    add(sweep.at(task.input, input_line));
    for (const WeightedBlock& part : task.base) {
      // The limiter reads the base on both sides of a face.
      if (part.block != task.input) add(sweep.at(part.block, moved(output_line, axes - 1, axes > 1 ? 1 : 0)));
    }
    if (!sweep.reads(task.output)) add(sweep.at(task.output, output_line));
    const auto add_faces = [&](const Block& fluxes) {
      for (int axis = 0; axis < axes; ++axis)
        add(sweep.at(fluxes, moved(output_line, axis, axis > 0 ? 1 : 0)).from_row(axis * rows));
      if (has_cell_terms) add(sweep.at(fluxes, output_line).from_row(axes * rows));
    };
    if (task.flux.carried) add_faces(task.flux.carried);
    for (const Carry& carry : task.carries) {
      if (carry.destination != task.flux.carried) add_faces(carry.destination);
    }
  }

  /// Asks for column i of every `parts`-th line, from the one numbered `part` on.
  void fetch(Index i, std::size_t part, std::size_t parts) const {
    // The packs that share a cache line share its work.
    constexpr std::size_t packs = packs_in_a_cache_line;
    const std::size_t turn = static_cast<std::size_t>(i) / simd_width % packs;
    for (std::size_t k = part + turn * parts; k < count_; k += packs * parts) {
#pragma GCC unroll 8
      for (std::size_t row = 0; row < N; ++row) __builtin_prefetch(lines_[k][row] + i, 0, 2);
      for (Index row = N; row < rows_; ++row) __builtin_prefetch(lines_[k][row] + i, 0, 2);
      asm volatile("");  // Or GCC finds that this function has no effect, and drops its calls.
    }
  }

 private:
  std::array<Rows, 64> lines_{};
  std::size_t count_ = 0;
  Index rows_ = N;
};

}  // namespace mdflux
