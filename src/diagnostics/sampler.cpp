#include "diagnostics/sampler.hpp"

#include "formula/parity.hpp"
#include "formula/program.hpp"
#include "support/deferred_error.hpp"

namespace mdflux {
namespace {

/// The factor by which a wall across an axis multiplies each quantity. It is 0 where that is not known.
std::vector<int> parities_of(const Quantities& quantities, int axis) {
  const std::vector<double>& signs = quantities.model().description().wall_signs[axis];
  std::vector<int> all(signs.begin(), signs.end());
  for (const int v : quantities.primitives()) all.push_back(signs.empty() ? 0 : static_cast<int>(signs[v]));
  all.resize(quantities.names().size());
  return all;
}

/// For each node of a formula, how deeply derivatives are nested in it.
std::vector<int> nesting_in(const Formula& formula, std::size_t variables) {
  std::vector<int> depths;
  for (const formula::Node& node : formula.program().nodes()) {
    int depth = 0;
    if (node.op == formula::Op::input && static_cast<std::size_t>(node.variable) >= variables) {
      const Formula::FromGrid& value = formula.from_grid()[node.variable - variables];
      depth = value.axis ? depths[value.argument] + 1 : 0;
    }
    for (const int operand : node.operands) depth = std::max(depth, depths.empty() ? 0 : depths[operand]);
    depths.push_back(depth);
  }
  return depths;
}

}  // namespace

Sampler::Sampler(const std::vector<Measure>& measures, const Quantities& quantities, const Grid& grid,
                 const Layout& layout, Sense sense)
    : grid_(grid), is_modal_(layout.modal), meter_(quantities, grid, layout), sense_(std::move(sense)) {
  for (const Measure& measure : measures) {
    if (!measure.needs_grid()) continue;
    const Plan& plan = plans_.try_emplace(measure.name, plan_for(measure, quantities)).first->second;
    if (!plan.arguments.empty() && !differentiator_) differentiator_.emplace(grid);
    world::together([&] {
      for (std::size_t k = 0; const auto& [axis, node] : plan.from_grid) {
        const std::size_t argument = plan.argument_of[k++];
        if (axis) differentiator_->check_room(*axis, plan.arguments[argument].continuations[*axis], measure.name);
        if (!axis && !sensed_) sensed_.emplace(grid.dimensions, grid.owned().grown(grid.dimensions, 1));
      }
      while (fields_.size() < plan.arguments.size()) fields_.push_back(differentiator_->make_field());
    });
    rows_.resize(std::max(rows_.size(), (plan.from_grid.size() + 1) * Meter::longest_stretch));
  }
}

Sampler::Plan Sampler::plan_for(const Measure& measure, const Quantities& quantities) const {
  const Formula& formula = *measure.formula;
  const std::vector<int> nesting = nesting_in(formula, quantities.names().size());
  Plan plan{formula.from_grid()};
  for (const auto& [axis, node] : plan.from_grid) {
    plan.argument_of.push_back(std::ranges::find(plan.arguments, node, &Argument::node) - plan.arguments.begin());
    if (axis && plan.argument_of.back() == plan.arguments.size())
      plan.arguments.push_back({node, nesting[node], {}});
  }
  for (int axis = 0; axis < grid_.dimensions; ++axis) {
    const std::vector<int> parity = parities(formula, axis, parities_of(quantities, axis));
    for (Argument& argument : plan.arguments) {
      const bool uses_coordinate = (formula.program().nodes()[argument.node].varies_with & (1U << axis)) != 0;
      argument.continuations[axis] = {parity[argument.node], !uses_coordinate};
    }
  }
  for (int pass = 0; std::ranges::count(plan.arguments, pass, &Argument::pass) > 0; ++pass) {
    std::vector<std::size_t> numbers;
    std::vector<int> nodes;
    for (std::size_t k = 0; k < plan.arguments.size(); ++k) {
      if (plan.arguments[k].pass != pass) continue;
      numbers.push_back(k);
      nodes.push_back(plan.arguments[k].node);
    }
    plan.passes.push_back({formula.parts(nodes), numbers});
  }
  plan.passes.push_back({formula});
  return plan;
}

void Sampler::for_each_stretch(const Measure& measure, const Block& solution, double time, const Visit& visit) {
  if (!measure.needs_grid()) {
    return meter_.for_each_stretch([&](const Cell& first, Index count) {
      meter_.take_cells(solution.at(first), first, count);
      visit(first, meter_.values(measure, time));
    });
  }
  const Plan& plan = plans_.at(measure.name);
  if (std::ranges::count(plan.from_grid, Formula::FromGrid{}) > 0) sense_(time, sensed_->block());
  DeferredError error;
  for (int pass = 0; pass < std::ssize(plan.passes); ++pass) {
    error.attempt([&] { run_pass(plan, pass, solution, time, visit); });
    for (const std::size_t k : plan.passes[pass].arguments)
      differentiator_->fill_ghosts(fields_[k].block(), plan.arguments[k].continuations);
  }
  error.rethrow();
}

void Sampler::run_pass(const Plan& plan, int number, const Block& solution, double time, const Visit& visit) {
  const Pass& pass = plan.passes[number];
  const Rows rows{rows_.data(), Meter::longest_stretch};
  std::vector<const double*> from_grid;
  for (std::size_t k = 0; k < plan.from_grid.size(); ++k) from_grid.push_back(rows[k + 1]);
  std::vector<std::array<double*, 4>> results(std::max<std::size_t>(pass.arguments.size(), 1), {rows[0]});

  meter_.for_each_stretch([&](const Cell& first, Index count) {
    for (std::size_t k = 0; k < plan.from_grid.size(); ++k) {
      const std::optional<int> axis = plan.from_grid[k].axis;
      if (!axis) {
        read_sensor(first, count, rows[k + 1]);
      } else if (const std::size_t which = plan.argument_of[k]; plan.arguments[which].pass < number) {
        differentiator_->differentiate(fields_[which].block(), *axis, plan.arguments[which].continuations[*axis],
                                       first, count, rows[k + 1]);
      }
    }
    is_modal_ ? meter_.take_polynomials(solution.at(first), first, count, {})
              : meter_.take_cells(solution.at(first), first, count);
    for (std::size_t k = 0; k < pass.arguments.size(); ++k)
      results[k] = {fields_[pass.arguments[k]].block().at(first)[0]};
    meter_.evaluate(pass.formula, time, from_grid, results);
    if (pass.arguments.empty()) visit(first, {rows[0], static_cast<std::size_t>(count)});
  });
}

/// A cell gets the highest verdict of its faces.
void Sampler::read_sensor(const Cell& first, Index count, double* values) {
  const Block sensed = sensed_->block();
  std::fill_n(values, count, 0.0);
  for (int axis = 0; axis < grid_.dimensions; ++axis) {
    const double* lower = sensed.at(first)[axis];
    const double* upper = sensed.at(moved(first, axis, 1))[axis];
    for (Index i = 0; i < count; ++i) values[i] = std::max({values[i], lower[i], upper[i]});
  }
}

}  // namespace mdflux
