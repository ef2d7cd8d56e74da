#pragma once

#include "forcing/point_source.hpp"
#include "mdflux/dg/basis.hpp"

namespace mdflux {

/// A rank's cells at a time, as places and states at which to evaluate a source.
struct Snapshot {
  static constexpr Index longest_piece = 128;

  /// DG's means are taken to lie at a cell's first node. For WENO the two choices are the same.
  enum class Values { means, at_nodes };
  using Work = std::function<void(Rows states, Index count, const Events& events)>;

  const Model& model;
  const GhostPlaces& places;
  const dg::Basis& basis;
  Block field;
  double time;

  /// Does the work on each piece of each line, once for each node if need be.
  void for_each_piece(Values values, const Work& work) const;
};

}  // namespace mdflux
