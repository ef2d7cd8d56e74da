// Between functions of place and DG's modes.
#pragma once

#include <span>

#include "setup/box_quadrature.hpp"
#include "setup/cell_quadrature.hpp"

namespace mdflux {

/// Samples data in each cell well enough to integrate them, jumps included.
class CellSampler {
 public:
  /// `tabulated` is as for `BoxQuadrature`. A `prober` also searches the data for narrow features, in 1D.
  CellSampler(const BoxQuadrature::Data& data, const Grid& grid, const Layout& layout, bool tabulated,
              std::optional<Prober> prober = {});

  /// Valid until the next call.
  const std::vector<Sample>& samples(const Cell& cell);

 private:
  const Grid& grid_;
  CellQuadrature line_;
  std::optional<Prober> prober_;
  BoxQuadrature box_;
  std::vector<Sample> samples_;
};

/// The L² projection of a cell's samples onto each of its modes.
std::vector<Point> project(const std::vector<Sample>& samples, const Layout& layout);

/// The value of each mode's polynomial at ξ.
std::vector<double> polynomials_at(const Layout& layout, const PerAxis& xi);

/// The expansion of the cell in column 0 of `modes`, at ξ.
Point evaluate(Rows modes, const Layout& layout, const PerAxis& xi);

}  // namespace mdflux
