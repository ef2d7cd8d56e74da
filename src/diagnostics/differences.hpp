// How far apart two solutions of one problem are. It stands in for the error where no exact solution is known.
#pragma once

#include "diagnostics/kept_solution.hpp"
#include "diagnostics/norms.hpp"

namespace mdflux {

/// The norms l1, l2, linf and relative_l2 of `coarse` minus `fine`, as `measure_errors` defines them on the coarse
/// mesh. The fine mesh has at least as many cells along each axis, in any ratio and cut in any way.
///
/// WENO's fine values are interpolated to the coarse centres at eighth order, and DG's polynomials are compared
/// exactly. So the comparison does not limit the order that a study shows.
Errors measure_differences(const Model& model, KeptSolution& coarse, KeptSolution& fine);

}  // namespace mdflux
