// Options whose values are formulas, and the names that -let_NAME gives them.
#pragma once

#include "mdflux/models/model.hpp"
#include "options/options.hpp"
#include "setup/problem.hpp"
#include "setup/quantities.hpp"

namespace mdflux {

/// The names that the formulas of a problem know. It checks every let that is given, but one counts as read only
/// once a formula uses it.
Formula::Scope read_scope(const Options& options, const Model& model, const Tables& tables);

/// One component for each of these options, which is 0 if the option is not given. The lets and tables that they
/// use take their role, so a restart may not change one that the initial data use.
Formula read_formula(Options& options, const std::vector<Option>& components, const Formula::Scope& scope);

enum class Sign { any, not_negative, positive };

/// An option's formula in the place and the coefficients. The function refuses a value that is not finite, or that
/// has the wrong sign.
std::function<double(const Place&)> read_map(Options& options, const Option& option, const PerAxis& cell_size,
                                             const Problem& problem, Sign sign = Sign::any);

/// An equation's primitive variables, followed by its conserved ones. A name may be in both lists.
std::vector<std::string> variable_names(const Description& equation);

/// A vector may have more components than the domain has axes. Only their names tell them from other variables.
bool is_out_of_plane(const Description& equation, int variable);

/// The latest layer that gives a member of a _VAR family for the equation's own variables, or for its passengers.
Layer layer_of_state(const Options& options, const Option& family, const Description& equation);
Layer layer_of_passengers(const Options& options, const Option& family, const Description& equation);

/// A state given by a _VAR family, in either its primitive or its conserved variables.
class StateFormula {
 public:
  enum class Variables { primitive, conserved, passengers };  ///< The last asks for those alone.

  /// It is in the `usual` variables if those given belong to both sets, as a scalar law's does.
  StateFormula(Options& options, const Option& family, const Problem& problem, const PerAxis& cell_size,
               Variables usual);

  /// The conserved variables, and any coefficients.
  Point operator()(const Place& place, double time) const;

  /// A state with the passengers that are given in place of its own.
  [[nodiscard]] Point over(const Point& q, const Place& place) const;

  [[nodiscard]] const Formula& formula() const { return formula_; }
  [[nodiscard]] Variables variables() const { return variables_; }
  [[nodiscard]] const std::vector<bool>& given() const { return given_; }
  /// A vector's components along y and z may be left out, as may optional variables. They are then zero.
  void require_all() const;

  /// Such as "-initial_h, -initial_u".
  [[nodiscard]] std::string source() const;

 private:
  [[nodiscard]] Point with_passengers(Point q, const Point& values) const;

  std::shared_ptr<const Model> model_;
  Variables variables_;
  std::vector<Option> members_;
  Formula formula_;
  std::function<Point(const Place&, double)> values_;
  std::vector<bool> given_, is_primitive_;
};

/// The quantities and lets that an option lists by name. There are none if it is not given, or is "none".
std::vector<Measure> read_measures(Options& options, const Option& list, const Problem& problem);

/// The names of the options that define these measures' formulas.
std::vector<std::string> options_behind(const std::vector<Measure>& measures, const Problem& problem);

}  // namespace mdflux
