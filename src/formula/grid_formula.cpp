#include "formula/grid_formula.hpp"

namespace mdflux {

GridFormula::GridFormula(const Formula& formula, const std::array<double, 3>& cell_size) : rest_(formula) {
  using formula::Node;
  std::vector<Node> nodes = formula.program().nodes();
  formula::Graph graph(nodes);
  const std::vector<formula::SeparablePart> parts = formula::separable_parts(formula.program(), graph);
  if (parts.empty()) return;
  sums_.emplace(formula, std::move(graph), parts, cell_size);

  first_part_ = std::ranges::count_if(
      nodes, [](const Node& node) { return node.op == formula::Op::input && node.uses_variables(); });
  variables_.resize(first_part_);
  for (const formula::SeparablePart& part : parts) {
    nodes[part.node] = {.op = formula::Op::input,
                        .number = part.node,
                        .variable = static_cast<int>(variables_.size()),
                        .varies_with = formula::variables_bit,
                        .is_steady = nodes[part.node].is_steady};
    variables_.emplace_back();
  }
  for (Node& node : nodes) {
    for (const int operand : node.operands) node.varies_with |= nodes[operand].varies_with;
  }
  rest_ = formula.with_graph(std::move(nodes), formula.program().results());
}

void GridFormula::evaluate(Formula::Line line, std::span<const std::array<double*, 4>> results) {
  if (sums_) {
    std::copy_n(line.variables.begin(), std::min(line.variables.size(), first_part_), variables_.begin());
    sums_->evaluate(line, std::span(variables_).subspan(first_part_));
    line.variables = variables_;
  }
  rest_.evaluate(line, results);
}

}  // namespace mdflux
