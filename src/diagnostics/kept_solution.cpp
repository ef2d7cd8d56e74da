#include "diagnostics/kept_solution.hpp"

#include <petscsf.h>

#include "support/petsc.hpp"
#include "support/world.hpp"

namespace mdflux {
namespace {

using petsc::check;

/// Along one axis: which rank owns a cell, and which of that rank's cells it is.
struct Owner {
  Index position;
  Index offset;
};

std::vector<Owner> owners_along(const GridAxis& axis, Index begin, Index end) {
  std::vector<Owner> owners;
  for (Owner next{0, begin}; std::ssize(owners) < end - begin; ++next.offset) {
    while (next.offset >= axis.shares[next.position]) next.offset -= axis.shares[next.position++];
    owners.push_back(next);
  }
  return owners;
}

/// For each cell of a box, its rank and its column in that rank's patch.
std::vector<PetscSFNode> sources_of(const Grid& grid, const Box& cells) {
  std::array<std::vector<Owner>, max_dimensions> owners;
  for (int a = 0; a < max_dimensions; ++a) owners[a] = owners_along(grid.axes[a], cells.begin[a], cells.end[a]);
  std::vector<PetscSFNode> sources;
  sources.reserve(cells.count());
  cells.for_each_cell([&](const Cell& cell) {
    Cell position{};
    Cell offset{};
    Cell size{};
    for (int a = 0; a < max_dimensions; ++a) {
      const Owner& owner = owners[a][cell[a] - cells.begin[a]];
      position[a] = owner.position;
      offset[a] = owner.offset;
      size[a] = grid.axes[a].shares[owner.position];
    }
    sources.push_back({grid.rank_at(position), static_cast<PetscInt>(number_in({{}, size}, offset))});
  });
  return sources;
}

}  // namespace

Patch::Patch(const Box& cells, int rows) : cells_(cells) {
  world::together([&] { values_.resize(cells.count() * rows); });
}

KeptSolution KeptSolution::of(const Grid& grid, const Layout& layout, const Block& solution) {
  Patch owned({grid.first(), grid.first() + grid.owned().size()}, layout.rows());
  grid.owned().for_each_line([&](const Cell& line) {
    for (int row = 0; row < layout.rows(); ++row)
      std::copy_n(solution.at(line)[row], grid.axes[0].owned, owned.at(grid.first() + line)[row]);
  });
  return {grid, layout, std::move(owned)};
}

Patch KeptSolution::fetch(const Box& wanted) {
  Patch patch(wanted, layout.rows());
  std::vector<PetscSFNode> sources;
  world::together([&] { sources = sources_of(grid, wanted); });

  petsc::Handle<PetscSF, PetscSFDestroy> sf;
  check(PetscSFCreate(PETSC_COMM_WORLD, sf.out()));
  check(PetscSFSetGraph(sf, static_cast<PetscInt>(grid.owned().count()), static_cast<PetscInt>(wanted.count()),
                        nullptr, PETSC_USE_POINTER, sources.data(), PETSC_USE_POINTER));
  const Rows from = owned.at(grid.first());
  const Rows to = patch.at(wanted.begin);
  for (int row = 0; row < layout.rows(); ++row) {
    check(PetscSFBcastBegin(sf, MPI_DOUBLE, from[row], to[row], MPI_REPLACE));
    check(PetscSFBcastEnd(sf, MPI_DOUBLE, from[row], to[row], MPI_REPLACE));
  }
  return patch;
}

}  // namespace mdflux
