#include "formula/parity.hpp"

#include "formula/program.hpp"

namespace mdflux {

std::vector<int> parities(const Formula& formula, int axis, std::span<const int> of_variables) {
  using formula::Op;
  std::vector<int> all;
  const auto of_input = [&](const formula::Node& node) {
    if (node.number < formula::first_variable) return node.number == formula::first_place + axis ? 0 : 1;
    if (node.variable < std::ssize(of_variables)) return of_variables[node.variable];
    const Formula::FromGrid& value = formula.from_grid()[node.variable - of_variables.size()];
    return (value.axis == axis ? -1 : 1) * all[value.argument];
  };
  const auto of_operation = [&](const formula::Node& node) {
    const int a = all[node.operands[0]];
    const int b = all[node.operands[1]];
    if (node.op == Op::negate) return a;
    if (node.op == Op::absolute) return a * a;
    if (node.op == Op::multiply || node.op == Op::divide) return a * b;
    if (node.op == Op::add || node.op == Op::subtract) return a == b ? a : 0;
    return a == 1 && b == 1 && all[node.operands[2]] == 1 ? 1 : 0;
  };
  for (const formula::Node& node : formula.program().nodes())
    all.push_back(node.op == Op::constant ? 1 : node.op == Op::input ? of_input(node) : of_operation(node));
  return all;
}

}  // namespace mdflux
