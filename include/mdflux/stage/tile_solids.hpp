#pragma once

#include "mdflux/stage/solids.hpp"
#include "mdflux/stage/sweep.hpp"

namespace mdflux {

/// The solids of a stage, if it has any, in the lines of the sweep's present tile. Solids explains the kinds of
/// face.
class TileSolids {
 public:
  explicit TileSolids(const Sweep& sweep) : sweep_(sweep) {}

  /// If not, all these cells are fluid and all their lower faces are clear.
  [[nodiscard]] bool are_near(const Cell& line, Span span) const {
    if (all() == nullptr) return false;
    const Span near = all()->vicinity().within(sweep_.on_rank(line), span);
    return near.begin < near.end;
  }

  [[nodiscard]] Runs fluid(const Cell& line, Span span) const {
    return are_near(line, span) ? all()->cells().fluid(sweep_.on_rank(line), span) : Runs(span);
  }

  [[nodiscard]] Runs solid(const Cell& line, Span span) const {
    return are_near(line, span) ? all()->cells().solid(sweep_.on_rank(line), span) : Runs();
  }

  [[nodiscard]] Runs clear_faces(int axis, const Cell& line, Span span) const {
    return are_near(line, span) ? runs(all()->faces(axis).clear, line, span) : Runs(span);
  }

  [[nodiscard]] Runs open_faces(int axis, const Cell& line, Span span) const {
    return are_near(line, span) ? runs(all()->faces(axis).open, line, span) : Runs(span);
  }

  [[nodiscard]] Runs closed_faces(int axis, const Cell& line, Span span) const {
    return are_near(line, span) ? runs(all()->faces(axis).closed, line, span) : Runs();
  }

  /// Whether any face has a solid cell on just one side.
  [[nodiscard]] bool has_surface(int axis, const Cell& line, Span span) const {
    return are_near(line, span) && !on_surface(axis, line, span).empty();
  }

  /// Gives the solid cells of a line the filler, or zeros if the stage's output is no state.
  void fill(const Cell& line, Span span, Rows output) const;

  /// What a cell holds: so many `modes`, whose degree along the axis rises by one in every `step` of them.
  struct Modes {
    int modes = 1, step = 1, order = 1;
  };

  /// `cells` lie before and after a line of faces. This returns those on one `side`, or else a copy of them in
  /// `scratch` in which each solid cell at a surface is the mirror image of the cell across it.
  [[nodiscard]] Rows mirrored(int axis, const Cell& line, Span span, const std::array<Rows, 2>& cells, int side,
                              Modes modes, Rows scratch) const;

  /// DG's values at so many `nodes` of a line of faces, before and after them. `states` may be empty.
  struct Traces {
    int coefficient;
    Index nodes;
    std::array<Rows, 2> states, fluxes;
  };

  /// Replaces the solid's traces at each surface by the mirror image of the fluid's.
  void mirror_traces(int axis, const Cell& line, Span span, const Traces& traces) const;

  /// Sets to zero the fluxes that no surface lets through.
  void keep_out(const FaceLine& faces) const;

  /// Counts the modified flux through the surfaces into the cells of this tile that this rank owns.
  void tally(const FaceLine& faces) const;

 private:
  [[nodiscard]] const Solids* all() const { return sweep_.task().solids; }

  [[nodiscard]] Runs runs(const PerLine<Span>& of_rank, const Cell& line, Span span) const {
    return {of_rank[sweep_.on_rank(line)], sweep_.on_rank(line)[0], span};
  }

  [[nodiscard]] std::span<const Solids::SurfaceFace> on_surface(int axis, const Cell& line, Span span) const;
  [[nodiscard]] Point input_in(const Cell& cell) const;

  const Sweep& sweep_;
};

/// The entries of a line's list whose columns lie in a span. Column 0 of that is column `origin` of the list.
template <class Face>
std::span<const Face> faces_within(std::span<const Face> faces, Index origin, Span span) {
  const auto first = std::ranges::lower_bound(faces, span.begin + origin, {}, &Face::column);
  return {first, std::ranges::lower_bound(first, faces.end(), span.end + origin, {}, &Face::column)};
}

}  // namespace mdflux
