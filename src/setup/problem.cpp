#include "setup/problem.hpp"

#include "support/error.hpp"
#include "support/text.hpp"

namespace mdflux {

bool Problem::has_prescribed_side() const {
  for (int axis = 0; axis < max_dimensions; ++axis) {
    if (is_prescribed(axis, 0) || is_prescribed(axis, 1)) return true;
  }
  return false;
}

std::vector<Formula> Problem::formulas_at_start() const {
  std::vector<Formula> formulas;
  if (coefficient_formula) formulas.push_back(*coefficient_formula);
  if (initial_formula) formulas.push_back(*initial_formula);
  return formulas;
}

Problem with_nan_in_gaps(Problem problem) {
  problem.initial = [strict = problem.initial, solid = problem.solid](const Place& place) {
    Point unknown;
    unknown.fill(std::numeric_limits<double>::quiet_NaN());
    try {
      return solid && solid->level(place) < 0.0 ? unknown : strict(place);
    } catch (const Error&) {
      return unknown;
    }
  };
  return problem;
}

std::function<Point(const Place&, double)> with_coefficients(const Problem& problem, const Formula& formula,
                                                             const PerAxis& cell_size) {
  return [=, coefficients = problem.coefficients, variables = problem.model->variables()](const Place& place,
                                                                                          double time) {
    const Point known = coefficients ? coefficients(place) : Point{};
    Point values = known;
    formula.evaluate({place, cell_size, time, std::span(known).subspan(variables)}, values);
    return values;
  };
}

std::string describe_state(const Model& model, const Point& q) {
  const Point primitive = model.to_primitive(q);
  std::vector<std::string> parts = model.description().primitive_names;
  for (int v = 0; v < model.variables(); ++v) parts[v] += concat(" = ", primitive[v]);
  return joined(parts);
}

Point reflected(const Model& model, Point q, int axis) {
  for (int v = 0; v < model.variables(); ++v) q[v] *= model.description().wall_signs[axis][v];
  return q;
}

}  // namespace mdflux
