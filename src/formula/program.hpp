// The order in which a graph's nodes run, and the points at which they do.
#pragma once

#include <cstdint>
#include <vector>

#include "formula/node.hpp"

namespace mdflux::formula {

/// A set of up to 64 points, with a bit for each.
using Points = std::uint64_t;

/// Most nodes are *steps*, which run in order at every point. A costly node that only branches need is *deferred*,
/// as is what those branches make of it: it runs when a choice asks for it, at the points that take the branch. So
/// a table is asked only where its value counts, and no node is copied, however many branches share it.
class Program {
 public:
  enum class Role : std::uint8_t { unused, leaf, step, deferred };

  Program(std::vector<Node> nodes, std::vector<int> results);

  [[nodiscard]] const std::vector<Node>& nodes() const { return nodes_; }
  [[nodiscard]] const std::vector<int>& results() const { return results_; }
  [[nodiscard]] Role role(int node) const { return roles_[node]; }
  [[nodiscard]] bool uses(const Node& node) const { return roles_[node.number] != Role::unused; }

  /// The most nodes that run at one point.
  [[nodiscard]] std::size_t operations() const { return steps_.size() + deferred_.size(); }

  /// The machine holds the values. It has `execute(node, points)`, and `where_true(number)`, which returns
  /// `Points`.
  template <class Machine>
  void run(Machine& machine, Points points) {
    for (const int node : deferred_) known_[node] = 0;
    for (const Step& step : steps_) {
      if (step.has_deferred_operand) run_operands(machine, {step.node.number, points});
      machine.execute(step.node, points);
    }
  }

 private:
  struct Step {
    Node node;
    bool has_deferred_operand;
  };

  struct Request {
    int node;
    Points points;
  };

  /// Runs the deferred operands. It keeps its own stack, because a chain of lets could overflow the call stack.
  template <class Machine>
  [[gnu::noinline]] void run_operands(Machine& machine, Request request) {
    Request* top = waiting_.data();
    while (true) {
      if (const Request missing = first_missing(machine, request); missing.points != 0) {
        *top++ = request;
        request = missing;
      } else if (top == waiting_.data()) {
        return;
      } else {
        machine.execute(nodes_[request.node], request.points);
        known_[request.node] |= request.points;
        request = *--top;
      }
    }
  }

  /// The first operand that is unknown at some of the points where the request needs it, with those points.
  template <class Machine>
  [[nodiscard]] Request first_missing(const Machine& machine, Request request) const {
    const Node& node = nodes_[request.node];
    const auto [a, b, c] = node.operands;
    if (const Points missing = request.points & ~known_[a]) return {a, missing};
    const bool chooses = node.op == Op::choose;
    const Points need_b = chooses ? request.points & machine.where_true(a) : request.points;
    if (const Points missing = need_b & ~known_[b]) return {b, missing};
    return {c, (chooses ? request.points & ~need_b : request.points) & ~known_[c]};
  }

  std::vector<Node> nodes_;
  std::vector<int> results_;
  std::vector<Role> roles_;
  std::vector<Step> steps_;
  std::vector<int> deferred_;
  // The points at which each node has its value. Only a deferred node ever lacks it when it is needed.
  std::vector<Points> known_;
  std::vector<Request> waiting_;
};

}  // namespace mdflux::formula
