// Between functions of x and the numbers that a scheme stores.
#pragma once

#include "grid/field.hpp"
#include "problem/cell_quadrature.hpp"

namespace mdflux {

/// The L² projection of a cell's samples onto one mode.
Point project(const std::vector<CellQuadrature::Sample>& samples, int mode);

/// A cell's expansion at ξ.
Point evaluate(Rows field, const Layout& layout, Index cell, double xi);

/// Fills the owned cells with point values for WENO, or with the projection for DG, and returns the data's scales
/// over all ranks. Refuses data that are not physical, naming the place.
Scales set_initial_data(const Problem& problem, const Grid& grid, const Layout& layout, Rows field);

}  // namespace mdflux
