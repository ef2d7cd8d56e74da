#include "boundary/given_side.hpp"

#include "support/error.hpp"

namespace mdflux {

GivenSide::GivenSide(const SideContext& context, bool is_inlet)
    : OpenSide(context, !context.given().is_whole(), is_inlet), given_(context.given()) {}

void GivenSide::fill(const Block& field, const Box& layer, Index width) {
  const Box ghosts = context_.ghosts_of(layer, width);
  const bool sets_wave = context_.balance.sets_entering_wave(given_, context_.axis);
  fill_from(field, context_.edge(), sets_wave ? Waves::given : Waves::copied, field, layer, width);
  if (context_.problem.coefficients && given_.entries[0] == GivenState::Entry::open)
    continue_coefficients(field, ghosts);
  try {
    if (!forcing_.complaint()) ghosts.for_each_cell([&](const Cell& cell) { fill_ghost(field.at(cell), cell); });
  } catch (const Error&) {
    forcing_.complain();
  }
}

void GivenSide::fill_ghost(Rows ghost, const Cell& cell) {
  const Span one{0, 1};
  const bool has_modes = basis_.nodes() > 1;
  const Rows values = has_modes ? scratch_.with_room_for(1) : ghost;
  if (has_modes) basis_.to_nodes(ghost, one, values);
  const TimeSamples* samples = samples_of(cell);
  at_nodes_.clear();
  for (Index row = 0; row < rows_; row += size_) {
    const Point inside = point_at(values.from_row(row), context_.layout, 0);
    const Point q = given_.with_open_passengers(state_of(samples + row, inside, cell), inside);
    if (inside[0] == 0.0 && q[0] > 0.0 && context_.faces_owned_cell(cell)) warn_of_open_passengers();
    for (Index v = 0; v < size_; ++v) *values[row + v] = q[v];
    if (has_modes && is_whole_) at_nodes_.emplace_back(basis_.node_weights()[row / size_], q);
  }
  if (!has_modes) return;
  // A ghost that is empty in places is made flat in the same way as such a cell of the initial data.
  if (const std::optional<Point> mean = is_whole_ ? model_.fallback_mean(at_nodes_) : std::nullopt) {
    for (Index row = 0; row < rows_; ++row) *ghost[row] = row < size_ ? (*mean)[row] : 0.0;
    return;
  }
  basis_.to_modes(values, one, values);
  copy(values, context_.layout.rows(), one, ghost);
  flatten_if_invalid(model_, basis_, ghost, values);
}

/// An empty cell has no passengers to copy.
void GivenSide::warn_of_open_passengers() {
  const Description& equation = model_.description();
  for (int v = equation.own_variables(); v < model_.variables(); ++v) {
    if (given_.entries[v] != GivenState::Entry::open) continue;
    forcing_.defer_warning(forcing_.stage_time(), [&] {
      const std::string& name = equation.primitive_names[v];
      return concat("the ", context_.name(), " side fills empty cells, so what enters there has no ", name,
                    "; give -boundary_", context_.name(), "_", name, " to choose");
    });
  }
}

/// Extends the coefficients into the ghosts, with the slope that the equation's `slope_beyond` gives.
void GivenSide::continue_coefficients(const Block& field, const Box& ghosts) const {
  const Layout& layout = context_.layout;
  const Index outward = context_.outward();
  const Index slope_row = size_ * layout.mode_stride(context_.axis);
  ghosts.for_each_cell([&](const Cell& cell) {
    const Index distance = outward * (cell[context_.axis] - context_.edge());
    const auto inward = [&](Index cells) {
      return point_at(field.at(moved(cell, context_.axis, -outward * cells)), layout, 0);
    };
    if (context_.places.grid().is_solid(moved(cell, context_.axis, -outward * (distance + 1)))) return;
    const Point slope = model_.slope_beyond(inward(distance) - inward(distance + 1));
    for (int v = model_.variables(); v < size_; ++v) {
      *field.at(cell)[v] += static_cast<double>(distance) * slope[v];
      if (layout.order > 1)
        *field.at(cell)[slope_row + v] += static_cast<double>(outward) * slope[v] / std::sqrt(12.0);
    }
  });
}

const TimeSamples* GivenSide::samples_of(const Cell& cell) {
  const Index number = number_in(ghosts_, cell);
  TimeSamples* samples = &samples_[number * rows_];
  if (sampled_step_[number] == step()) return samples;

  const GhostPlaces::Image image = context_.places.image_of(cell);
  for (int node = 0; node < basis_.nodes(); ++node) {
    const Place place = image.at(basis_.node_places()[node]);
    char& is_outside_table = is_outside_table_[number * basis_.nodes() + node];
    try {
      // The answer at t = 0 is kept, since throwing is slow. A restart finds the same one.
      if (sampled_step_[number] == 0) given_.values(place, 0.0);
    } catch (const OutsideTable&) {
      is_outside_table = 1;
    }
    try {
      sample(is_outside_table != 0 ? context_.places.clamped(place) : place, image, samples + node * size_);
    } catch (const OutsideTable&) {
      sample(context_.places.clamped(place), image, samples + node * size_);
    }
  }
  sampled_step_[number] = step();
  return samples;
}

void GivenSide::sample(const Place& place, const GhostPlaces::Image& image, TimeSamples* samples) const {
  Point values{};
  Point kept{};
  for (int k = 0; k < samples_in_a_step; ++k) {
    const double time = forcing_.time_of_sample(k);
    const Point before =
        k == 0 || given_.depends_on_time ? std::exchange(values, given_.values(place, time)) : values;
    if (k == 0 || values != before) {
      const std::optional<Point> q = is_whole_ ? given_.state_with(model_, values, {}) : values;
      if (is_whole_ && !is_valid(q)) refuse_state(q, place, time);
      kept = reflected_as(image, *q);
    }
    for (Index v = 0; v < size_; ++v) samples[v][k] = kept[v];
  }
}

Point GivenSide::reflected_as(const GhostPlaces::Image& image, Point values) const {
  for (int axis = 0; axis < max_dimensions; ++axis) {
    if (image.half[axis] < 0.0) values = reflected(model_, values, axis);
  }
  return values;
}

std::optional<Point> GivenSide::state_with(const GivenState& given, const Point& values, const Point& inside,
                                           const Cell& cell) const {
  const std::optional<Point> q =
      context_.balance.given_state(model_, context_.column(cell), far_field(cell), given, values, inside);
  return is_valid(q) ? q : std::nullopt;
}

/// A first variable of zero is a valid empty cell in some equations and invalid in others. Only `defect` knows.
bool GivenSide::is_valid(const std::optional<Point>& q) const {
  return q && model_.admits(*q) && ((*q)[0] != 0.0 || model_.defect(*q).empty());
}

void GivenSide::refuse_state(const std::optional<Point>& q, const Place& place, double time) const {
  const Description& equation = model_.description();
  refuse("the boundary data (", given_.source, ") are not valid at ", describe_place(place, equation.dimensions),
         ", t = ", time, ": ",
         q ? concat(model_.defect(*q), " (", describe_state(model_, *q), ")")
           : concat("no flow can carry them where ", equation.primitive_names[0], " is zero; give that too"));
}

Point GivenSide::state_of(const TimeSamples* samples, const Point& inside, const Cell& cell) const {
  const StageTime& stage = forcing_.stage();
  Point values{};
  if (given_.depends_on_time) {
    for (Index v = 0; v < size_; ++v) values[v] = stage.value(samples[v]);
    const std::optional<Point> q = is_whole_ ? values : state_with(given_, values, inside, cell);
    if (q && model_.admits(*q)) return *q;
  }
  for (Index v = 0; v < size_; ++v)
    values[v] = given_.depends_on_time ? stage.interpolated(samples[v]) : samples[v][0];
  if (is_whole_) return values;
  if (!model_.admits(inside)) return inside;  // The stage has failed, and says so itself.
  if (const std::optional<Point> q = state_with(given_, values, inside, cell)) return *q;
  // The cell that this ghost copies may be stale and unread. If it is not, its owner reports the fault.
  if (!context_.faces_owned_cell(cell)) return inside;
  const GhostPlaces& places = context_.places;
  refuse_state(given_.state_with(model_, values, inside),
               {places.centres(0)[cell[0]], places.centres(1)[cell[1]], places.centres(2)[cell[2]]},
               forcing_.stage_time());
}

}  // namespace mdflux
