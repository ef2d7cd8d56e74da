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
  /// For a solution that was recognised from samples, checks that it also fits the initial state at x.
  std::function<bool(double x, const Point& initial)> fits{};
};

/// Solves a Riemann problem at each jump. That holds until two fans meet, or one meets a side that reflects it.
std::optional<PlanarSolution> solve_riemann_problems(const std::shared_ptr<const Model>& model,
                                                     const Interval& domain, PiecewiseConstant steps);

/// Recognises a profile that moves unchanged, constant states between jumps, or a smooth periodic wave of a scalar
/// law until it breaks.
std::optional<PlanarSolution> recognise_planar_solution(const Problem& problem);

}  // namespace mdflux
