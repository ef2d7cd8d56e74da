#pragma once

#include <vector>

#include "math/symbol.hpp"
#include "mdflux/dg/settings.hpp"

namespace mdflux::dg {

/// One symbol for each way in which the Riemann solver may treat the fastest wave.
std::vector<Symbol> symbols(const Settings& settings);

}  // namespace mdflux::dg
