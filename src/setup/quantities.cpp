#include "setup/quantities.hpp"

namespace mdflux {

Quantities::Quantities(const Problem& problem)
    : model_(problem.model), names_(model_->description().conserved_names) {
  for (const Coefficient& coefficient : model_->description().coefficients) names_.emplace_back(coefficient.name);
  for (int v = 0; v < model_->variables(); ++v) {
    const std::string& name = model_->description().primitive_names[v];
    const int index = index_of(name).value_or(names_.size());
    probed_.push_back({name, index});
    if (index < model_->variables()) continue;
    names_.push_back(name);
    primitives_.push_back(v);
  }
  Formula::Scope scope = problem.scope;
  scope.variables = names_;
  for (const Derived& one : model_->description().derived) {
    derived_.push_back({.name = one.name, .formula = Formula({{one.formula, one.name}}, scope)});
    probed_.push_back(derived_.back());
  }
}

std::optional<int> Quantities::index_of(const std::string& name) const {
  const auto found = std::ranges::find(names_, name);
  return found == names_.end() ? std::nullopt : std::optional(static_cast<int>(found - names_.begin()));
}

Quantities::Values Quantities::at(const Point& q) const {
  Values values;
  std::ranges::copy(q, values.begin());
  int next = model_->description().size();
  // A vacuum has no velocity, which is given as zero.
  const Point primitive = q == Point{} ? q : model_->to_primitive(q);
  for (const int v : primitives_) values[next++] = primitive[v];
  return values;
}

}  // namespace mdflux
