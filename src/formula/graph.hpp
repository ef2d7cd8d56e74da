// Formulas as one graph of operations, in which constants are folded and equal subexpressions are one node.
#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <span>
#include <string>
#include <tuple>
#include <vector>

#include "formula/node.hpp"

namespace mdflux::formula {

/// The arity of a function such as `max`.
inline constexpr int any_arity = -1;

/// How many arguments a built-in function takes, if there is one of that name.
std::optional<int> arity_of(const std::string& name);

/// Its functions return a node's number. It never rearranges arithmetic, so a formula rounds as it is written.
class Graph {
 public:
  explicit Graph(std::size_t variables);
  /// Goes on from the nodes of another graph.
  explicit Graph(std::vector<Node> nodes);

  int constant(double value);
  /// One more variable, which follows the others. It counts as using what the node `origin` does.
  int add_variable(int origin = zero_node);
  /// An operator or a built-in function, with as many arguments as it takes.
  int call(const std::string& name, std::span<const int> arguments);
  int look_up(const Table& table, std::span<const int> arguments);

  [[nodiscard]] const std::vector<Node>& nodes() const { return nodes_; }

 private:
  using Key = std::tuple<Op, std::array<int, 3>, std::uint64_t, const Function*, const Table*>;

  static Key key_of(const Node& node);
  int apply(Op op, int a, int b = zero_node, int c = zero_node);
  int reduce(Op op, int first, std::span<const int> others);
  int truth_of(int node);
  int power_of(int base, int exponent);
  int constant_folded(const Node& node);
  int interned(Node node);

  std::vector<Node> nodes_;
  int variables_ = 0;
  std::map<Key, int> numbers_;
};

}  // namespace mdflux::formula
