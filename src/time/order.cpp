// Give every rooted tree an unknown y, with y′ the product of its children's unknowns and y(0) = 0. The solution
// is t^order/γ, and one step of length one yields the method's elementary weight for that tree. So the order
// conditions need no formula of their own, however many derivatives the method has.
#include <cmath>

#include "mdflux/math/taylor.hpp"
#include "mdflux/stage/kernel.hpp"
#include "time/tableau.hpp"

namespace mdflux {
namespace {

using Series = Taylor<double, max_derivatives + 1>;

/// A tree is a smaller one, the trunk, with one more child grafted onto its root.
struct Tree {
  int order;
  std::size_t last_child;       // Children are grafted in the order of their numbers, so no tree is made twice.
  double exact_slope;           // y′(1) of the exact solution.
  std::vector<Series> slope;    // The series of y′ about each stage.
  std::vector<Series> value{};  // The series of y.
};

/// Fills in the tree's values from its slopes, and says whether the step's result is exact.
bool integrate(const Tableau& tableau, Tree& tree) {
  double y = 0.0;
  for (int i = 0; i <= tableau.size(); ++i) {
    y = 0.0;
    double factorial = 1.0;
    for (int m = 0; m < tableau.derivatives(); factorial *= ++m) {
      for (int j = 0; j < i; ++j) y += tableau.a[m][i][j] * factorial * tree.slope[j].c[m];
    }
    if (i == tableau.size()) break;
    Series& value = tree.value.emplace_back(y);
    for (int k = 1; k <= max_derivatives; ++k) value.c[k] = tree.slope[i].c[k - 1] / k;
  }
  return std::abs(y - tree.exact_slope / tree.order) <= order_tolerance;
}

}  // namespace

int order_of(const Tableau& tableau) {
  std::vector<Tree> trees{{1, 0, 1.0, std::vector<Series>(tableau.size(), 1.0)}};
  if (!integrate(tableau, trees[0])) return 0;
  for (int order = 2; order <= highest_order_checked; ++order) {
    const std::size_t smaller = trees.size();
    for (std::size_t trunk = 0; trunk < smaller; ++trunk) {
      for (std::size_t child = trees[trunk].last_child; child < smaller; ++child) {
        if (trees[trunk].order + trees[child].order != order) continue;
        Tree tree{order, child, trees[trunk].exact_slope * trees[child].exact_slope / trees[child].order, {}};
        for (int j = 0; j < tableau.size(); ++j) {
          tree.slope.push_back(trees[trunk].slope[j] * trees[child].value[j]);
        }
        if (!integrate(tableau, tree)) return order - 1;
        trees.push_back(std::move(tree));
      }
    }
  }
  return highest_order_checked;
}

}  // namespace mdflux
