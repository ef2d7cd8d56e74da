#pragma once

#include "mdflux/stage/tile_solids.hpp"

namespace mdflux::weno {

/// Rows for each of the slots of some faces.
struct Slots {
  Rows all;
  Index rows = 0;

  [[nodiscard]] Rows operator[](int slot) const { return all.from_row(slot * rows); }
};

/// Those faces of a line that are near a solid. They are packed side by side, so that the usual loops can work on
/// them: face k is column k of a *packed* row.
class NearFaces {
 public:
  /// The stage must have solids.
  NearFaces(const Sweep& sweep, int of_axis, const Cell& in_line, Span within);

  int axis;
  Cell line;

  [[nodiscard]] bool empty() const { return faces_.empty(); }
  [[nodiscard]] Span span() const { return {0, std::ssize(faces_)}; }
  [[nodiscard]] Index column(Index face) const { return faces_[face].column - origin_; }

  /// From the columns of the line to packed ones, and back. Packing may write up to a pack beyond the last face.
  void pack(Rows from, Index rows, Rows packed) const;
  void unpack(Rows packed, Index rows, Rows to) const;

  /// Packs the `wanted` slots from the rows that `at(cell)` gives, solid or not.
  template <class At>
  void pack_slots(unsigned wanted, At at, Slots packed) const {
    for (int slot = 0; wanted >> slot != 0; ++slot) {
      if ((wanted >> slot & 1U) != 0)
        pack(at(slots::cell_of(slot, line, axis, solids_.rules().dimensions)), packed.rows, packed[slot]);
    }
  }

  /// Replaces what lies behind a surface by mirror images. The slots hold a coefficient in time of the state, or
  /// with `of_diffused` that coefficient of the diffused variables.
  void mirror(unsigned wanted, Slots packed, std::optional<int> of_diffused = {}) const;

  /// Gives mirrored states the slope that a force keeps up, if one acts along the axis.
  void add_slopes(Slots states) const;

  /// Writes where each face's flux is taken: at 0.5 between its two cells, or else at the surface.
  void find_places(double* packed) const;

  /// Writes a value for each face whose stencil crosses an oblique surface.
  void set_near_oblique_surface(double value, double* packed) const;

  /// Sets to zero what the flow would carry through a surface. `order` has the row of each variable.
  void block(Rows packed, const int* order) const;

 private:
  /// Null unless the face lies on it.
  [[nodiscard]] const Surface* surface_of(const Solids::NearFace& face) const;

  const Solids& solids_;
  Index origin_;
  std::span<const Solids::NearFace> faces_;
  /// Up to a pack of faces that follow each other in the line.
  struct Piece {
    Index column, packed, count;
  };
  std::array<Piece, Strip<1>::stride> pieces_;
  std::size_t piece_count_ = 0;
};

}  // namespace mdflux::weno
