#pragma once

#include "grid/grid.hpp"
#include "mdflux/models/model.hpp"

namespace mdflux {

/// The conserved variables as a function of x.
using Profile = std::function<Point(double x)>;

struct ExactSolution {
  std::function<Point(double x, double t)> at;
  std::vector<bool> known;  ///< Which conserved variables `at` gives.
  double valid_until = std::numeric_limits<double>::infinity();
  /// If it was recognised from samples: whether the initial state at x is of the kind that they showed.
  std::function<bool(double x, const Point& initial)> fits{};
  std::string source{};  ///< The options that gave it. Empty if it was worked out.

  [[nodiscard]] Profile at_time(double t) const {
    return [solution = at, t](double x) { return solution(x, t); };
  }
};

struct Problem {
  std::string name;
  std::shared_ptr<const Model> model;
  Domain domain;
  Profile initial;
  std::string initial_source;  ///< The options that gave the initial data, for messages.
  std::optional<ExactSolution> exact;

  /// The exact solution if it holds up to time t.
  [[nodiscard]] const ExactSolution* exact_until(double t) const {
    return exact && t <= exact->valid_until ? &*exact : nullptr;
  }
};

/// "rho = 1, u = 0, p = 1".
std::string describe_state(const Model& model, const Point& q);

}  // namespace mdflux
