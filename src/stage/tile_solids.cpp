#include "mdflux/stage/tile_solids.hpp"

namespace mdflux {

std::span<const Solids::SurfaceFace> TileSolids::on_surface(int axis, const Cell& line, Span span) const {
  const Cell corner = sweep_.on_rank(line);
  return faces_within(all()->faces(axis).on_surface[corner], corner[0], span);
}

void TileSolids::fill(const Cell& line, Span span, Rows output) const {
  for (const Span run : solid(line, span)) {
    for (int row = 0; row < all()->rules().rows; ++row) {
      const double value = sweep_.task().output_is_state ? all()->filler[row] : 0.0;
      std::fill(output[row] + run.begin, output[row] + run.end, value);
    }
  }
}

Rows TileSolids::mirrored(int axis, const Cell& line, Span span, const std::array<Rows, 2>& cells, int side,
                          Modes modes, Rows scratch) const {
  if (!are_near(line, span)) return cells[side];
  const auto faces = on_surface(axis, line, span);
  if (std::ranges::count(faces, side, &Solids::SurfaceFace::solid_side) == 0) return cells[side];
  const Index rows = all()->rules().rows;
  copy(cells[side], modes.modes * all()->rules().rows, span, scratch);
  for (const auto& [column, solid_side, surface] : faces) {
    const Index i = column - sweep_.on_rank(line)[0];
    for (int mode = 0; solid_side == side && mode < modes.modes; ++mode) {
      const double sign = mode / modes.step % modes.order % 2 == 0 ? 1.0 : -1.0;
      for (Index row = mode * rows; row < (mode + 1) * rows; ++row)
        scratch[row][i] = sign * cells[1 - side][row][i];
      all()->reflect(all()->surface(surface), scratch.from_row(mode * rows), i);
    }
  }
  return scratch;
}

/// Some flow passes an oblique surface's faces. What enters must not take its state from the polynomial that it is
/// entering, which would feed on itself. So there the image is that of the cell's mean, and stays through the
/// stage.
void TileSolids::mirror_traces(int axis, const Cell& line, Span span, const Traces& traces) const {
  const Index rows = all()->rules().rows;
  for (const auto& [column, side, number] : on_surface(axis, line, span)) {
    const Surface& surface = all()->surface(number);
    const Index i = column - sweep_.on_rank(line)[0];
    Point image{}, its_flux{};
    if (surface.normal && traces.coefficient == 0) {
      image = input_in(moved(moved(line, 0, i), axis, -side));
      all()->reflect(surface, {image.data(), 1}, 0);
      its_flux = all()->rules().flux(image, axis);
    }
    const auto mirror = [&, side = side](const std::array<Rows, 2>& both, double sign, const Point& if_oblique) {
      for (Index first = 0; both[side].data != nullptr && first < traces.nodes * rows; first += rows) {
        const Rows to = both[side].from_row(first);
        for (Index v = 0; v < rows; ++v)
          to[v][i] = surface.normal ? if_oblique[v] : sign * both[1 - side][first + v][i];
        if (!surface.normal) all()->reflect(surface, to, i);
      }
    };
    mirror(traces.states, 1.0, image);
    mirror(traces.fluxes, -1.0, its_flux);
  }
}

Point TileSolids::input_in(const Cell& cell) const {
  Point q{};
  for (int v = 0; v < all()->rules().rows; ++v) q[v] = *sweep_.at(sweep_.task().input, cell)[v];
  return q;
}

void TileSolids::keep_out(const FaceLine& faces) const {
  for (const auto& [column, side, surface] : on_surface(faces.axis, faces.line, faces.span)) {
    if (all()->surface(surface).normal) continue;
    for (const int v : all()->rules().kept_out[faces.axis])
      faces.of(v)[column - sweep_.on_rank(faces.line)[0]] = 0.0;
  }
}

void TileSolids::tally(const FaceLine& faces) const {
  const StageTask& task = sweep_.task();
  if (!are_near(faces.line, faces.span) || task.tally == nullptr) return;
  for (const auto& [column, side, surface] : on_surface(faces.axis, faces.line, faces.span)) {
    const Index i = column - sweep_.on_rank(faces.line)[0];
    const Cell fluid = moved(moved(faces.line, 0, i), faces.axis, -side);
    if (!sweep_.counted(fluid).has(fluid[0])) continue;
    const double factor = (1 - 2 * side) * task.lambda[faces.axis];
    task.tally->add_from_solid(faces, i, factor);
    if (const auto& pressure = all()->rules().pressure_in_product) {
      const double share = task.output_is_state ? task.step_share : task.flux.weights[0];
      task.tally->credit_solid(all()->rules().vectors[0] + faces.axis, factor * share * pressure(input_in(fluid)));
    }
  }
}

}  // namespace mdflux
