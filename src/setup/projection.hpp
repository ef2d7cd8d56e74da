// Between functions of place and DG's modes.
#pragma once

#include "setup/cell_quadrature.hpp"
#include "setup/problem.hpp"

namespace mdflux {

/// The L² projection of a cell's samples onto each of its modes.
std::vector<Point> project(const std::vector<Sample>& samples, const Layout& layout);

/// The value of each mode's polynomial at ξ.
std::vector<double> polynomials_at(const Layout& layout, const PerAxis& xi);

/// The expansion of the cell in column 0 of `modes`, at ξ.
Point evaluate(Rows modes, const Layout& layout, const PerAxis& xi);

/// Fills the owned cells with point values for WENO, or with the projection for DG, and returns the data's scales
/// over all ranks. Refuses data that are not physical, naming the place.
/// If there is an `unscaled` array, it gets DG's modes as they are before any rough cell is made flat.
Scales set_initial_data(const Problem& problem, const Grid& grid, const Layout& layout, const Block& field,
                        const Block& unscaled);

/// Gives the solid cells a valid state that depends on no data inside them, and returns it. It is that of the first
/// other cell, or else empty. All ranks must do this together.
Point fill_solid_cells(const Model& model, const Grid& grid, const Layout& layout, const Block& field,
                       const Block& unscaled);

}  // namespace mdflux
