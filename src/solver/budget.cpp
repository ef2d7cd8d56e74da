#include "solver/budget.hpp"

#include "grid/domain.hpp"

namespace mdflux {
namespace {

/// Follows the result back through the bases of the stages.
std::vector<double> shares_in_result(const Plan& plan) {
  std::vector<double> of_arrays(plan.arrays);
  std::vector<double> of_stages(plan.stages.size());
  of_arrays[plan.result()] = 1.0;
  for (auto k = plan.stages.size(); k-- > 0;) {
    of_stages[k] = std::exchange(of_arrays[plan.stages[k].output], 0.0);
    for (const auto& [weight, array] : plan.stages[k].base) of_arrays[array] += weight * of_stages[k];
  }
  return of_stages;
}

}  // namespace

std::vector<std::string> Budget::route_names(int dimensions) {
  std::vector<std::string> names{"source", "solid"};
  names.insert(names.end(), side_names.begin(), side_names.begin() + Index{2} * dimensions);
  return names;
}

Point Budget::entered() const {
  Point total{};
  for (int v = 0; v < variables_; ++v) {
    ExactSum sum;
    for (std::size_t k = v; k < sums_.size(); k += variables_) sum += sums_[k];
    total[v] = sum.value();
  }
  return total;
}

StepTally::StepTally(const Scheme& scheme, int variables)
    : variables_(variables),
      stages_give_rates_(scheme.uses_petsc_integrator()),
      stage_weights_(stages_give_rates_ ? scheme.tableau.a[0].back() : shares_in_result(scheme.plan)),
      step_(scheme.dimensions, variables) {}

void StepTally::begin_step(double dt) {
  dt_ = dt;
  for (ExactSum& sum : step_.sums()) sum.clear();
}

Tally* StepTally::for_stage(int number) {
  weight_ = stage_weights_.at(number) * (stages_give_rates_ ? dt_ : 1.0);
  return weight_ == 0.0 ? nullptr : this;
}

void StepTally::add_to(Budget& budget) const {
  for (std::size_t k = 0; k < step_.sums().size(); ++k) budget.sums()[k] += step_.sums()[k];
}

void StepTally::add_fluxes(int side, const FaceLine& faces, double factor) {
  for (int v = 0; v < variables_; ++v) add(Budget::side(faces.axis, side), v, faces.of(v), faces.span, factor);
}

void StepTally::add_from_solid(const FaceLine& faces, Index column, double factor) {
  for (int v = 0; v < variables_; ++v) add(Budget::solid, v, faces.of(v), {column, column + 1}, factor);
}

void StepTally::credit_solid(int variable, double change) {
  add(Budget::solid, variable, &change, {0, 1}, 1.0);
  add(Budget::source, variable, &change, {0, 1}, -1.0);
}

void StepTally::add_sources(Rows changes, Span variables, Span span) {
  for (auto v = static_cast<int>(variables.begin); v < variables.end; ++v)
    add(Budget::source, v, changes[v], span, 1.0);
}

void StepTally::add(int route, int variable, const double* values, Span span, double factor) {
  // A term that is not finite makes the trial fail, and its tally is then dropped.
  if (span.begin < span.end)
    std::ignore = step_.at(route, variable).add({values + span.begin, values + span.end}, weight_ * factor);
}

}  // namespace mdflux
