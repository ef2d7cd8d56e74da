#pragma once

#include "mdflux/stage/held_writes.hpp"
#include "mdflux/stage/kernel.hpp"

namespace mdflux {

/// Takes a stage through its cells in one pass over memory.
///
/// The cells are cut into tiles, a strip wide in x and, in 3D, a few tens of lines in y. A tile spans the last axis
/// of a 2D or 3D grid, along which the scheme streams: it sees each line once, and keeps what it needs in rings.
///
/// A stage may overwrite its own input, since results are held back while a later tile has yet to read the old
/// values. So the tiles can go in any order, and one that needs no ghosts goes first while those are on their way.
class Sweep {
 public:
  /// `most` has the largest size of a tile along x, and in 3D along y.
  Sweep(int dimensions, const Cell& most) : dimensions_(dimensions), most_(most) {}

  /// What a scheme does in each tile. It takes in each of its lines, and those up to `reach` cells around it. It
  /// reads no further from the tile than that, and never beyond the line's own plane.
  struct Work {
    Index reach;
    std::function<void(const Cell&)> take_in;
    std::function<void()> begin_tile = [] {};
  };

  void run(const StageTask& task, const Work& work);

  /// The same for some boxes of the stage's cells, which must not overlap. The ghosts must have arrived.
  void run(const StageTask& task, const Work& work, const std::vector<Box>& boxes);

  [[nodiscard]] const StageTask& task() const { return *task_; }
  [[nodiscard]] Cell largest_tile() const { return most_; }

  // From here on, cells are numbered from the corner of the present tile.

  [[nodiscard]] Box tile() const { return {{}, tile_.size()}; }
  [[nodiscard]] Box owned() const { return {Cell{} - tile_.begin, task_->owned - tile_.begin}; }
  [[nodiscard]] Cell on_rank(const Cell& cell) const { return tile_.begin + cell; }
  [[nodiscard]] Rows at(const Block& array, const Cell& cell) const { return array.at(on_rank(cell)); }

  /// The columns of a line that this rank and this tile count as theirs: their cells, and the lower faces of those.
  [[nodiscard]] Span counted(const Cell& line) const {
    if (!tile().has_line(line) || !owned().has_line(line)) return {0, 0};
    return {std::max<Index>(owned().begin[0], 0), std::min(owned().end[0], tile().end[0])};
  }

  [[nodiscard]] bool reads(const Block& array) const;

  /// Whether no later tile reads these columns of an array. If one does, they must be written through `write`.
  [[nodiscard]] bool may_overwrite(const Block& array, const Cell& line, Span span) const;

  /// Copies rows of results to a line of an array, from its row `first_row` on, as soon as that is safe.
  void write(Rows results, int rows, const Cell& line, Span span, const Block& array, int first_row = 0);

  /// Those of a line's faces across an axis that lie on a side of the rank's own cells. There may be none.
  [[nodiscard]] Span faces_on_side(int axis, int side, const Cell& line, Span span) const {
    const Index face = (side == 0 ? owned().begin : owned().end)[axis];
    if (axis > 0) return face == line[axis] ? span : Span{};
    return span.has(face) ? Span{face, face + 1} : Span{};
  }

 private:
  [[nodiscard]] bool reads_as_state(const Block& array) const;
  [[nodiscard]] Box unshared(const Block& array) const;
  Index cut_into_tiles(const Box& cells);
  [[nodiscard]] Box tile_number(Index number) const;
  [[nodiscard]] bool needs_ghosts(const Box& cells, int axis) const;
  [[nodiscard]] Index first_tile() const;
  void find_later_readers(Index number, Index first, Sides& sides, Index& last_turn) const;
  void run_tile(const Box& cells, const Sides& read_later, const Work& work);
  void await_ghosts();

  int dimensions_;
  Cell most_;
  const StageTask* task_ = nullptr;
  Index reach_ = 0;
  Box tiled_;
  Cell tile_size_{};
  Cell tile_counts_{};
  bool waiting_ = false;
  Box tile_;
  Box unshared_;  // The part of it that no later tile reads.
  HeldWrites held_;
};

}  // namespace mdflux
