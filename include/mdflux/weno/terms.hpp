// The terms of WENO's kernel. term.hpp says what a term is.
#pragma once

#include "mdflux/weno/kernel.hpp"
#include "mdflux/weno/terms/advective.hpp"
#include "mdflux/weno/terms/central.hpp"
#include "mdflux/weno/terms/diffusive.hpp"
#include "mdflux/weno/terms/fallback.hpp"
#include "mdflux/weno/terms/passenger.hpp"
#include "mdflux/weno/terms/product.hpp"
#include "mdflux/weno/terms/solid.hpp"
#include "mdflux/weno/terms/source.hpp"

namespace mdflux::weno {

template <class Eq>
using Kernel = KernelOf<Eq,             //
                        AdvectiveTerm,  // This or the next sets the flux, so they come first.
                        CentralTerm,    //
                        SolidTerm,      // It sets the flux near solids.
                        SourceTerm,     // It sets the change in the cells, so it comes before others that have one.
                        ProductTerm,    //
                        DiffusiveTerm,  //
                        FallbackTerm,   // It replaces the flux of all those on some faces.
                        PassengerTerm>;  // It needs the equation's whole flux.

}  // namespace mdflux::weno
