#pragma once

#include "mdflux/stage/passengers.hpp"
#include "mdflux/weno/near_faces.hpp"

namespace mdflux::weno {

/// What WENO asks of the passengers' physics. Their limiter weighs all faces of a cell together, so the kernel
/// finds every flux one cell beyond each tile, and its update trails by one more line.
class Passengers : public mdflux::Passengers {
 public:
  /// For each axis, the lower and the upper faces of a line's cells.
  using Faces = std::array<std::array<Rows, 2>, max_dimensions>;

  /// A plane of a tile has up to so many `lines`.
  virtual void make_rings(int derivatives, Index lines) = 0;

  /// Takes in the state's first coefficients, in cells that the faces across an axis will read for the last one.
  virtual void take_in(int axis, const Cell& line, Span span, std::span<const Rows> series) = 0;

  /// Writes their rows in coefficient m of the flux. Its first row is known, and so is the `first` coefficient.
  virtual void set_flux(int m, int axis, const Cell& line, Span span, Rows flux, Rows first) = 0;

  /// Does both for faces near a solid, from the first coefficients of their packed stencils.
  virtual void set_packed_flux(int axis, std::span<const Slots> series, Span span, Rows flux, Rows first) = 0;

  /// May replace their rows in a time derivative of the source, given the state and one of its coefficients.
  virtual void mend_source(Rows state, Rows rate, Span span, Rows change) const = 0;

  /// Sees cells whose faces have all been through `follow_limited_flux`. `change` is Δt times the source, or null.
  virtual void weigh_cells(const Cell& line, Span span, Rows base, const Faces& faces, Rows change) = 0;

  /// Gives faces their final flux, once the cells on both sides have been weighed.
  virtual void limit_flux(int axis, const Cell& line, Span span, Rows flux) = 0;
};

}  // namespace mdflux::weno
