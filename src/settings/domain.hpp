// The domain and its boundaries.
#pragma once

#include <set>

#include "grid/domain.hpp"
#include "mdflux/models/model.hpp"
#include "options/options.hpp"
#include "setup/problem.hpp"

namespace mdflux {

std::vector<Option> domain_options();

/// How many axes -domain has.
int read_dimensions(Options& options);

/// A side that is not given has the `usual` boundary.
Domain read_domain(Options& options, const Description& equation, Boundary usual);

/// Refuses an option that belongs to an axis which the domain lacks.
void check_axis_exists(const Options& options, const Option& option, int axis, int dimensions);

Option all_sides_option();
Option side_option(int axis, int side);

/// The kinds that a side may have. It gives a `mixed` side its formula, such as "x < 1/6 ? given : wall".
std::set<Boundary> read_kinds(Options& options, const PerAxis& cell_size, int axis, int side, Problem& problem);

}  // namespace mdflux
