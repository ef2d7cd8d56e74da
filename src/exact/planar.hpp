// Exact solutions of data that depend on x alone.
#pragma once

#include "setup/problem.hpp"

namespace mdflux {

/// Initial data that are constant between jumps: states[k] lies left of places[k].
struct PiecewiseConstant {
  std::vector<double> places;
  std::vector<Point> states;
};

/// A solution that depends on x alone.
struct PlanarSolution {
  std::function<Point(double x, double t)> at;
  double valid_until = std::numeric_limits<double>::infinity();
  /// If it was recognised from samples: whether the initial state at x is of the kind that they showed.
  std::function<bool(double x, const Point& initial)> fits{};
};

/// One Riemann solution at each jump. It holds until two of them meet, or one meets a boundary that answers.
std::optional<PlanarSolution> solve_riemann_problems(const std::shared_ptr<const Model>& model,
                                                     const Interval& domain, PiecewiseConstant steps);

/// Recognises a profile that moves unchanged, constant states between jumps, or a smooth periodic wave of a scalar
/// law until it breaks.
std::optional<PlanarSolution> recognise_planar_solution(const Problem& problem);

}  // namespace mdflux
