#pragma once

#include "mdflux/stage/sweep.hpp"

namespace mdflux {

/// Picks out of a tile's lines of faces those on a side of the domain, and hands them to the stage's
/// FluxConstraints and Tally.
class SideFaces {
 public:
  SideFaces(const Sweep& sweep, int variables)
      : sweep_(sweep), variables_(variables), before_(scratch_.allocate(variables)) {}

  /// For coefficient m of the flux's series.
  void constrain(int m, const FaceLine& faces) const;

  /// The same for DG's means over the faces. What they gain is also added at each of the nodes in `traces`, whose
  /// variables are in their own order, and whose nodes are `node_rows` apart.
  void constrain(int m, const FaceLine& means, const std::array<Rows, 2>& traces, Index nodes, Index node_rows);

  /// For any coefficient of the flux, before its diffusive part is added.
  void constrain_advected(const FaceLine& faces, const DiffusiveFaces& diffusive) const;

  /// Call these with the modified flux, around the positivity limiter.
  void before_limiting(const FaceLine& faces);
  void after_limiting(const FaceLine& faces) const;

  /// Counts the modified flux into the cells of this tile that this rank owns.
  void tally(const FaceLine& faces) const;

 private:
  /// Calls `visit(side, part)` for the faces on each of the `wanted` sides, with their line numbered on the rank.
  template <class Visit>
  void for_each_side(const Sides& wanted, const FaceLine& faces, Visit visit) const;

  const Sweep& sweep_;
  int variables_;
  Scratch<1> scratch_;  // The widest strips.
  Rows before_;
};

}  // namespace mdflux
