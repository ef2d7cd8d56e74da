#include "forcing/point_source.hpp"

#include "setup/quantities.hpp"

namespace mdflux {

PointSource::PointSource(const Problem& problem, const GhostPlaces& places, Index nodes)
    : model_(*problem.model),
      formula_(problem.source),
      cell_size_(places.grid().cell_size()),
      depends_on_state_(model_.description().has_source),
      depends_on_place_(model_.description().has_source),
      may_have_threshold_(model_.description().has_source || (formula_ && !formula_->is_algebraic_in_variables())),
      result_(model_.variables()),
      primitive_(Index{max_derivatives} * model_.description().size()),
      spread_(Index{max_derivatives + 1} * model_.description().size() + max_dimensions),
      results_(model_.variables()) {
  if (!formula_) return;
  const Quantities quantities(problem);
  primitives_ = quantities.primitives();
  variables_.resize(quantities.names().size());
  for (int k = 0; k < std::ssize(variables_); ++k) {
    const bool is_used = formula_->uses(quantities.names()[k]);
    depends_on_state_ |= is_used;
    uses_primitives_ |= is_used && k >= model_.description().size();
  }
  for (const char* axis : axis_names) depends_on_place_ |= formula_->uses(axis);
  for (const auto& [name, table] : problem.scope.tables) uses_tables_ |= formula_->uses(name);
  if (!depends_on_place_) return;
  const Grid& grid = places.grid();
  const Index ghosts = std::ranges::max(places.inside().size() - grid.owned().size());
  narrow_.emplace(*formula_, grid, static_cast<int>(std::lround(std::pow(nodes, 1.0 / grid.dimensions))), ghosts);
}

bool PointSource::may_stiffen_suddenly() const {
  return may_have_threshold_ || (depends_on_state_ && formula_->uses("t"));
}

Rows PointSource::evaluate(SeriesRows q, const Events& events, Index count, bool is_line) {
  const Rows result = result_.with_room_for(count);
  if (formula_) {
    evaluate_formula(q, events, count, is_line, result);
    average_narrow_cells(q, events, count, is_line, result);
  } else {
    for (int v = 0; v < model_.variables(); ++v) std::fill_n(result[v], count, 0.0);
  }
  model_.add_source(q, events, count, result);
  return result;
}

void PointSource::evaluate_formula(SeriesRows q, const Events& events, Index count, bool is_line, Rows result) {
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
  formula_->evaluate(line, results_);
}

/// Replaces the source in each narrow cell by its mean, taking the point's state to hold throughout the cell.
void PointSource::average_narrow_cells(SeriesRows q, const Events& events, Index count, bool is_line, Rows result) {
  if (!narrow_) return;
  const Index size = model_.description().size();
  narrow_->for_each_rule(events, count, is_line, [&](Index i, std::span<const WeightedPlace> rule) {
    const Index points = std::ssize(rule);
    const Rows places = spread_.with_room_for(points);
    const Rows values = places.from_row(max_dimensions);
    std::array<Rows, max_derivatives> states{};
    for (Index k = 0; k < std::ssize(q); ++k) {
      states[k] = values.from_row((k + 1) * size);
      for (Index v = 0; depends_on_state_ && v < size; ++v) std::fill_n(states[k][v], points, q[k][v][i]);
    }
    for (Index p = 0; p < points; ++p) {
      for (int axis = 0; axis < max_dimensions; ++axis) places[axis][p] = rule[p].place[axis];
    }
    evaluate_formula({states.data(), q.size()}, {places, events.time, events.time_rate}, points, false, values);
    for (int v = 0; v < model_.variables(); ++v) {
      // Summing departures from one value keeps every bit of a source that is uniform here.
      double mean = 0.0;
      for (Index p = 0; p < points; ++p) mean += rule[p].weight * (values[v][p] - values[v][0]);
      if (std::isfinite(mean)) result[v][i] = values[v][0] + mean;  // A formula need hold only at the nodes.
    }
  });
}

/// For an equation that converts only single states. A state changes by O(Δt) as τ goes to one, so five values
/// of τ give the primitive variables' series to fifth order in Δt.
void PointSource::convert_by_differences(SeriesRows q, Index count, SeriesRows primitive) const {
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
