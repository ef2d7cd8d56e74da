#pragma once

#include "mdflux/math/pack.hpp"

namespace mdflux {

enum class Boundary { periodic, outflow, wall, fixed };

struct Domain {
  double lower = 0.0;
  double upper = 1.0;
  Boundary left = Boundary::periodic;
  Boundary right = Boundary::periodic;

  [[nodiscard]] double length() const { return upper - lower; }
  [[nodiscard]] bool periodic() const { return left == Boundary::periodic; }

  /// The place `cell` cells from the left end, if there are `cells`. On [−a, a] it is exactly symmetric.
  [[nodiscard]] double place(double cell, Index cells) const {
    const long double from_left = cell;
    return static_cast<double>(((cells - from_left) * lower + from_left * upper) / cells);
  }
};

/// Equal cells on a domain, and the stretch of them that one rank owns.
struct Grid {
  Domain domain;
  Index cells = 0;
  Index first = 0;
  Index owned = 0;

  /// Shares the cells out as a DMDA does: evenly, with the remainder on the first ranks.
  Grid(const Domain& whole, Index count, int rank, int ranks)
      : domain(whole),
        cells(count),
        first(rank * (count / ranks) + (rank < count % ranks ? rank : count % ranks)),
        owned(count / ranks + (rank < count % ranks ? 1 : 0)) {}

  [[nodiscard]] double dx() const { return domain.length() / static_cast<double>(cells); }

  /// The place of ξ ∈ [−1, 1] in owned cell i.
  [[nodiscard]] double x(Index i, double xi = 0.0) const {
    return domain.place(static_cast<double>(first + i) + 0.5, cells) + 0.5 * dx() * xi;
  }

  /// Whether the owned cells end at a physical boundary, with no neighbour to exchange with.
  [[nodiscard]] bool at_left_end() const { return first == 0 && !domain.periodic(); }
  [[nodiscard]] bool at_right_end() const { return first + owned == cells && !domain.periodic(); }
};

}  // namespace mdflux
