// The terms of WENO's kernel. term.hpp says what a term is.
#pragma once

#include "mdflux/weno/kernel.hpp"
#include "mdflux/weno/terms/advective.hpp"
#include "mdflux/weno/terms/fallback.hpp"
#include "mdflux/weno/terms/product.hpp"
#include "mdflux/weno/terms/source.hpp"

namespace mdflux::weno {

template <class Eq>
using Kernel = KernelOf<Eq,             //
                        AdvectiveTerm,  // It sets the flux, so it comes first.
                        SourceTerm,     // It sets the change in the cells, so it comes before others that have one.
                        ProductTerm,    //
                        FallbackTerm>;  // It comes last, and replaces all other terms' flux on some faces.

}  // namespace mdflux::weno
