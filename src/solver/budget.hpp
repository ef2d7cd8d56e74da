#pragma once

#include "math/exact_sum.hpp"
#include "mdflux/stage/sides.hpp"
#include "solver/scheme.hpp"

namespace mdflux {

/// How much of each conserved variable has entered by each route, over a cell's volume. The sums are exact, so they
/// do not depend on how the ranks share them.
class Budget {
 public:
  /// The routes are the source, solids, and then the lower and the upper side of each axis.
  static constexpr int source = 0;
  static constexpr int solid = 1;
  static constexpr int side(int axis, int upper) { return 2 + 2 * axis + upper; }
  static std::vector<std::string> route_names(int dimensions);

  Budget() = default;
  Budget(int dimensions, int variables) : variables_(variables), sums_(Index{side(dimensions, 0)} * variables) {}

  [[nodiscard]] ExactSum& at(int route, int variable) { return sums_[route * variables_ + variable]; }
  [[nodiscard]] double entered(int route, int variable) const {
    return sums_[route * variables_ + variable].value();
  }

  /// By all routes.
  [[nodiscard]] Point entered() const;

  /// Route by route.
  [[nodiscard]] std::span<ExactSum> sums() { return sums_; }
  [[nodiscard]] std::span<const ExactSum> sums() const { return sums_; }

 private:
  int variables_ = 0;
  std::vector<ExactSum> sums_;
};

/// Gathers this rank's share of the budget of a trial step.
class StepTally final : public Tally {
 public:
  StepTally(const Scheme& scheme, int variables);

  void begin_step(double dt);

  /// For the task of a stage. Null if that stage's change is no part of the step's.
  [[nodiscard]] Tally* for_stage(int number);

  void add_to(Budget& budget) const;

  void add_fluxes(int side, const FaceLine& faces, double factor) override;
  void add_from_solid(const FaceLine& faces, Index column, double factor) override;
  void credit_solid(int variable, double change) override;
  void add_sources(Rows changes, Span variables, Span span) override;

 private:
  void add(int route, int variable, const double* values, Span span, double factor);

  int variables_;
  bool stages_give_rates_;             // PETSc's integrators ask for time derivatives, and ours for changes.
  std::vector<double> stage_weights_;  // How much of what each stage adds is in the step's result.
  double dt_ = 0.0;
  double weight_ = 0.0;
  Budget step_;
};

}  // namespace mdflux
