#pragma once

#include <memory>

#include "mdflux/stage/rows.hpp"

namespace mdflux::dg {

/// The linear algebra of the orthonormal Legendre basis φ_k = √(2k + 1) P_k, across the cells [begin, end) of a
/// tile. It does not depend on the equation.
///
/// Values at points have one row for each point and variable: the left end, the right end, then the Gauss nodes.
/// A flux term has the face flux in the rows of mode 0, then the flux's modes but the last, which no integral
/// needs.
class Basis {
 public:
  static constexpr int ends = 2;

  static std::unique_ptr<Basis> create(int order, int variables);
  virtual ~Basis() = default;

  /// Evaluates an expansion at the ends, and at the nodes too if asked.
  virtual void evaluate(Rows modes, Index begin, Index end, bool at_nodes, Tile points) const = 0;

  /// Steps 2 and 3 of the paper's Procedure 1.1. Projects the flux at the nodes into `term`, and evaluates that
  /// expansion at the ends of `flux`. If `factor` is not zero, puts factor × Δx f_x at the points of `slope`.
  virtual void project(Tile flux, Index begin, Index end, Tile term, double factor, Tile slope) const = 0;

  /// The weak form's update of every mode above the mean, from a modified flux.
  virtual void advance(Rows base, Tile flux, double lambda, Index begin, Index end, Tile output) const = 0;
};

}  // namespace mdflux::dg
