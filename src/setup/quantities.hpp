// What can be asked of the solution by name.
#pragma once

#include <span>

#include "formula/formula.hpp"
#include "setup/problem.hpp"

namespace mdflux {

/// Something to be written under a name: one of the Quantities, or else a formula in them, the place and the time.
struct Measure {
  std::string name;
  int quantity = 0;
  std::optional<Formula> formula{};

  /// Whether its value in a cell depends on other cells.
  [[nodiscard]] bool needs_grid() const { return formula && !formula->from_grid().empty(); }

  /// Evaluates the measure from the quantities at one point. The formula may not use the size of a cell.
  [[nodiscard]] double of(std::span<const double> quantities, const Place& place, double time) const {
    return formula ? (*formula)({.place = place, .time = time, .variables = quantities}) : quantities[quantity];
  }
};

/// The numbers that a state at a place has: the conserved variables, any coefficients, and then the other primitive
/// variables. Formulas of the state, probes, integrals and the output all take their names and values from here.
class Quantities {
 public:
  static constexpr int most = 2 * max_variables;
  using Values = std::array<double, most>;

  explicit Quantities(const Problem& problem);

  [[nodiscard]] const Model& model() const { return *model_; }
  [[nodiscard]] const std::vector<std::string>& names() const { return names_; }
  [[nodiscard]] std::optional<int> index_of(const std::string& name) const;

  /// The quantities that the equation derives by formulas of its own.
  [[nodiscard]] const std::vector<Measure>& derived() const { return derived_; }

  /// What a probe records: the primitive variables, and then those formulas.
  [[nodiscard]] const std::vector<Measure>& probed() const { return probed_; }

  /// The indices of the primitive variables that are not also conserved, and so come last in `names`.
  [[nodiscard]] const std::vector<int>& primitives() const { return primitives_; }

  [[nodiscard]] Values at(const Point& q) const;

 private:
  std::shared_ptr<const Model> model_;
  std::vector<std::string> names_;
  std::vector<Measure> derived_;
  std::vector<Measure> probed_;
  std::vector<int> primitives_;
};

}  // namespace mdflux
