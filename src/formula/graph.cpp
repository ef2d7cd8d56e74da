#include "formula/graph.hpp"

#include <bit>

namespace mdflux::formula {
namespace {

/// The calls that are one node with the same operands.
const std::map<std::string, Op> plain_calls{
    {"+", Op::add},        {"-", Op::subtract},       {"*", Op::multiply}, {"/", Op::divide},
    {"<", Op::less},       {"<=", Op::less_equal},    {"==", Op::equal},   {"!=", Op::unequal},
    {"abs", Op::absolute}, {"sqrt", Op::square_root}, {"atan2", Op::angle}};

}  // namespace

std::optional<int> arity_of(const std::string& name) {
  if (find_function(name) != nullptr || name == "abs" || name == "sqrt") return 1;
  if (name == "atan2") return 2;
  if (name == "min" || name == "max" || name == "sum" || name == "avg") return any_arity;
  return std::nullopt;
}

Graph::Graph(std::size_t variables) {
  constant(0.0);
  for (int number = first_place; number < first_variable; ++number) {
    Node input{
        .op = Op::input, .number = number, .is_steady = number < time_node, .uses_time = number == time_node};
    if (number < first_size) input.varies_with = 1U << (number - first_place);
    nodes_.push_back(input);
  }
  for (std::size_t k = 0; k < variables; ++k) add_variable();
}

Graph::Graph(std::vector<Node> nodes) : nodes_(std::move(nodes)) {
  for (const Node& node : nodes_) {
    if (node.op != Op::input) numbers_.emplace(key_of(node), node.number);
    if (node.op == Op::input && node.uses_variables()) ++variables_;
  }
}

int Graph::add_variable(int origin) {
  nodes_.push_back({.op = Op::input,
                    .number = static_cast<int>(nodes_.size()),
                    .variable = variables_++,
                    .varies_with = variables_bit | nodes_[origin].varies_with,
                    .is_steady = false});
  return nodes_.back().number;
}

int Graph::constant(double value) { return interned({.op = Op::constant, .constant = value}); }

int Graph::call(const std::string& name, std::span<const int> arguments) {
  const int a = arguments[0];
  const int b = arguments.size() > 1 ? arguments[1] : zero_node;
  if (name == "-" && arguments.size() == 1) return apply(Op::negate, a);
  if (plain_calls.contains(name)) return apply(plain_calls.at(name), a, b);
  if (name == ">") return apply(Op::less, b, a);
  if (name == ">=") return apply(Op::less_equal, b, a);
  if (name == "^") return power_of(a, b);
  if (name == "?") return apply(Op::choose, a, b, arguments[2]);
  if (name == "&&") return apply(Op::choose, a, truth_of(b), zero_node);
  if (name == "||") return apply(Op::choose, a, constant(1.0), truth_of(b));
  if (name == "min") return reduce(Op::minimum, a, arguments.subspan(1));
  if (name == "max") return reduce(Op::maximum, a, arguments.subspan(1));
  if (name == "sum") return reduce(Op::add, zero_node, arguments);
  if (name == "avg")
    return apply(Op::divide, call("sum", arguments), constant(static_cast<double>(arguments.size())));
  return constant_folded({.op = Op::function, .operands = {a}, .function = find_function(name)});
}

int Graph::look_up(const Table& table, std::span<const int> arguments) {
  // A call of a table is never folded into a constant, because it may lie in a branch that is not taken.
  Node node{.op = Op::table, .table = &table};
  std::ranges::copy(arguments, node.operands.begin());
  return interned(node);
}

int Graph::apply(Op op, int a, int b, int c) { return constant_folded({op, {a, b, c}}); }

int Graph::reduce(Op op, int first, std::span<const int> others) {
  for (const int other : others) first = apply(op, first, other);
  return first;
}

int Graph::truth_of(int node) { return nodes_[node].is_comparison() ? node : apply(Op::unequal, node, zero_node); }

/// A product is much faster than `pow`, but now and then rounds the other way. Squares that initial data can hold
/// keep to `pow`, so that they have the same bits in every option and release.
int Graph::power_of(int base, int exponent) {
  const bool is_product = nodes_[base].uses_variables() && exponent == constant(2.0);
  return is_product ? apply(Op::multiply, base, base) : apply(Op::power, base, exponent);
}

int Graph::constant_folded(const Node& node) {
  const auto is_constant = [&](int number) { return nodes_[number].op == Op::constant; };
  const auto operand = [&](int k) { return nodes_[node.operands[k]].constant; };
  if (node.op == Op::choose && is_constant(node.operands[0])) return node.operands[operand(0) != 0.0 ? 1 : 2];
  return std::ranges::all_of(node.operands, is_constant) ? constant(value_of(node, operand)) : interned(node);
}

Graph::Key Graph::key_of(const Node& node) {
  return {node.op, node.operands, std::bit_cast<std::uint64_t>(node.constant), node.function, node.table};
}

int Graph::interned(Node node) {
  node.number = static_cast<int>(nodes_.size());
  const auto [place, is_new] = numbers_.try_emplace(key_of(node), node.number);
  if (!is_new) return place->second;
  const bool only_jumps =
      node.is_comparison() || (node.op == Op::function && node.function->derivatives == nullptr);
  for (int k = 0; node.op != Op::constant && k < 3; ++k) {
    const Node& operand = nodes_[node.operands[k]];
    const bool is_condition = node.op == Op::choose && k == 0;
    node.varies_with |= operand.varies_with;
    node.uses_time |= operand.uses_time;
    if (!operand.is_steady && !only_jumps && !is_condition) node.is_steady = false;
  }
  return nodes_.emplace_back(node).number;
}

}  // namespace mdflux::formula
