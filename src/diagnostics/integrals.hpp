#pragma once

#include "diagnostics/sampler.hpp"
#include "math/exact_sum.hpp"
#include "setup/cell_quadrature.hpp"

namespace mdflux {

/// The integrals of measures over the domain: by the midpoint rule for WENO, and for DG by Gauss's rule with as
/// many points along each axis as there are modes. A measure with derivatives always gets the midpoint rule.
class Integrals {
 public:
  Integrals(std::vector<Measure> measures, const Quantities& quantities, const Grid& grid, const Layout& layout,
            Sampler& sampler);

  /// Returns this rank's part of each integral, divided by a cell's volume. All ranks must call it together, but it
  /// throws on this rank alone if a value is not finite.
  [[nodiscard]] std::vector<ExactSum> shares(const Block& solution, double time);

 private:
  /// Whether a measure needs more than the cells' point values or means.
  [[nodiscard]] bool needs_nodes(const Measure& measure) const;
  void add_pointwise(const Block& solution, double time, std::vector<ExactSum>& sums);
  void add(const Measure& measure, const Cell& first, std::span<const double> values, double weight, double time,
           ExactSum& sum);

  std::vector<Measure> measures_;
  Grid grid_;
  Layout layout_;
  Meter meter_;
  Sampler& sampler_;
  std::vector<Sample> nodes_;  // Empty if no measure needs them.
  std::vector<double> weighted_;
};

}  // namespace mdflux
