#include "formula/separation.hpp"

#include <bit>

namespace mdflux::formula {
namespace {

constexpr std::size_t most_products = 4096;  // A travelling wave in 3D has 8.
constexpr int fewest_terms = 3;

/// What a node is made of.
struct Ingredients {
  unsigned coordinates = 0;  ///< A bit for each that it varies with.
  bool is_costly = false;
  bool may_have_pole = false;  ///< Whether it divides by anything that varies with a coordinate.
  bool is_known = true;        ///< Whether it can be found in advance, as it uses no variable and no table.

  [[nodiscard]] bool is_factor() const { return is_known && std::popcount(coordinates) <= 1; }
};

std::vector<Ingredients> ingredients_of(const std::vector<Node>& nodes) {
  std::vector<Ingredients> all(nodes.size());
  for (const Node& node : nodes) {
    const Node& second = nodes[node.operands[1]];
    const bool is_root_or_product = second.op == Op::constant && second.constant >= 0.0;
    Ingredients one{
        .coordinates = (node.varies_with & ~variables_bit) | (node.uses_time ? 1U << time_coordinate : 0U),
        .is_costly = node.is_costly(),
        .may_have_pole = (node.op == Op::divide && all[second.number].coordinates != 0) ||
                         (node.op == Op::power && !is_root_or_product && all[node.operands[0]].coordinates != 0),
        .is_known = !node.uses_variables() && node.op != Op::table};
    for (const int operand : node.operands) {
      one.is_costly |= all[operand].is_costly;
      one.may_have_pole |= all[operand].may_have_pole;
      one.is_known &= all[operand].is_known;
    }
    all[node.number] = one;
  }
  return all;
}

/// For each node, whether an error near its zeros could grow, as in sign(f), sqrt(f) or f/(x - t).
std::vector<bool> find_sensitive(const Program& program, const std::vector<Ingredients>& ingredients) {
  std::vector<bool> is_sensitive(program.nodes().size());
  for (auto node = program.nodes().rbegin(); node != program.nodes().rend(); ++node) {
    for (int k = 0; program.uses(*node) && k < 3; ++k) {
      const Ingredients& other = ingredients[node->operands[k == 0 ? 1 : 0]];
      const bool is_linear = node->op < Op::multiply || (node->op == Op::multiply && !other.may_have_pole) ||
                             (node->op == Op::divide && k == 0 && other.coordinates == 0) ||
                             (node->op == Op::choose && k > 0);
      if (!is_linear || is_sensitive[node->number]) is_sensitive[node->operands[k]] = true;
    }
  }
  return is_sensitive;
}

using Sum = std::vector<Product>;

struct Expansion {
  Sum sum;        ///< Empty if the node has none.
  int terms = 1;  ///< How many the formula itself adds up.
};

/// Expands each node of a program that it can, from the expansions of its operands.
class Expander {
 public:
  Expander(const Program& program, const std::vector<Ingredients>& ingredients, Graph& graph)
      : nodes_(program.nodes()), graph_(graph), expansions_(nodes_.size()) {
    std::vector<int> readers(nodes_.size());
    for (const int result : program.results()) ++readers[result];
    for (const Node& node : nodes_) {
      for (const int operand : node.operands) ++readers[operand];
    }
    for (const Node& node : nodes_) {
      const Ingredients& own = ingredients[node.number];
      if (!program.uses(node) || !own.is_known || (own.may_have_pole && !own.is_factor())) continue;
      expansions_[node.number] = own.is_factor() ? of_factor(node, own.coordinates) : of_operation(node);
      if (own.is_factor() || expansions_[node.number].sum.empty()) continue;
      // The partial sums of a long sum would take memory as the square of its length.
      for (const int operand : node.operands) {
        if (readers[operand] == 1) expansions_[operand] = {};
      }
    }
  }

  [[nodiscard]] const Expansion& operator[](int node) const { return expansions_[node]; }

  /// What varies with no coordinate counts as a function of time.
  [[nodiscard]] Product alone(int factor, unsigned coordinates) const {
    Product product = unit();
    product.factors[coordinates == 0 ? time_coordinate : std::countr_zero(coordinates)] = factor;
    return product;
  }

 private:
  [[nodiscard]] Product unit() const { return {1.0, {one_, one_, one_, one_}}; }

  /// Constants go into the weight, so that terms share their factors.
  [[nodiscard]] Expansion of_factor(const Node& node, unsigned coordinates) const {
    const auto [a, b, c] = node.operands;
    if (node.op == Op::constant) return {scaled({unit()}, node.constant)};
    if (node.op == Op::negate) return {scaled(expansions_[a].sum, -1.0)};
    if (node.op == Op::multiply && nodes_[a].op == Op::constant)
      return {scaled(expansions_[b].sum, nodes_[a].constant)};
    return {{alone(node.number, coordinates)}};
  }

  Expansion of_operation(const Node& node) {
    const Expansion& a = expansions_[node.operands[0]];
    const Expansion& b = expansions_[node.operands[1]];
    const Node& second = nodes_[node.operands[1]];
    if (a.sum.empty() || b.sum.empty()) return {};
    if (node.op == Op::negate) return {scaled(a.sum, -1.0), a.terms};
    if (node.op == Op::divide && second.op == Op::constant) return {scaled(a.sum, 1.0 / second.constant), a.terms};
    if ((node.op == Op::add || node.op == Op::subtract) && a.sum.size() + b.sum.size() <= most_products)
      return {plus(a.sum, scaled(b.sum, node.op == Op::add ? 1.0 : -1.0)), a.terms + b.terms};
    // Multiplied out, a product of two sums such as (x - y)*(x - y) would lose its digits where they cancel.
    if (node.op == Op::multiply && std::min(a.terms, b.terms) == 1 && a.sum.size() * b.sum.size() <= most_products)
      return {times(a.sum, b.sum), std::max(a.terms, b.terms)};
    if (node.op == Op::function && (node.function->name == "sin" || node.function->name == "cos"))
      return {wave(node.function->name == "sin", a.sum)};
    return {};
  }

  /// The sine or cosine of a phase whose terms each vary with one coordinate. It is empty for any other phase.
  Sum wave(bool is_sine, const Sum& phase) {
    std::array<Sum, coordinate_count> shares;
    for (const Product& term : phase) {
      if (std::ranges::count(term.factors, one_) < coordinate_count - 1) return {};
      int coordinate = 0;
      while (coordinate < time_coordinate && term.factors[coordinate] == one_) ++coordinate;
      shares[coordinate].push_back(term);
    }
    Sum sine;
    Sum cosine{unit()};
    for (int coordinate = 0; coordinate < coordinate_count; ++coordinate) {
      if (shares[coordinate].empty()) continue;
      // Waves that run in opposite directions share their factors.
      const double sign = std::copysign(1.0, shares[coordinate][0].weight);
      const std::array angle{node_of(scaled(shares[coordinate], sign), coordinate)};
      const Sum own_sine = scaled({alone(graph_.call("sin", angle), 1U << coordinate)}, sign);
      const Sum own_cosine{alone(graph_.call("cos", angle), 1U << coordinate)};
      std::tie(sine, cosine) = std::pair(plus(times(sine, own_cosine), times(cosine, own_sine)),
                                         plus(times(cosine, own_cosine), scaled(times(sine, own_sine), -1.0)));
    }
    return is_sine ? sine : cosine;
  }

  /// A sum that varies with only one coordinate, as a node.
  int node_of(const Sum& sum, int coordinate) {
    int total = zero_node;
    for (const Product& term : sum) {
      const int node = product_of(graph_.constant(term.weight), term.factors[coordinate]);
      total = total == zero_node ? node : graph_.call("+", std::array{total, node});
    }
    return total;
  }

  int product_of(int a, int b) { return a == one_ ? b : b == one_ ? a : graph_.call("*", std::array{a, b}); }

  Sum times(const Sum& a, const Sum& b) {
    Sum sum;
    for (const Product& left : a) {
      for (const Product& right : b) {
        Product& both = sum.emplace_back(Product{left.weight * right.weight, {}});
        for (int k = 0; k < coordinate_count; ++k) both.factors[k] = product_of(left.factors[k], right.factors[k]);
      }
    }
    return sum;
  }

  static Sum plus(Sum a, const Sum& b) {
    a.insert(a.end(), b.begin(), b.end());
    return a;
  }

  static Sum scaled(Sum sum, double factor) {
    for (Product& product : sum) product.weight *= factor;
    return sum;
  }

  const std::vector<Node>& nodes_;
  Graph& graph_;
  int one_ = graph_.constant(1.0);
  std::vector<Expansion> expansions_;
};

}  // namespace

std::vector<SeparablePart> separable_parts(const Program& program, Graph& graph) {
  const std::vector<Node>& nodes = program.nodes();
  const std::vector<Ingredients> ingredients = ingredients_of(nodes);
  const std::vector<bool> is_sensitive = find_sensitive(program, ingredients);
  const Expander expansions(program, ingredients, graph);

  std::vector<SeparablePart> parts;
  std::vector<bool> is_needed(nodes.size());
  for (const int result : program.results()) is_needed[result] = true;
  for (int number = static_cast<int>(nodes.size()) - 1; number >= 0; --number) {
    if (!is_needed[number]) continue;
    const Ingredients& own = ingredients[number];
    const Expansion& expansion = expansions[number];
    // A line needs only one value of what does not vary with x, but as a part that has one for each point. So
    // nothing costly may follow it.
    const bool is_worthwhile = own.is_costly && (own.coordinates == 1U || !is_sensitive[number]);
    if (is_worthwhile && own.is_factor()) {
      parts.push_back({number, {expansions.alone(number, own.coordinates)}});
    } else if (is_worthwhile && expansion.terms >= fewest_terms) {
      parts.push_back({number, expansion.sum});
    } else {
      for (const int operand : nodes[number].operands) is_needed[operand] = true;
    }
  }
  return parts;
}

}  // namespace mdflux::formula
