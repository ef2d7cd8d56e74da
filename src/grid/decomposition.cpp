#include "grid/decomposition.hpp"

namespace mdflux {
namespace {

/// The work of the largest rank. Every line pays for the cells that it recomputes beyond its ends, and for a pack
/// that is partly empty, so cutting x costs the most. Of y and z, the axis along which a stage streams is the
/// cheaper one to cut.
double work_of(int dimensions, const Cell& cells, const Cell& cut, Index width) {
  double work = 1.0;
  for (int axis = 0; axis < dimensions; ++axis) {
    const Index thickness = (cells[axis] + cut[axis] - 1) / cut[axis];
    const double recomputed = static_cast<double>(width) * (axis == 0 ? 4.0 : axis + 1 < dimensions ? 1.1 : 1.0);
    work *= static_cast<double>(thickness) + recomputed * (cut[axis] > 1 ? 1.5 : 1.0);
  }
  return work;
}

}  // namespace

std::optional<Cell> best_decomposition(int dimensions, const Cell& cells, int ranks, const Cell& fixed,
                                       Index width) {
  const auto fits = [&](int axis, Index parts) {
    return axis >= dimensions ? parts == 1
                              : cells[axis] / parts >= width && (fixed[axis] == 0 || fixed[axis] == parts);
  };
  std::optional<Cell> best;
  for (Index x = 1; x <= ranks; ++x) {
    for (Index y = 1; ranks % x == 0 && y <= ranks / x; ++y) {
      const Cell cut{x, y, ranks / x / y};
      if (ranks / x % y != 0 || !fits(0, x) || !fits(1, y) || !fits(2, cut[2])) continue;
      if (!best || work_of(dimensions, cells, cut, width) < work_of(dimensions, cells, *best, width)) best = cut;
    }
  }
  return best;
}

}  // namespace mdflux
