// Integrates patterns over a box, however narrow their features are.
#pragma once

#include "forcing/pattern.hpp"

namespace mdflux {

struct WeightedPlace {
  Place place;
  double weight;
};

struct QuadratureRule {
  std::vector<WeightedPlace> points;  ///< The weights are positive, and sum to one.
  bool is_singular = false;           ///< Whether a pattern has no bound in the box.
  bool is_unsure = false;             ///< Whether its sums had not settled when it ran out of points.
};

/// Halves the pieces of a box in which a pattern is rough, and takes Gauss's rule in each piece. `cell_size` tells
/// a small feature, which needs many pieces, from the edge of a broad one. A table's Error passes through.
QuadratureRule quadrature_for(std::span<const Pattern> patterns, const Region& box, const PerAxis& cell_size);

/// A pattern's value, or zero where it has none: a formula may use it on only one side of a choice.
double finite_value(const Pattern& pattern, const Place& place, double time);

/// Keeps a few of the points, with new weights that give the same sums of the place, of each pattern, and of their
/// products. Carathéodory's theorem says that there are such weights.
void compress_rule(std::vector<WeightedPlace>& points, std::span<const Pattern> patterns, double time);

}  // namespace mdflux
