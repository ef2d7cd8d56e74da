#pragma once

#include <vector>

#include "math/complex_matrix.hpp"
#include "math/symbol.hpp"
#include "mdflux/dg/settings.hpp"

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

}  // namespace mdflux::dg
