#pragma once

#include "mdflux/stage/ring.hpp"
#include "physics/tracers/transport.hpp"

namespace mdflux {

/// Keeps WENO's tracers within their bounds, by Zalesak's limiter (J. Comput. Phys. 31, 1979). A cell's update by
/// the first-order upwind flux is within them, and each face adds as much of its excess as both its cells have
/// room for. With the bounds of the whole domain that keeps the order, as Xu found (Math. Comp. 83, 2014).
class BoundedTracers : public Transport<weno::Passengers> {
 public:
  using Transport::Transport;

  void make_rings(int derivatives, Index lines) override;
  void follow_limited_flux(const BetweenCells& between, const double* unlimited) override;
  void mend_source(Rows state, Rows rate, Span span, Rows change) const override;
  void weigh_cells(const Cell& line, Span span, Rows base, const Faces& faces, Rows change) override;
  void limit_flux(int axis, const Cell& line, Span span, Rows flux) override;

 protected:
  /// The kernel's rings, in any dimension.
  [[nodiscard]] Ring<3> ring(Index rows, const Cell& kept, Index lines) const {
    return {rows, kept, lines, dimensions_ == 3 ? Strip<3>::stride : Strip<1>::stride};
  }

 private:
  /// A stage that only feeds later fluxes need not be within the bounds, and is more accurate if left alone.
  [[nodiscard]] bool is_bounded() const { return keep_bounds_ && sweep_.task().tally != nullptr; }

  template <int D>
  void weigh(const Cell& line, Span span, Rows base, Faces faces, Rows change);

  std::array<Ring<3>, max_dimensions> excess_;
  Ring<3> shares_;  // For each tracer, the share that a cell can take of the excesses which raise it, and lower it.
};

}  // namespace mdflux
