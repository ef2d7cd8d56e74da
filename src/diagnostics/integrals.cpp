#include "diagnostics/integrals.hpp"

#include "support/deferred_error.hpp"

namespace mdflux {

Integrals::Integrals(std::vector<Measure> measures, const Quantities& quantities, const Grid& grid,
                     const Layout& layout, Sampler& sampler)
    : measures_(std::move(measures)),
      grid_(grid),
      layout_(layout),
      meter_(quantities, grid, layout),
      sampler_(sampler) {
  if (std::ranges::any_of(measures_, [this](const Measure& measure) { return needs_nodes(measure); }))
    nodes_ = tensor_gauss_rule(grid.dimensions, layout.order);
}

bool Integrals::needs_nodes(const Measure& measure) const {
  return layout_.modal && !measure.needs_grid() && (measure.formula || measure.quantity >= layout_.variables);
}

std::vector<ExactSum> Integrals::shares(const Block& solution, double time) {
  std::vector<ExactSum> sums(measures_.size());
  DeferredError error;
  error.attempt([&] { add_pointwise(solution, time, sums); });
  for (std::size_t m = 0; m < measures_.size(); ++m) {
    const auto add_stretch = [&](const Cell& first, std::span<const double> values) {
      add(measures_[m], first, values, 1.0, time, sums[m]);
    };
    if (measures_[m].needs_grid())
      error.attempt_anyway([&] { sampler_.for_each_stretch(measures_[m], solution, time, add_stretch); });
  }
  error.rethrow();
  return sums;
}

/// The measures that need no grid share one pass over the solution.
void Integrals::add_pointwise(const Block& solution, double time, std::vector<ExactSum>& sums) {
  meter_.for_each_stretch([&](const Cell& first, Index count) {
    const auto add_all = [&](bool at_node, double weight) {
      for (std::size_t m = 0; m < measures_.size(); ++m) {
        if (!measures_[m].needs_grid() && needs_nodes(measures_[m]) == at_node)
          add(measures_[m], first, meter_.values(measures_[m], time), weight, time, sums[m]);
      }
    };
    meter_.take_cells(solution.at(first), first, count);
    add_all(false, 1.0);
    for (const Sample& node : nodes_) {
      meter_.take_polynomials(solution.at(first), first, count, node.xi);
      add_all(true, node.weight);
    }
  });
}

void Integrals::add(const Measure& measure, const Cell& first, std::span<const double> values, double weight,
                    double time, ExactSum& sum) {
  if (weight != 1.0) {
    weighted_.resize(values.size());
    std::ranges::transform(values, weighted_.begin(), [weight](double term) { return weight * term; });
    values = weighted_;
  }
  if (!sum.add(values)) check_finite(measure, values, grid_, first, time, "so it has no integral for the history");
}

}  // namespace mdflux
