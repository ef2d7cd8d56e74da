// Where a physics may change what DG does. It specialises `Hooks` in its own folder, and overrides some of these.
#pragma once

#include "mdflux/dg/basis.hpp"
#include "mdflux/stage/passengers.hpp"
#include "mdflux/stage/solid_cells.hpp"

namespace mdflux::dg {

template <class Eq>
struct DefaultHooks {
  /// A plane of a tile has up to `lines` lines.
  DefaultHooks(const Eq& /*eq*/, const RowPlaces<Eq>& /*places*/, const Basis& /*basis*/, Index /*lines*/) {}

  /// The eigenvectors in which the limiter sees a cell. Its mean is `mean_of(0)`, and those of its neighbours are
  /// at −1 and 1. This may add cells to `troubled`.
  template <class Means>
  static auto limiter_eigenvectors(const Along<Eq>& eq, const Scales& /*scales*/, Means mean_of,
                                   Mask& /*troubled*/) {
    return eq.eigenvectors(mean_of(0));
  }

  /// May mend the modes of the `wanted` cells from i on, which are not admissible, before they are scaled. `values`
  /// has their states at so many `points`, the nodes first. Returns whether it changed either.
  bool before_scaling(Mask /*wanted*/, Index /*i*/, Rows /*modes*/, Rows /*values*/, Index /*points*/) const {
    return false;
  }

  /// Sees each line of the stage's input, before that can be overwritten.
  void note_input(const Cell& /*line*/, Rows /*input*/, Span /*span*/, const Runs& /*solid*/) {}

  /// May choose the modes of the equation's coefficients in the cells from i on, in place of the `unscaled` ones.
  /// Returns the cells in which it did. Scaling leaves those modes alone.
  [[nodiscard]] Mask set_coefficients(const Cell& /*line*/, Index /*i*/, Rows /*unscaled*/, Rows /*modes*/) const {
    return Mask{};
  }
};

template <class Eq>
struct Hooks : DefaultHooks<Eq> {
  using DefaultHooks<Eq>::DefaultHooks;
};

}  // namespace mdflux::dg
