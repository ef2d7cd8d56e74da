#pragma once

#include "mdflux/physics/plasma/mhd.hpp"
#include "setup/physics.hpp"

namespace mdflux {

/// What a plasma adds to a run outside the kernels.
std::shared_ptr<const Physics> plasma_physics(int dimensions, double gamma);

/// A wall is a mirror, along which either the field lies or which it crosses at right angles. This gives each axis
/// the kind that suits the initial data.
void choose_mirrors(const Problem& problem, Description& equation);

/// Warns if much of the initial field starts or ends within the domain.
void warn_of_divergence(const Problem& problem);

}  // namespace mdflux
