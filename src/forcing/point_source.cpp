#include "forcing/point_source.hpp"

#include "forcing/feedback.hpp"

namespace mdflux {

PointSource::PointSource(const Problem& problem, const GhostPlaces& places, Index nodes)
    : model_(*problem.model),
      has_own_source_(model_.description().has_source),
      may_have_threshold_(has_own_source_ || (problem.source && !problem.source->is_algebraic_in_variables())),
      with_feedback_(variables_with_feedback(problem)),
      result_(model_.variables()),
      at_rule_(Index{max_derivatives + 1} * model_.description().size() + max_dimensions) {
  if (!problem.source) return;
  formula_.emplace(problem, *problem.source, model_.variables(), places.grid().cell_size());
  if (!depends_on_place()) return;
  const Grid& grid = places.grid();
  const Index ghosts = std::ranges::max(places.inside().size() - grid.owned().size());
  narrow_.emplace(*problem.source, grid, static_cast<int>(std::lround(std::pow(nodes, 1.0 / grid.dimensions))),
                  ghosts);
}

bool PointSource::may_stiffen_suddenly() const {
  return may_have_threshold_ || (!with_feedback_.empty() && formula_->formula().uses("t"));
}

Rows PointSource::evaluate(SeriesRows q, const Events& events, Index count, bool is_line) {
  const Rows result = result_.with_room_for(count);
  if (formula_) {
    formula_->evaluate(q, events, count, is_line ? Spread::line : Spread::grid, result);
    if (has_narrow_cells(events.time)) average_narrow_cells(q, events, count, is_line, result);
  } else {
    for (int v = 0; v < model_.variables(); ++v) std::fill_n(result[v], count, 0.0);
  }
  model_.add_source(q, events, count, result);
  return result;
}

void PointSource::write_line(SeriesRows q, const Events& events, Index count, double scale, Rows result) {
  if (!has_own_source_ && !has_narrow_cells(events.time))
    return formula_->evaluate(q, events, count, Spread::line, result, scale);
  const Rows values = evaluate(q, events, count, true);
  for (int v = 0; v < model_.variables(); ++v)
    store_span(result[v], {0, count}, [&](Index i) { return scale * Pack::load(values[v] + i); });
}

/// Replaces the source in each narrow cell by its mean, taking the point's state to hold throughout the cell.
void PointSource::average_narrow_cells(SeriesRows q, const Events& events, Index count, bool is_line, Rows result) {
  const Index size = model_.description().size();
  narrow_->for_each_rule(events, count, is_line, [&](Index i, std::span<const WeightedPlace> rule) {
    const Index points = std::ssize(rule);
    const Rows places = at_rule_.with_room_for(points);
    const Rows values = places.from_row(max_dimensions);
    std::array<Rows, max_derivatives> states{};
    for (Index k = 0; k < std::ssize(q); ++k) {
      states[k] = values.from_row((k + 1) * size);
      for (Index v = 0; depends_on_state() && v < size; ++v) std::fill_n(states[k][v], points, q[k][v][i]);
    }
    for (Index p = 0; p < points; ++p) {
      for (int axis = 0; axis < max_dimensions; ++axis) places[axis][p] = rule[p].place[axis];
    }
    formula_->evaluate({states.data(), q.size()}, {places, events.time, events.time_rate}, points, Spread::anywhere,
                       values);
    for (int v = 0; v < model_.variables(); ++v) {
      // Summing departures from one value keeps every bit of a source that is uniform here.
      double mean = 0.0;
      for (Index p = 0; p < points; ++p) mean += rule[p].weight * (values[v][p] - values[v][0]);
      if (std::isfinite(mean)) result[v][i] = values[v][0] + mean;  // A formula need hold only at the nodes.
    }
  });
}

}  // namespace mdflux
