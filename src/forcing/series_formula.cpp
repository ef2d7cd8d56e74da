#include "forcing/series_formula.hpp"

#include "setup/quantities.hpp"

namespace mdflux {

SeriesFormula::SeriesFormula(const Problem& problem, const Formula& formula, int components,
                             const PerAxis& cell_size)
    : model_(*problem.model),
      formula_(formula),
      cell_size_(cell_size),
      primitive_(Index{max_derivatives} * model_.description().size()),
      results_(components) {
  const Quantities quantities(problem);
  primitives_ = quantities.primitives();
  variables_.resize(quantities.names().size());
  for (int k = 0; k < std::ssize(variables_); ++k) {
    const bool is_used = formula.uses(quantities.names()[k]);
    depends_on_state_ |= is_used;
    uses_primitives_ |= is_used && k >= model_.description().size();
  }
  for (const char* axis : axis_names) depends_on_place_ |= formula.uses(axis);
  for (const auto& [name, table] : problem.scope.tables) uses_tables_ |= formula.uses(name);
}

void SeriesFormula::evaluate(SeriesRows q, const Events& events, Index count, bool is_line, Rows result) {
  const Index size = model_.description().size();
  const Index terms = std::ssize(q);
  std::array<Rows, max_derivatives> primitive{};
  if (uses_primitives_) {
    for (Index k = 0; k < terms; ++k) primitive[k] = primitive_.with_room_for(count).from_row(k * size);
    const SeriesRows wanted(primitive.data(), q.size());
    if (!model_.to_primitive(q, count, wanted)) convert_by_differences(q, count, wanted);
  }
  for (Index k = 0; k < terms; ++k) {
    for (Index v = 0; v < size; ++v) variables_[v][k] = q[k][v];
    for (Index p = 0; uses_primitives_ && p < std::ssize(primitives_); ++p)
      variables_[size + p][k] = primitive[k][primitives_[p]];
  }
  for (Index v = 0; v < std::ssize(results_); ++v) {
    results_[v] = {};
    results_[v][terms - 1] = result[v];
  }
  Formula::Line line{.count = count,
                     .terms = static_cast<int>(terms),
                     .cell_size = cell_size_,
                     .time = events.time,
                     .time_rate = events.time_rate,
                     .variables = variables_};
  for (int axis = 0; axis < model_.description().dimensions; ++axis) {
    line.uniform_place[axis] = *events.places[axis];
    if (axis == 0 || !is_line) line.place[axis] = events.places[axis];
  }
  formula_.evaluate(line, results_);
}

/// For an equation that converts only single states. A state changes by O(Δt) as τ goes to one, so five values
/// of τ give the primitive variables' series to fifth order in Δt.
void SeriesFormula::convert_by_differences(SeriesRows q, Index count, SeriesRows primitive) const {
  constexpr double h = 1.0 / 16;
  const int size = model_.description().size();
  for (Index i = 0; i < count; ++i) {
    const auto at = [&](double tau) {
      Point state{};
      for (Index k = std::ssize(q) - 1; k >= 0; --k) {
        for (int v = 0; v < size; ++v) state[v] = state[v] * tau + q[k][v][i];
      }
      return model_.to_primitive(state);
    };
    std::array<Point, max_derivatives> series{at(0.0)};
    if (q.size() > 1) {
      const std::array w{at(-2 * h) - series[0], at(-h) - series[0], at(h) - series[0], at(2 * h) - series[0]};
      series[1] = (1.0 / (12 * h)) * (8.0 * (w[2] - w[1]) - (w[3] - w[0]));
      series[2] = (1.0 / (24 * h * h)) * (16.0 * (w[2] + w[1]) - (w[3] + w[0]));
      series[3] = (1.0 / (12 * h * h * h)) * ((w[3] - w[0]) - 2.0 * (w[2] - w[1]));
    }
    for (std::size_t k = 0; k < q.size(); ++k) {
      for (int v = 0; v < size; ++v) primitive[k][v][i] = series[k][v];
    }
  }
}

}  // namespace mdflux
