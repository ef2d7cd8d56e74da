#include "mdflux/weno/seam.hpp"

#include <algorithm>
#include <utility>

namespace mdflux::weno {

void Seam::begin_stage(Index overlap) {
  overlap_ = overlap;
  for (Column& column : columns_) column.left_by.reset();
}

/// That of the last tile which started at this x, or else one that this stage has not used.
Seam::Column& Seam::column_at(Index x) {
  const auto fits = [x](const Column& column) { return !column.left_by || column.left_by->begin[0] == x; };
  const auto found = std::ranges::find_if(columns_, fits);
  return found != columns_.end() ? *found : columns_.emplace_back();
}

void Seam::begin_tile() {
  recalls_ = keeps_ = false;
  if (overlap_ == 0) return;
  const Box tile{sweep_.on_rank({}), sweep_.on_rank(sweep_.tile().end)};
  Column& column = column_at(tile.begin[0]);
  const std::optional<Box> before = std::exchange(column.left_by, tile);
  recalls_ = before && before->end == tile.with(1, 0, tile.begin[1]).end && before->begin[2] == tile.begin[2];
  keeps_ = tile.end[1] < sweep_.task().updated.end[1];
  const Cell faces = tile.grown(3, overlap_).size() + Cell{1, 0, 1};
  stride_ = whole_lines(faces[0]);
  const Index size = stride_ * rows_ * 3 * 2 * overlap_ * faces[2];
  if (keeps_ && size > column.size) {
    column.size = size;
    column.values = AlignedArray(size + simd_width);
  }
  values_ = column.values.data();
}

/// `edge` is the line at which the two tiles meet.
Rows Seam::at(int axis, const Cell& line, Index edge) const {
  const Index number = ((line[2] + overlap_) * 2 * overlap_ + (line[1] - edge + overlap_)) * 3 + axis;
  return {values_ + number * rows_ * stride_ + overlap_, stride_};
}

void Seam::recall(int axis, const Cell& line, Span span, Rows flux) const {
  copy(at(axis, line, 0), rows_, span, flux);
}

void Seam::keep(int axis, const Cell& line, Span span, Rows flux) const {
  const Index edge = sweep_.tile().end[1];
  if (keeps_ && line[1] >= edge - overlap_ && line[1] < edge + overlap_)
    copy(flux, rows_, span, at(axis, line, edge));
}

}  // namespace mdflux::weno
