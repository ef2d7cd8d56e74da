#include "mdflux/stage/solids.hpp"

namespace mdflux {

Solids::Solids(std::shared_ptr<const SolidCells> cells, SolidRules rules, const Box& faces, Reach reach,
               const FindSurface& find)
    : cells_(std::move(cells)),
      rules_(std::move(rules)),
      vicinity_(*cells_, rules_.dimensions, reach.across),
      wider_vicinity_(*cells_, rules_.dimensions, 2 * reach.across - 1) {
  const int dimensions = rules_.dimensions;
  for (int axis = 0; axis < dimensions; ++axis) surfaces_.push_back({axis});
  const Box around = faces.grown(dimensions, reach.across);
  for (int axis = 0; axis < dimensions; ++axis) {
    const auto add_surfaces = [&](const Cell& line, std::vector<SurfaceFace>& all) {
      for (Cell face = moved(line, 0, around.begin[0]); face[0] < around.end[0]; ++face[0]) {
        const Cell before = moved(face, axis, -1);
        const bool enters_solid = cells_->is_solid(face);
        if (enters_solid == cells_->is_solid(before)) continue;
        if (find) surfaces_.push_back(enters_solid ? find(before, axis, 1) : find(face, axis, -1));
        all.push_back({face[0], enters_solid ? 1 : 0, find ? static_cast<int>(surfaces_.size()) - 1 : axis});
      }
    };
    faces_[axis].on_surface = {around, add_surfaces};
  }
  for (int axis = 0; axis < dimensions; ++axis) {
    OfAxis& sorted = faces_[axis];
    const auto is_near = [&](const Cell& face) {
      const Box reached = Box{face, face + Cell{1, 1, 1}}
                              .grown(dimensions, reach.beside)
                              .with(axis, face[axis] - reach.across, face[axis] + reach.across);
      return vicinity_.within(face, {0, 1}).has(0) && cells_->has_solid(reached);
    };
    const auto is_closed = [&](const Cell& face) {
      return cells_->is_solid(face) && cells_->is_solid(moved(face, axis, -1));
    };
    sorted.clear = find_runs(faces, std::not_fn(is_near));
    sorted.open = find_runs(faces, std::not_fn(is_closed));
    sorted.closed = find_runs(faces, is_closed);
    const auto add_near = [&](const Cell& line, std::vector<NearFace>& all) {
      const Span span = vicinity_.within(line, {faces.begin[0], faces.end[0]});
      for (Cell face = moved(line, 0, span.begin); face[0] < span.end; ++face[0]) {
        if (!is_closed(face) && is_near(face)) add_mirrorings(axis, face, reach, all.emplace_back());
      }
    };
    sorted.near = {faces, add_near};
  }
}

int Solids::surface_at(int axis, const Cell& face) const {
  return std::ranges::lower_bound(faces_[axis].on_surface[face], face[0], {}, &SurfaceFace::column)->surface;
}

void Solids::add_mirrorings(int axis, const Cell& face, Reach reach, NearFace& near) {
  const int dimensions = rules_.dimensions;
  const auto cell_of = [&](int slot) { return slots::cell_of(slot, face, axis, dimensions); };
  const auto is_solid = [&](int slot) { return cells_->is_solid(cell_of(slot)); };
  const auto mirror = [&](int to, int from, int surface) {
    mirrorings_.push_back({surface, static_cast<std::uint8_t>(to), static_cast<std::uint8_t>(from)});
  };
  const std::size_t first = mirrorings_.size();
  const Span reached{slots::after - reach.across, slots::after + reach.across};
  const int fluid = is_solid(slots::before) ? slots::after : slots::before;
  int begin = fluid;
  int end = fluid + 1;
  while (reached.has(begin - 1) && !is_solid(begin - 1)) --begin;
  while (reached.has(end) && !is_solid(end)) ++end;
  for (int depth = 0; depth < reach.across; ++depth) {
    for (const auto& [last, outward] : {std::pair(begin, -1), std::pair(end - 1, 1)}) {
      const int slot = last + outward * (depth + 1);
      if (!reached.has(slot)) continue;
      const int surface = surface_at(axis, cell_of(outward < 0 ? begin : end));
      // Some flow enters through an oblique surface's faces, and would feed on a mirror image of its own slope.
      mirror(slot, surfaces_[surface].normal ? last : last - outward * depth, surface);
    }
  }
  for (int turn = 1; reach.beside > 0 && turn < dimensions; ++turn) {
    for (const int side : {0, 1}) {
      for (const int middle : {fluid, slots::before + slots::after - fluid}) {
        const int slot = slots::beside(middle, turn, side);
        if (is_solid(middle)) {
          mirror(slot, slots::beside(fluid, turn, side), surface_at(axis, face));
        } else if (is_solid(slot)) {
          mirror(slot, middle, surface_at((axis + turn) % dimensions, cell_of(side == 0 ? middle : slot)));
        }
      }
    }
  }
  near = {face[0], static_cast<std::uint32_t>(first), static_cast<std::uint8_t>(mirrorings_.size() - first),
          static_cast<std::uint8_t>(begin), static_cast<std::uint8_t>(end)};
}

}  // namespace mdflux
