#include "diagnostics/integrals.hpp"

#include "support/error.hpp"

namespace mdflux {

Integrals::Integrals(std::vector<Measure> measures, const Quantities& quantities, const Grid& grid,
                     const Layout& layout)
    : measures_(std::move(measures)), grid_(grid), layout_(layout), meter_(quantities, grid, layout) {
  if (std::ranges::any_of(measures_, [this](const Measure& measure) { return needs_nodes(measure); }))
    nodes_ = tensor_gauss_rule(grid.dimensions, layout.order);
}

bool Integrals::needs_nodes(const Measure& measure) const {
  return layout_.modal && (measure.formula || measure.quantity >= layout_.variables);
}

std::vector<ExactSum> Integrals::shares(const Block& solution, double time) {
  std::vector<ExactSum> sums(measures_.size());
  const auto add_all = [&](bool at_node, double weight) {
    for (std::size_t m = 0; m < measures_.size(); ++m) {
      if (needs_nodes(measures_[m]) == at_node) add(measures_[m], weight, time, sums[m]);
    }
  };
  grid_.owned().for_each_line([&](const Cell& line) {
    meter_.for_each_stretch(line, [&](const Cell& first, Index count) {
      meter_.take_cells(solution.at(first), first, count);
      add_all(false, 1.0);
      for (const Sample& node : nodes_) {
        meter_.take_polynomials(solution.at(first), first, count, node.xi);
        add_all(true, node.weight);
      }
    });
  });
  return sums;
}

void Integrals::add(const Measure& measure, double weight, double time, ExactSum& sum) {
  std::span<const double> terms = meter_.values(measure, time);
  if (weight != 1.0) {
    weighted_.resize(terms.size());
    std::ranges::transform(terms, weighted_.begin(), [weight](double term) { return weight * term; });
    terms = weighted_;
  }
  if (sum.add(terms)) return;
  const auto bad = std::ranges::find_if(terms, [](double term) { return !std::isfinite(term); });
  throw Error(measure.formula ? Status::bad_input : Status::solution_failed,
              concat(measure.name, " is not finite at ",
                     describe_place(meter_.place(bad - terms.begin()), grid_.dimensions), ", t = ", time,
                     ", so it has no integral for the history"));
}

}  // namespace mdflux
