#include "setup/solid.hpp"

#include "grid/ghost_places.hpp"
#include "support/error.hpp"
#include "support/world.hpp"

namespace mdflux {
namespace {

/// Whether the level dips below zero within a cell's width of a centre, along an axis.
bool dips_below_zero(const Solid& solid, const Place& centre, int axis, double width,
                     const std::array<double, 3>& levels) {
  const auto [before, own, after] = levels;
  const double rise = std::max(before, after) - own;
  if (own > std::min(before, after) || own > rise) return false;
  const auto at = [&](double cells) {
    Place place = centre;
    place[axis] += cells * width;
    return solid.level(place);
  };
  double low = -1.0;
  double high = 1.0;
  for (int round = 0; round < 24; ++round) {
    const double third = (high - low) / 3.0;
    at(low + third) < at(high - third) ? high -= third : low += third;
  }
  return at(0.5 * (low + high)) < -1e-6 * rise;
}

/// A line of centres may well graze a solid that the grid resolves. Its cells then lie on just one side of the
/// line.
bool grazes_solid(const Grid& grid, const Cell& cell, int axis) {
  constexpr Index reach = 3;
  const Box around = Box{cell, cell + Cell{1, 1, 1}}.grown(grid.dimensions, reach);
  for (int other = 0; other < grid.dimensions; ++other) {
    const bool below = grid.solid->has_solid(around.with(other, around.begin[other], cell[other]));
    const bool above = grid.solid->has_solid(around.with(other, cell[other] + 1, around.end[other]));
    if (other != axis && below != above) return true;
  }
  return false;
}

/// The first cell beside a part of the solid that lies between centres, and so holds nothing back.
std::optional<Cell> first_missed_part(const Grid& grid, const Solid& solid) {
  const Box owned = grid.owned();
  const Box box = owned.grown(grid.dimensions, 1).within({Cell{} - grid.first(), grid.cells() - grid.first()});
  std::vector<double> levels;
  world::together([&] {
    levels.reserve(box.count());
    box.for_each_cell([&](const Cell& cell) { levels.push_back(solid.level(grid.place(cell))); });
  });
  return grid.first_cell([&](const Cell& cell) {
    for (int axis = 0; !grid.is_solid(cell) && axis < grid.dimensions; ++axis) {
      if (cell[axis] == box.begin[axis] || cell[axis] == box.end[axis] - 1) continue;
      const auto level = [&](Index step) { return levels[number_in(box, moved(cell, axis, step))]; };
      if (dips_below_zero(solid, grid.place(cell), axis, grid.axes[axis].dx(), {level(-1), level(0), level(1)}) &&
          !grazes_solid(grid, cell, axis))
        return true;
    }
    return false;
  });
}

/// Its end is zero if there are no solid cells.
Box hull_of_solid(const Grid& grid) {
  std::array<double, std::size_t{2} * max_dimensions> most{};  // Of each cell's distance from each side.
  grid.owned().for_each_cell([&](const Cell& cell) {
    for (std::size_t axis = 0; axis < max_dimensions && grid.is_solid(cell); ++axis) {
      const Index number = grid.axes[axis].first + cell[axis];
      most[2 * axis] = std::max(most[2 * axis], static_cast<double>(grid.axes[axis].cells - number));
      most[2 * axis + 1] = std::max(most[2 * axis + 1], static_cast<double>(number + 1));
    }
  });
  world::take_max(most);
  Box hull;
  for (std::size_t axis = 0; axis < max_dimensions; ++axis) {
    hull.begin[axis] = grid.axes[axis].cells - static_cast<Index>(most[2 * axis]);
    hull.end[axis] = static_cast<Index>(most[2 * axis + 1]);
  }
  return hull;
}

}  // namespace

bool Solid::fills(const Place& centre, const PerAxis& cell_size) const {
  bool is_inside = level(centre) < 0.0;
  for (int way = 0; is_inside && way < 2 * max_dimensions && cell_size[way / 2] > 0.0; ++way) {
    Place beside = centre;
    beside[way / 2] += (way % 2 == 0 ? -1e-6 : 1e-6) * cell_size[way / 2];
    is_inside = level(beside) < 0.0;
  }
  return is_inside;
}

Grid with_solid_cells(Grid grid, const Solid& solid, Index margin) {
  world::together([&] {
    const GhostPlaces places(grid, margin);
    grid.solid = std::make_shared<SolidCells>(grid.owned().grown(grid.dimensions, margin), [&](const Cell& cell) {
      return solid.fills(places.nearest_centre(places.image_of(cell).centre), grid.cell_size());
    });
  });
  const std::string cells = describe_counts(grid.cells(), grid.dimensions) + " cells";
  if (!grid.first_cell([&](const Cell& cell) { return !grid.is_solid(cell); })) {
    refuse("all ", cells, " are solid, so nothing can flow; ",
           solid.has_formula ? "-solid must be negative inside the solid, and positive in the flow"
                             : "there are no data in this -domain");
  }
  const auto is_of_formula = [&](const Cell& cell) {
    return grid.is_solid(cell) && (!solid.outline || solid.outline(grid.place(cell)) > 0.0);
  };
  if (solid.has_formula && !grid.first_cell(is_of_formula)) {
    refuse("-solid is not negative at the centre of any of the ", cells, ", so the grid misses the solid; it lies ",
           "outside the domain, or is thinner than a cell");
  }
  if (const std::optional<Cell> cell = solid.has_formula ? first_missed_part(grid, solid) : std::nullopt) {
    world::warn(concat("part of -solid near ", describe_place(grid.place(*cell), grid.dimensions),
                       " lies between the centres of the ", cells,
                       ", so the flow passes through it; make it thicker, or use more cells"));
  }
  grid.solid_hull = hull_of_solid(grid);
  if (grid.solid_hull.end[0] == 0) grid.solid = nullptr;
  return grid;
}

}  // namespace mdflux
