// What a stage asks of the sides of the domain, and what it tells the budget. Neither depends on the equation.
#pragma once

#include "mdflux/stage/rows.hpp"

namespace mdflux {

/// A flux on faces that follow each other along x.
struct FaceLine {
  int axis;   ///< The one that the faces lie across.
  Cell line;  ///< Column i is the lower face of the cell i places along x from this one.
  Span span;
  Rows flux;
  const int* order;  ///< The row of each variable.

  [[nodiscard]] double* of(int variable) const { return flux[order[variable]]; }
};

/// A coefficient in time of a diffusive flux g, in the rows and columns of a FaceLine.
struct DiffusiveFaces {
  int derivative;
  std::array<Rows, 3> g;  ///< On the faces before those of the line, on its own, and on those after them.

  /// From those three, the flux whose difference is of fourth order: g − δ²g/24.
  template <class Real>
  static Real differenced(Real before, Real own, Real after) {
    return own - (1.0 / 24.0) * ((before - own) + (after - own));
  }
};

/// The fluxes that a side dictates, whatever a scheme makes of its ghosts. No mass crosses a wall, for example.
/// The faces lie on that side, and are numbered as on this rank.
class FluxConstraints {
 public:
  virtual ~FluxConstraints() = default;

  /// Sets such fluxes in coefficient m of the flux's series in t/Δt. `input` is the stage's, with its ghosts.
  virtual void constrain(int side, const FaceLine& faces, int m, const Block& input) = 0;

  /// Sets what the flow carries through the side, before the diffusive flux is subtracted from that.
  virtual void constrain_advected(int side, const FaceLine& faces, const DiffusiveFaces& diffusive,
                                  const Block& input) = 0;

  /// `cells` holds a time derivative of the advective flux in cells, not on faces. A side whose ghosts are no
  /// solution of the equation sets the same in `ghosts`, which lie at their mirror images.
  virtual void reflect_derivative(int side, const FaceLine& cells, Rows ghosts) = 0;

  /// Sets the dictated fluxes again in the modified flux, after the positivity limiter has blended it.
  virtual void constrain_limited(int side, const FaceLine& faces, const FaceLine& unlimited) = 0;

  /// The first ghosts beyond the faces that may be given a flux although those ghosts are empty.
  [[nodiscard]] virtual std::vector<Box> inlets() const = 0;
};

/// Adds up what a stage brings into the cells that this rank owns.
class Tally {
 public:
  virtual ~Tally() = default;

  /// Each flux, times `factor`, is a change of one cell's value.
  virtual void add_fluxes(int side, const FaceLine& faces, double factor) = 0;

  /// The same for the face in one column, which lies on a solid's surface.
  virtual void add_from_solid(const FaceLine& faces, Index column, double factor) = 0;

  /// Counts as a solid's doing some of the change that is no divergence.
  virtual void credit_solid(int variable, double change) = 0;

  /// The changes that are no divergence, with a row for each variable. Only some `variables` have any.
  virtual void add_sources(Rows changes, Span variables, Span span) = 0;
};

}  // namespace mdflux
