#include "forcing/grid_diffusivities.hpp"

#include "support/error.hpp"

namespace mdflux {

GridDiffusivities::GridDiffusivities(const Problem& problem, const GhostPlaces& places,
                                     std::function<void()> complain)
    : model_(*problem.model),
      places_(places),
      complain_(std::move(complain)),
      count_(static_cast<int>(model_.description().diffusivities.size())),
      formula_(problem, *problem.diffusivities, count_, places.grid().cell_size()) {
  const Formula& formula = formula_.formula();
  if (formula_.depends_on_state() || formula_.depends_on_place() || formula_.uses_tables() || formula.uses("t"))
    return;
  Point values{};
  formula.evaluate({.cell_size = places.grid().cell_size()}, values);
  if (std::ranges::all_of(values, [](double one) { return std::isfinite(one) && one >= 0.0; })) constants_ = values;
}

void GridDiffusivities::evaluate(SeriesRows series, const Cell& corner, Span span, Rows result) {
  const Grid& grid = places_.grid();
  for (const Span run : grid.fluid(corner, span)) evaluate_run(series, corner, run, result);
  if (grid.solid) clear(result, count_, grid.solid->solid(corner, span));
}

void GridDiffusivities::evaluate_run(SeriesRows series, const Cell& corner, Span span, Rows result) {
  bool is_done = true;
  try {
    evaluate_in(series, corner, span, formula_.uses_tables() ? Beyond::use_nearest_place : Beyond::try_own_place,
                result.from_cell(span.begin));
  } catch (const Error&) {
    is_done = false;
  }
  const bool are_values = series.size() == 1;
  if (is_done && are_valid(are_values, span, result)) return;
  for (Index i = span.begin; i < span.end; ++i) {
    if (!is_done || !are_valid(are_values, {i, i + 1}, result)) evaluate_one(series, corner, i, result);
  }
}

/// Column 0 of the result is the first of the span.
void GridDiffusivities::evaluate_in(SeriesRows series, const Cell& corner, Span span, Beyond beyond, Rows result,
                                    bool as_written) {
  const Index count = span.end - span.begin;
  const Rows places = coordinates_.with_room_for(count);
  if (formula_.depends_on_place()) find_places(corner, span, beyond, places);
  std::array<Rows, max_derivatives> states;
  for (std::size_t k = 0; k < series.size(); ++k) states[k] = series[k].from_cell(span.begin);
  const bool is_line = !formula_.depends_on_place() || places_.inside().has_line(corner);
  formula_.evaluate({states.data(), series.size()}, {places, time_, dt_}, count,
                    as_written ? Spread::anywhere
                    : is_line  ? Spread::line
                               : Spread::grid,
                    result);
}

void GridDiffusivities::find_places(const Cell& corner, Span span, Beyond beyond, Rows places) const {
  const Box& inside = places_.inside();
  const bool has_line = inside.has_line(corner);
  for (Index i = span.begin; i < span.end; ++i) {
    const Cell cell = moved(corner, 0, i);
    Place place{places_.centres(0)[cell[0]], places_.centres(1)[cell[1]], places_.centres(2)[cell[2]]};
    if (!has_line || cell[0] < inside.begin[0] || cell[0] >= inside.end[0]) {
      place = places_.image_of(cell).centre;
      if (beyond == Beyond::use_nearest_place) place = places_.nearest_centre(place);
    }
    for (int axis = 0; axis < max_dimensions; ++axis) places[axis][i - span.begin] = place[axis];
  }
}

/// All coefficients must be finite, and the values themselves not negative.
bool GridDiffusivities::are_valid(bool are_values, Span span, Rows result) const {
  constexpr double most = std::numeric_limits<double>::max();
  const double least = are_values ? 0.0 : -most;
  for (int k = 0; k < count_; ++k) {
    for (Index i = span.begin; i < span.end; i += simd_width) {
      const Pack value = Pack::load(result[k] + i);
      if (!all(((least <= value) & (value <= most)) | !lanes_below(span.end - i))) return false;
    }
  }
  return true;
}

/// A cell without a valid value gets zero. If this rank owns it, the step fails, and else its owner sees to that.
/// A time derivative that is not finite, as that of a root of zero, is left out.
void GridDiffusivities::evaluate_one(SeriesRows series, const Cell& corner, Index i, Rows result) {
  const Cell cell = moved(corner, 0, i);
  const bool are_values = series.size() == 1;
  Point q{};
  for (int v = 0; v < model_.description().size(); ++v) q[v] = series[0][v][i];
  for (int k = 0; k < count_; ++k) result[k][i] = 0.0;
  if (!model_.admits(q)) return;  // Either nothing reads this ghost, or an earlier stage has failed.
  const Rows values = one_.with_room_for(1);
  try {
    evaluate_in(series, corner, {i, i + 1}, Beyond::use_nearest_place, values);
    if (are_values && !are_valid(true, {0, 1}, values)) {
      // A sum of modes that touches zero may round below it when it is expanded.
      evaluate_in(series, corner, {i, i + 1}, Beyond::use_nearest_place, values, true);
      if (!are_valid(true, {0, 1}, values)) refuse_value(q, cell, values);
    }
    for (int k = 0; k < count_; ++k) result[k][i] = std::isfinite(*values[k]) ? *values[k] : 0.0;
  } catch (const Error&) {
    if (places_.grid().owns(cell)) complain_();
  }
}

void GridDiffusivities::refuse_value(const Point& q, const Cell& cell, Rows values) const {
  const Description& equation = model_.description();
  int k = 0;
  while (std::isfinite(*values[k]) && *values[k] >= 0.0) ++k;
  const double value = *values[k];
  refuse("-", equation.option_of(equation.diffusivities[k]), " is ",
         std::isfinite(value) ? concat("negative, ", value, ",") : "not finite", " at ",
         describe_place(places_.grid().place(cell), equation.dimensions), ", t = ", time_, " (",
         describe_state(model_, q), ")");
}

}  // namespace mdflux
