// Separation of variables: parts of a formula as sums of products X(x) Y(y) Z(z) T(t).
#pragma once

#include <array>
#include <vector>

#include "formula/graph.hpp"
#include "formula/program.hpp"

namespace mdflux::formula {

/// The coordinates are x, y, z and t, in that order.
inline constexpr int coordinate_count = 4, time_coordinate = 3;

/// A weight times a factor for each coordinate, which is a node that varies with no other.
struct Product {
  double weight;
  std::array<int, coordinate_count> factors;
};

struct SeparablePart {
  int node;
  std::vector<Product> sum;
};

/// Finds the largest parts that are cheaper as such sums, and adds their factors to `graph`, which must start with
/// the program's nodes. No part uses a variable or a table. There are two kinds:
///
/// - A costly function of one coordinate is one product, and keeps its bits.
/// - A sum of three or more terms, such as Fourier modes, is expanded by the addition theorems. That rounds
///   differently, by about as much as its phases do. Shorter sums are left as they are written, since they may be
///   symmetric in x and y to the last bit. So is a sum whose rounding errors the formula could magnify.
std::vector<SeparablePart> separable_parts(const Program& program, Graph& graph);

}  // namespace mdflux::formula
