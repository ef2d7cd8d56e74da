#include "diagnostics/kept_solution.hpp"
#include "math/legendre.hpp"
#include "setup/projection.hpp"

namespace mdflux {
namespace {

constexpr Index interpolation_points = 8;

/// Along one axis, a fine cell that has a part in a coarse cell. With WENO it is a point of the interpolation. With
/// DG it stands once for each Gauss node in the stretch that the two cells share, and ξ is that node in each.
struct FineTerm {
  Index fine_cell;
  double weight;  // Those of a coarse cell sum to one.
  double coarse_xi = 0.0;
  double fine_xi = 0.0;
};

using FineTerms = std::vector<FineTerm>;  // In ascending order of the fine cells.

/// Lagrange's weights for the centre of coarse cell i. Near an end of the axis the points shift inward.
FineTerms interpolation_terms(Index i, Index coarse_cells, Index fine_cells) {
  const long double centre = (i + 0.5L) * fine_cells / coarse_cells - 0.5L;  // Fine centres are whole numbers.
  const auto below = static_cast<Index>(centre);
  if (centre == below) return {{below, 1.0}};
  const Index points = std::min(interpolation_points, fine_cells);
  const Index first = std::clamp<Index>(below + 1 - points / 2, 0, fine_cells - points);
  FineTerms terms;
  for (Index j = first; j < first + points; ++j) {
    long double weight = 1.0L;
    for (Index k = first; k < first + points; ++k) weight *= k == j ? 1.0L : (centre - k) / (j - k);
    terms.push_back({j, static_cast<double>(weight)});
  }
  return terms;
}

/// Gauss's rule on each piece into which the fine faces cut coarse cell i.
FineTerms quadrature_terms(Index i, Index coarse_cells, Index fine_cells, const Quadrature& rule) {
  const auto face = [&](Index k) { return static_cast<long double>(k) * fine_cells / coarse_cells; };
  const long double lower = face(i);  // Fine faces are whole numbers.
  const long double upper = face(i + 1);
  FineTerms terms;
  for (auto j = static_cast<Index>(lower); j < upper && j < fine_cells; ++j) {
    const long double from = std::max<long double>(lower, j);
    const long double length = std::min<long double>(upper, j + 1) - from;
    for (std::size_t n = 0; n < rule.nodes.size(); ++n) {
      const long double along = 0.5L * (rule.nodes[n] + 1.0L) * length;
      terms.push_back({j, static_cast<double>(rule.weights[n] * length / (upper - lower)),
                       static_cast<double>(2.0L * (from - lower + along) / (upper - lower) - 1.0L),
                       static_cast<double>(2.0L * (from - j + along) - 1.0L)});
    }
  }
  return terms;
}

/// The terms of each coarse cell that this rank owns.
class Overlap {
 public:
  Overlap(const Grid& coarse, const Grid& fine, const Layout& layout) {
    const Quadrature rule = gauss_legendre(layout.order);
    for (int a = 0; a < max_dimensions; ++a) {
      const GridAxis& axis = coarse.axes[a];
      for (Index i = axis.first; i < axis.first + axis.owned; ++i) {
        terms_[a].push_back(layout.modal && a < coarse.dimensions
                                ? quadrature_terms(i, axis.cells, fine.axes[a].cells, rule)
                                : interpolation_terms(i, axis.cells, fine.axes[a].cells));
      }
    }
  }

  /// The box that holds every fine cell of those terms.
  [[nodiscard]] Box fine_cells() const {
    Box box;
    for (int a = 0; a < max_dimensions; ++a) {
      box.begin[a] = terms_[a].front().front().fine_cell;
      for (const FineTerms& terms : terms_[a]) {
        box.begin[a] = std::min(box.begin[a], terms.front().fine_cell);
        box.end[a] = std::max(box.end[a], terms.back().fine_cell + 1);
      }
    }
    return box;
  }

  /// Calls `use(fine cell, weight, coarse ξ, fine ξ)` for each product of one term from every axis.
  template <class Use>
  void for_each_term(const Cell& owned, Use use) const {
    for (const FineTerm& z : terms_[2][owned[2]]) {
      for (const FineTerm& y : terms_[1][owned[1]]) {
        for (const FineTerm& x : terms_[0][owned[0]]) {
          use(Cell{x.fine_cell, y.fine_cell, z.fine_cell}, x.weight * y.weight * z.weight,
              PerAxis{x.coarse_xi, y.coarse_xi, z.coarse_xi}, PerAxis{x.fine_xi, y.fine_xi, z.fine_xi});
        }
      }
    }
  }

 private:
  std::array<std::vector<FineTerms>, max_dimensions> terms_;
};

}  // namespace

Errors measure_differences(const Model& model, KeptSolution& coarse, KeptSolution& fine) {
  const Layout& layout = coarse.layout;
  const Overlap overlap(coarse.grid, fine.grid, layout);
  Patch fine_values = fine.fetch(overlap.fine_cells());

  NormSums stored{model.variables()};
  NormSums polynomial{model.variables()};
  coarse.grid.for_each_fluid_cell([&](const Cell& cell) {
    const Rows own = coarse.owned.at(coarse.grid.first() + cell);
    const auto value = [&](Rows rows, const PerAxis& xi) {
      return layout.modal ? evaluate(rows, layout, xi) : point_at(rows, layout, 0);
    };
    Point difference{};  // Of WENO's point values, or of DG's means.
    overlap.for_each_term(cell, [&](const Cell& other, double weight, const PerAxis& xi, const PerAxis& other_xi) {
      const Point there = value(fine_values.at(other), other_xi);
      const Point gap = value(own, xi) - there;
      for (int v = 0; v < layout.variables; ++v) difference[v] += no_fma(weight * gap[v]);
      if (layout.modal) polynomial.add(weight, gap, there);
    });
    stored.add(1.0, difference, point_at(own, layout, 0) - difference);
  });
  stored.combine_ranks();
  if (layout.modal) polynomial.combine_ranks();

  Errors differences;
  for (int v = 0; v < model.variables(); ++v) {
    differences[model.description().conserved_names[v]] =
        norms_of(v, stored, layout.modal ? polynomial : stored, coarse.grid.cell_volume());
  }
  return differences;
}

}  // namespace mdflux
