#pragma once

#include "time/tableau.hpp"

namespace mdflux {

/// The tableau of one of PETSc's explicit integrators, "rk" or "ssp", as its options configure it.
Tableau petsc_tableau(const std::string& type);

}  // namespace mdflux
