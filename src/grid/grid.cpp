#include "grid/grid.hpp"

#include <petscdmda.h>

#include "support/petsc.hpp"
#include "support/world.hpp"

namespace mdflux {

using petsc::check;

// The DMDA's index maps take tens of bytes for each cell, so it is gone again before the solution is allocated.
Grid::Grid(const Domain& domain, const Mesh& mesh) : dimensions(domain.dimensions) {
  const auto count = [](const Cell& counts, int axis) { return static_cast<PetscInt>(counts[axis]); };
  petsc::Handle<DM, DMDestroy> dm;
  check(DMDACreate(PETSC_COMM_WORLD, dm.out()));
  check(DMSetDimension(dm, dimensions));
  check(DMDASetSizes(dm, count(mesh.cells, 0), count(mesh.cells, 1), count(mesh.cells, 2)));
  check(DMDASetNumProcs(dm, count(mesh.ranks, 0), count(mesh.ranks, 1), count(mesh.ranks, 2)));
  check(DMDASetDof(dm, 1));
  check(DMDASetStencilWidth(dm, 0));
  check(DMSetUp(dm));

  std::array<PetscInt, max_dimensions> corner{};
  std::array<const PetscInt*, max_dimensions> shares{};
  check(DMDAGetCorners(dm, corner.data(), &corner[1], &corner[2], nullptr, nullptr, nullptr));
  check(DMDAGetOwnershipRanges(dm, shares.data(), &shares[1], &shares[2]));
  for (int a = 0; a < dimensions; ++a) {
    GridAxis& axis = axes[a];
    axis.interval = domain.axes[a];
    axis.cells = mesh.cells[a];
    axis.shares.assign(shares[a], shares[a] + mesh.ranks[a]);
    while (axis.first < corner[a]) axis.first += axis.shares[axis.position++];
    axis.owned = axis.shares[axis.position];
  }
}

std::optional<Cell> Grid::first_cell(const std::function<bool(const Cell&)>& passes) const {
  Index own = cell_count();
  world::together([&] {
    owned().for_each_cell([&](const Cell& cell) {
      if (own == cell_count() && passes(cell)) own = number_in({{}, cells()}, first() + cell);
    });
  });
  const auto number = static_cast<Index>(-world::max(-static_cast<double>(own)));
  if (number == cell_count()) return std::nullopt;
  const Index line = number / axes[0].cells;
  return Cell{number % axes[0].cells, line % axes[1].cells, line / axes[1].cells} - first();
}

}  // namespace mdflux
