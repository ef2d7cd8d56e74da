#pragma once

#include <algorithm>
#include <span>
#include <vector>

#include "formula/arguments.hpp"
#include "formula/program.hpp"

namespace mdflux::formula {

/// Runs a program on plain numbers, at one point.
class PointMachine {
 public:
  explicit PointMachine(Program& program) : program_(program) {
    for (const Node& node : program.nodes()) {
      values_.push_back(node.constant);
      if (program.uses(node) && node.op == Op::input && node.number >= first_variable)
        variables_.push_back(node.number);
    }
  }

  void evaluate(const Arguments& arguments, std::span<double> results) {
    for (int axis = 0; axis < 3; ++axis) {
      values_[first_place + axis] = arguments.place[axis];
      values_[first_size + axis] = arguments.cell_size[axis];
    }
    values_[time_node] = arguments.time;
    for (const int node : variables_)
      values_[node] = variable_of(arguments.variables, program_.nodes()[node].variable);
    program_.run(*this, 1);
    const std::size_t count = std::min(results.size(), program_.results().size());
    for (std::size_t k = 0; k < count; ++k) results[k] = values_[program_.results()[k]];
  }

  [[gnu::always_inline]] void execute(const Node& node, Points /*points*/) {
    values_[node.number] = value_of(node, [&](int k) { return values_[node.operands[k]]; });
  }

  [[nodiscard]] Points where_true(int node) const { return values_[node] != 0.0 ? 1 : 0; }

 private:
  Program& program_;
  std::vector<double> values_;
  std::vector<int> variables_;  // The nodes of those that are used.
};

}  // namespace mdflux::formula
