#pragma once

#include "grid/field.hpp"
#include "grid/grid.hpp"

namespace mdflux {

/// Fills the ghosts beyond the physical ends of the domain.
class Boundaries {
 public:
  /// A fixed boundary holds the state that `initial` has in the cell next to it.
  Boundaries(const Grid& grid, const Layout& layout, std::vector<double> wall_signs, Rows initial);

  void fill(Rows field, Index width) const;

 private:
  struct End {
    Boundary kind;
    Index edge;  // The last owned cell.
    Index outward;
    Point held;
  };

  [[nodiscard]] double ghost(const End& end, const double* row, int mode, int variable, Index distance) const;

  Layout layout_;
  std::vector<double> wall_signs_;
  std::vector<End> ends_;
};

}  // namespace mdflux
