// One operation of a formula.
#pragma once

#include <algorithm>
#include <array>

#include "formula/series.hpp"

namespace mdflux::formula {

/// Those from `power` on are costly: they take one point at a time, where the others take SIMD packs.
enum class Op {
  constant,
  input,
  negate,
  add,
  subtract,
  multiply,
  divide,
  less,
  less_equal,
  equal,
  unequal,
  minimum,
  maximum,
  absolute,
  square_root,
  choose,
  power,
  angle,
  function,
  table
};

/// The numbers of the nodes with which every graph starts.
inline constexpr int zero_node = 0, first_place = 1, first_size = 4, time_node = 7, first_variable = 8;

/// In `Node::varies_with`, bits 0 to 2 stand for x, y and z, and this one for the variables.
inline constexpr unsigned variables_bit = 8;

struct Node {
  Op op;
  std::array<int, 3> operands{};  ///< Earlier nodes. Those that the operation lacks are `zero_node`.
  double constant = 0.0;
  const Function* function = nullptr;
  const Table* table = nullptr;
  int number = 0;
  int variable = 0;          ///< For an input from `first_variable` on, its place among the variables.
  unsigned varies_with = 0;  ///< What can make it differ between the points of a line.
  bool is_steady = true;     ///< Whether its series in τ is only a constant.
  bool uses_time = false;

  [[nodiscard]] bool uses_place() const { return (varies_with & ~variables_bit) != 0; }
  [[nodiscard]] bool uses_variables() const { return (varies_with & variables_bit) != 0; }
  [[nodiscard]] bool is_costly() const { return op >= Op::power; }
  [[nodiscard]] bool is_comparison() const { return op >= Op::less && op <= Op::unequal; }
};

/// The operation on plain numbers. `operand(k)` gives each that it needs.
template <class Operand>
[[gnu::always_inline]] inline double value_of(const Node& node, Operand operand) {
  const double a = operand(0);
  const double b = operand(1);
  // clang-format off
  switch (node.op) {
    case Op::negate: return -a;
    case Op::add: return a + b;
    case Op::subtract: return a - b;
    case Op::multiply: return a * b;
    case Op::divide: return a / b;
    case Op::less: return a < b ? 1.0 : 0.0;
    case Op::less_equal: return a <= b ? 1.0 : 0.0;
    case Op::equal: return a == b ? 1.0 : 0.0;
    case Op::unequal: return a != b ? 1.0 : 0.0;
    case Op::minimum: return std::min(a, b);
    case Op::maximum: return std::max(a, b);
    case Op::absolute: return std::abs(a);
    case Op::square_root: return std::sqrt(a);
    case Op::choose: return a != 0.0 ? b : operand(2);
    case Op::power: return fast_pow(a, b);
    case Op::angle: return std::atan2(a, b);
    case Op::function: return node.function->value(a);
    case Op::table: return interpolated<1>(*node.table, {a, b, operand(2)}).c[0];
    default: return node.constant;
  }
  // clang-format on
}

}  // namespace mdflux::formula
