#include "mdflux/stage/tile_solids.hpp"

namespace mdflux {
namespace {

void copy_column(Rows from, Index rows, Index column, double factor, Rows to) {
  for (Index row = 0; row < rows; ++row) to[row][column] = factor * from[row][column];
}

}  // namespace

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
  if (all() == nullptr) return cells[side];
  const auto faces = on_surface(axis, line, span);
  if (std::ranges::count(faces, side, &Solids::SurfaceFace::solid_side) == 0) return cells[side];
  const Index rows = all()->rules().rows;
  copy(cells[side], modes.modes * all()->rules().rows, span, scratch);
  for (const auto& [column, solid_side, surface] : faces) {
    const Index i = column - sweep_.on_rank(line)[0];
    for (int mode = 0; solid_side == side && mode < modes.modes; ++mode) {
      const double sign = mode / modes.step % modes.order % 2 == 0 ? 1.0 : -1.0;
      copy_column(cells[1 - side].from_row(mode * rows), rows, i, sign, scratch.from_row(mode * rows));
      all()->reflect(all()->surface(surface), scratch.from_row(mode * rows), i);
    }
  }
  return scratch;
}

/// The flux of an oblique image is no image of the flux. Its time derivatives are then a blend of what they would
/// be if the surface lay along the face, and across it.
void TileSolids::mirror_traces(int axis, const Cell& line, Span span, const Traces& traces) const {
  const Index rows = all()->rules().rows;
  for (const auto& [column, side, number] : on_surface(axis, line, span)) {
    const Surface& surface = all()->surface(number);
    const Index i = column - sweep_.on_rank(line)[0];
    for (Index first = 0; first < traces.nodes * rows; first += rows) {
      const Rows state = traces.states[side].from_row(first);
      const Rows flux = traces.fluxes[side].from_row(first);
      const Rows own_flux = traces.fluxes[1 - side].from_row(first);
      if (traces.states[side].data != nullptr) {
        copy_column(traces.states[1 - side].from_row(first), rows, i, 1.0, state);
        all()->reflect(surface, state, i);
      }
      copy_column(own_flux, rows, i, -1.0, flux);
      all()->reflect({axis}, flux, i);
      if (!surface.normal) continue;
      Point q{};
      for (Index v = 0; traces.coefficient == 0 && v < rows; ++v) q[v] = state[v][i];
      const Point of_image = traces.coefficient == 0 ? all()->rules().flux(q, axis) : Point{};
      const double across = (*surface.normal)[axis] * (*surface.normal)[axis];
      for (Index v = 0; v < rows; ++v)
        flux[v][i] = traces.coefficient == 0 ? of_image[v] : std::lerp(own_flux[v][i], flux[v][i], across);
    }
  }
}

void TileSolids::keep_out(const FaceLine& faces) const {
  for (const auto& [column, side, surface] : on_surface(faces.axis, faces.line, faces.span)) {
    if (all()->surface(surface).normal) continue;
    for (const int v : all()->rules().kept_out[faces.axis]) faces.of(v)[column - sweep_.on_rank(faces.line)[0]] = 0.0;
  }
}

void TileSolids::tally(const FaceLine& faces) const {
  const StageTask& task = sweep_.task();
  if (all() == nullptr || task.tally == nullptr) return;
  for (const auto& [column, side, surface] : on_surface(faces.axis, faces.line, faces.span)) {
    const Index i = column - sweep_.on_rank(faces.line)[0];
    const Cell fluid = moved(moved(faces.line, 0, i), faces.axis, -side);
    if (sweep_.counted(fluid).has(fluid[0]))
      task.tally->add_from_solid(faces, i, (1 - 2 * side) * task.lambda[faces.axis]);
  }
}

}  // namespace mdflux
