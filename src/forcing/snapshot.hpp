#pragma once

#include "forcing/point_source.hpp"
#include "mdflux/dg/basis.hpp"

namespace mdflux {

/// Evaluates the source in all of a rank's cells at one time, between steps. A cell is nearly empty if its first
/// variable is below `near_empty`.
struct Snapshot {
  static constexpr Index longest_piece = 128;

  /// DG's means are taken to lie at a cell's first node. For WENO the two choices are the same.
  enum class Values { means, at_nodes };
  using Work = std::function<void(Rows states, Index count, const Events& events)>;

  PointSource& source;
  const Model& model;
  const GhostPlaces& places;
  const dg::Basis& basis;
  Block field;
  double time;

  /// Does the work on each piece of each line, once for each node if need be.
  void for_each_piece(Values values, const Work& work) const;

  /// Refuses a source that is not finite.
  void check_source() const;

  /// The largest finite magnitude of any variable's source.
  [[nodiscard]] double largest_value() const;

  /// Whether the source is other than zero in a cell.
  [[nodiscard]] bool acts_in(const Cell& cell) const;

  /// Estimates the spectral radius of the source's Jacobian, the fastest rate at which a disturbance grows, decays
  /// or turns. It uses the traces of the third and fourth powers, which no choice of units affects. `sizes` has the
  /// rough size of each variable. A cell that a sink drains counts as holding at least `near_empty`.
  [[nodiscard]] double fastest_rate(const Point& sizes, double near_empty) const;

  /// Halves a step until no cell leaps over a threshold, leaving out nearly empty cells. A cell may cross a jump of
  /// the source by 0.2 % of the variable's entry in `sizes`.
  [[nodiscard]] double step_short_of_thresholds(double dt, const Point& sizes, double near_empty) const;

  /// A variable chatters where a step takes it across a jump of the source, beyond which the source pushes it back.
  /// This returns the largest such change of each variable in a step of `dt`.
  [[nodiscard]] Point chatter(double dt) const;
};

}  // namespace mdflux
