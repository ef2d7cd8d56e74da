// Between functions of place and DG's modes.
#pragma once

#include <span>

#include "setup/cell_quadrature.hpp"

namespace mdflux {

/// The L² projection of a cell's samples onto each of its modes.
std::vector<Point> project(const std::vector<Sample>& samples, const Layout& layout);

/// The value of each mode's polynomial at ξ.
std::vector<double> polynomials_at(const Layout& layout, const PerAxis& xi);

/// The expansion of the cell in column 0 of `modes`, at ξ.
Point evaluate(Rows modes, const Layout& layout, const PerAxis& xi);

}  // namespace mdflux
