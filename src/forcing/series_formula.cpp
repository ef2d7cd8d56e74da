#include "forcing/series_formula.hpp"

#include "formula/grid_formula.hpp"
#include "setup/quantities.hpp"

namespace mdflux {

SeriesFormula::SeriesFormula(const Problem& problem, const Formula& formula, int components,
                             const PerAxis& cell_size)
    : model_(*problem.model),
      dimensions_(model_.description().dimensions),
      size_(model_.description().size()),
      formula_(formula),
      cell_size_(cell_size),
      primitive_(Index{max_derivatives} * size_),
      results_(components) {
  const Quantities quantities(problem);
  primitives_ = quantities.primitives();
  variables_.resize(quantities.names().size());
  for (int k = 0; k < std::ssize(variables_); ++k) {
    const bool is_used = formula.uses(quantities.names()[k]);
    depends_on_state_ |= is_used;
    uses_primitives_ |= is_used && k >= size_;
  }
  for (const char* axis : axis_names) depends_on_place_ |= formula.uses(axis);
  for (const auto& [name, table] : problem.scope.tables) uses_tables_ |= formula.uses(name);
  if (depends_on_place_ && dimensions_ > 1) on_grid_ = std::make_shared<GridFormula>(formula, cell_size);
}

void SeriesFormula::evaluate(SeriesRows q, const Events& events, Index count, Spread spread, Rows result,
                             double scale) {
  const Index terms = std::ssize(q);
  std::array<Rows, max_derivatives> primitive{};
  if (uses_primitives_) {
    for (Index k = 0; k < terms; ++k) primitive[k] = primitive_.with_room_for(count).from_row(k * size_);
    const SeriesRows wanted(primitive.data(), q.size());
    if (!model_.to_primitive(q, count, wanted)) convert_by_differences(q, count, wanted);
  }
  for (Index k = 0; k < terms; ++k) {
    for (Index v = 0; v < size_; ++v) variables_[v][k] = q[k][v];
    for (Index p = 0; uses_primitives_ && p < std::ssize(primitives_); ++p)
      variables_[size_ + p][k] = primitive[k][primitives_[p]];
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
                     .variables = variables_,
                     .scale = scale};
  for (int axis = 0; axis < dimensions_; ++axis) {
    line.uniform_place[axis] = *events.places[axis];
    if (axis == 0 || spread != Spread::line) line.place[axis] = events.places[axis];
  }
  if (on_grid_ && spread != Spread::anywhere) return on_grid_->evaluate(line, results_);
  formula_.evaluate(line, results_);
}

/// For an equation that converts only single states. A state changes by O(Δt) as τ goes to one, so five values
/// of τ give the primitive variables' series to fifth order in Δt.
void SeriesFormula::convert_by_differences(SeriesRows q, Index count, SeriesRows primitive) const {
  constexpr double h = 1.0 / 16;
  for (Index i = 0; i < count; ++i) {
    const auto at = [&](double tau) {
      Point state{};
      for (Index k = std::ssize(q) - 1; k >= 0; --k) {
        for (int v = 0; v < size_; ++v) state[v] = state[v] * tau + q[k][v][i];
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
      for (int v = 0; v < size_; ++v) primitive[k][v][i] = series[k][v];
    }
  }
}

}  // namespace mdflux
