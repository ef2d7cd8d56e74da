#pragma once

#include "formula/formula.hpp"
#include "grid/field.hpp"
#include "grid/grid.hpp"
#include "mdflux/models/model.hpp"
#include "setup/given_state.hpp"
#include "setup/no_slip_wall.hpp"
#include "setup/solid.hpp"

namespace mdflux {

struct ExactSolution {
  std::function<Point(const Place& place, double t)> at;
  std::vector<bool> known;  ///< Which conserved variables `at` gives.
  double valid_until = std::numeric_limits<double>::infinity();
  /// For a solution that was recognised from samples, checks that it also fits the data in this rank's cells.
  std::function<bool(const Grid&, const Layout&)> fits{};
  std::string source{};       ///< The options that gave it. Empty if it was worked out.
  bool is_tabulated = false;  ///< Whether its formulas, or the coefficients', call a table.
};

struct Problem {
  std::string name;
  std::shared_ptr<const Model> model;
  Domain domain;
  std::function<Point(const Place&)> initial;
  std::optional<Formula> initial_formula;
  std::string initial_source;  ///< The options that gave the initial data, for messages.
  std::optional<ExactSolution> exact;
  Formula::Scope scope;  ///< For formulas in place and time. Its variables are the equation's coefficients.
  std::function<Point(const Place&)> coefficients;  ///< In their places in a state that is otherwise zero.
  std::optional<Formula> coefficient_formula;
  std::optional<Formula> source;         ///< In the Quantities.
  std::optional<Formula> diffusivities;  ///< Likewise. There are none if all are zero.
  std::array<std::array<std::optional<GivenState>, 2>, max_dimensions> given;
  std::array<std::array<std::optional<NoSlipWall>, 2>, max_dimensions> no_slip;
  std::optional<Solid> solid;
  std::function<double(const Place&)> stiff_factor;  ///< If set, it multiplies the equation's stiff source.
  std::vector<Formula> forcing_formulas;  ///< Those of the source and the sides, and diffusivities that use t.
  /// Whether a restart has changed it. Then its source and diffusivities need not suit t = 0 or the initial data.
  bool is_changed = false;

  [[nodiscard]] bool has_source() const { return source || model->description().has_source; }
  [[nodiscard]] bool diffuses() const {
    return diffusivities || !model->description().passengers_diffuse_by.empty();
  }
  [[nodiscard]] bool has_given_side() const {
    return std::ranges::any_of(given, [](const auto& sides) { return sides[0] || sides[1]; });
  }
  /// Whether formulas set the ghosts of a side: it is given, or a wall that moves or is held at a temperature.
  [[nodiscard]] bool is_prescribed(int axis, int side) const {
    return given[axis][side] || (no_slip[axis][side] && no_slip[axis][side]->formula);
  }
  [[nodiscard]] bool has_prescribed_side() const;
  [[nodiscard]] bool is_driven() const {
    return has_source() || has_prescribed_side() || (diffusivities && diffusivities->uses("t"));
  }

  /// The formulas that each call of `initial` evaluates.
  [[nodiscard]] std::vector<Formula> formulas_at_start() const;

  /// The exact solution if it holds up to time t.
  [[nodiscard]] const ExactSolution* exact_until(double t) const {
    return exact && t <= exact->valid_until ? &*exact : nullptr;
  }
};

/// A formula in the problem's scope, as a function of place and time. Its components are followed by the
/// coefficients.
std::function<Point(const Place&, double)> with_coefficients(const Problem& problem, const Formula& formula,
                                                             const PerAxis& cell_size);

/// The same problem, but its initial data are NaN in a solid, and where a table has no value. It is for checks that
/// look between or beyond the places that the run needs.
Problem with_nan_in_gaps(Problem problem);

/// "rho = 1, u = 0, p = 1".
std::string describe_state(const Model& model, const Point& q);

/// The state's mirror image in a wall across an axis.
Point reflected(const Model& model, Point q, int axis);

}  // namespace mdflux
