// A search for features of the initial data that fall between the places at which a scheme evaluates them.
#pragma once

#include "setup/problem.hpp"

namespace mdflux {

/// A profile's value at the place ξ ∈ [−1, 1] of a cell.
struct Probe {
  double xi;
  Point value;
};

/// How many probes the whole domain gets at least: 2¹⁷, or fewer if the initial formulas are long.
Index probes_in_domain(const Problem& problem);

/// Where each cell is probed, as ξ along each axis. The first place is just inside the cell's lowest corner. A cell
/// has at least 3 in 1D, or 9 in 2D and 3D.
std::vector<Place> probe_places(int dimensions, Index cells, Index in_domain);

/// Evaluates a 1D profile at those places.
class Prober {
 public:
  Prober(Profile profile, const GridAxis& grid, Index in_domain);

  /// In ascending order of ξ. Valid until the next call.
  const std::vector<Probe>& probes(Index cell);

 private:
  Profile profile_;
  const GridAxis& grid_;
  std::vector<Probe> probes_;
};

/// A distance of a few roundings of x. What a profile does over less than this has no meaning.
double rounding_length(const Interval& domain);

}  // namespace mdflux
