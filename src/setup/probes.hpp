// A search for features of the initial data that fall between the places at which a scheme evaluates them.
#pragma once

#include "setup/cell_quadrature.hpp"

namespace mdflux {

/// How many probes the whole domain gets at least: 2¹⁷, or fewer if the initial formulas are long.
Index probes_in_domain(const Problem& problem);

/// Where each cell is probed, as ξ along each axis. The first place is just inside the cell's lowest corner. A cell
/// has at least 3 in 1D, or 9 in 2D and 3D.
std::vector<Place> probe_places(int dimensions, Index cells, Index in_domain);

/// Evaluates initial data that depend on x alone at those places. The problem and the axis must outlive it.
class Prober {
 public:
  Prober(const Problem& problem, const GridAxis& axis);

  /// The probes come in ascending order of ξ, and are valid until the next call.
  std::span<const Sample> probes(Index cell);

 private:
  const Problem& problem_;
  const GridAxis& axis_;
  std::vector<Sample> probes_;
};

}  // namespace mdflux
