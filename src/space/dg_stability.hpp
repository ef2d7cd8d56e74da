#pragma once

#include <vector>

#include "math/complex_matrix.hpp"
#include "math/symbol.hpp"
#include "mdflux/dg/settings.hpp"
#include "mdflux/math/state.hpp"
#include "time/tableau.hpp"

namespace mdflux::dg {

/// −Δx ∂_x inside a cell.
ComplexMatrix local_slope(int order);

/// −Δx ∂_x in the weak form, where a face takes the share `upwind` of its flux from the left.
ComplexMatrix weak_slope(int order, double upwind, double theta);

/// The flux itself is always upwinded. These are the shares of its time derivatives that the Riemann solver may
/// take from upwind, for the fastest wave.
std::vector<double> upwind_shares(const Settings& settings);

/// One symbol for each of those shares.
std::vector<Symbol> symbols(const Settings& settings);

/// The sum of the axes' CFL numbers, up to `most`, at which linear advection becomes unstable if each axis has this
/// share of it. Growth by less than 1e-4 to 2e-3 a step, the more the larger the basis, is not seen.
double limit_in_direction(const Settings& settings, const Tableau& tableau, const PerAxis& shares, double most);

/// The least of those limits over the directions of flow, given the limit along an axis.
double limit_over_directions(const Settings& settings, const Tableau& tableau, int dimensions, double along_axis);

}  // namespace mdflux::dg
