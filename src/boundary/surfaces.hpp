#pragma once

#include "forcing/forcing.hpp"
#include "mdflux/stage/solids.hpp"

namespace mdflux {

/// Finds the surfaces of a grid's solid cells, and the rules that hold on them. A stage may work on up to
/// `halo_width` cells beyond the rank's own. All ranks must do this together.
Solids solids_on(const Grid& grid, const Problem& problem, const Forcing& forcing, Solids::Reach reach,
                 Index halo_width);

/// How many solid cells around the rank's own that needs, as do derivatives in the output.
constexpr Index margin_for_surfaces(Index halo_width) { return std::max<Index>(halo_width + 5, 8); }

}  // namespace mdflux
