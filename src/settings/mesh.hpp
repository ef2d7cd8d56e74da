// The cells of the domain, and how they are cut among the ranks.
#pragma once

#include "grid/grid.hpp"
#include "options/options.hpp"
#include "solver/scheme.hpp"

namespace mdflux {

inline const Option convergence_option{"convergence", "LIST", "",
                                       "run these numbers of cells along x, and print the order of accuracy",
                                       Role::passing};

/// -da_grid_x, _y or _z.
Option cells_along(int axis);

std::vector<Option> mesh_options();

/// The mesh of each run. There is one, except in a convergence study. Refuses one that is too large for PETSc's
/// integers, too fine for its coordinates, or that cannot be cut so that each rank is as thick as its halo.
std::vector<Mesh> read_meshes(Options& options, const Domain& domain, const Scheme& scheme, int variables);

/// Such as "64 x 32 cells (-da_grid_x, -da_grid_y)", to start a message.
std::string describe_mesh(const Cell& cells, int dimensions, bool in_study);

}  // namespace mdflux
