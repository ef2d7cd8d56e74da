#pragma once

#include <optional>

#include "mdflux/stage/sweep.hpp"

namespace mdflux::weno {

/// A time derivative needs the flux a few cells beyond its tile, so tiles that follow each other along y would both
/// find it on the lines near their common edge. The first leaves it here for the second. That makes thin tiles
/// cheap, and those need less of the cache.
class Seam {
 public:
  /// A line has the `rows` of each of three axes.
  Seam(const Sweep& sweep, int rows) : sweep_(sweep), rows_(rows) {}

  /// The flux is wanted in each tile and `overlap` cells around it.
  void begin_stage(Index overlap);
  void begin_tile();

  [[nodiscard]] bool is_on() const { return recalls_ || keeps_; }

  /// The first line of each plane whose lower faces this tile must find for itself.
  [[nodiscard]] Index first_new_line() const { return recalls_ ? overlap_ : -overlap_; }

  void recall(int axis, const Cell& line, Span span, Rows flux) const;

  /// Does nothing unless the next tile can use the line.
  void keep(int axis, const Cell& line, Span span, Rows flux) const;

 private:
  /// For the tiles that start at one x.
  struct Column {
    std::optional<Box> left_by;  // A tile of this stage, in the rank's numbering.
    Index size = 0;
    AlignedArray values;
  };

  [[nodiscard]] Column& column_at(Index x);
  [[nodiscard]] Rows at(int axis, const Cell& line, Index edge) const;

  const Sweep& sweep_;
  int rows_;
  Index overlap_ = 0;
  std::vector<Column> columns_;
  double* values_ = nullptr;
  Index stride_ = 0;
  bool recalls_ = false;
  bool keeps_ = false;
};

}  // namespace mdflux::weno
