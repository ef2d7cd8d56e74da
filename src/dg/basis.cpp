#include "mdflux/dg/basis.hpp"

#include "math/legendre.hpp"
#include "mdflux/dg/settings.hpp"

namespace mdflux::dg {
namespace {

/// Points are taken in pairs ±ξ, and sums split into their even and odd modes. That halves the work, and rounds
/// alike for a solution and its mirror image.
template <int M>
class BasisOfOrder final : public Basis {
 public:
  explicit BasisOfOrder(int variables) : variables_(variables) {
    const Quadrature gauss = gauss_legendre(M);
    for (int k = 0; k < M; ++k) {
      tables_.value[0][k] = legendre(k, 1.0);
      for (int p = 1; p <= node_pairs; ++p) {
        tables_.value[p][k] = legendre(k, gauss.nodes[M - p]);
        tables_.weighted[p][k] = gauss.weights[M - p] * tables_.value[p][k];
      }
      tables_.centre[k] = legendre(k, 0.0);
      tables_.weighted_centre[k] = gauss.weights[M / 2] * tables_.centre[k];
    }
  }

  [[gnu::flatten]] void evaluate(Rows modes, Index begin, Index end, bool at_nodes, Tile points) const override {
    const Tables tables = tables_;
    for (int v = 0; v < variables_; ++v) {
      const Rows from = of_variable(modes, v);
      const Rows to = of_variable(points, v);
      for (Index i = begin; i < end; i += simd_width) tables.evaluate(load<M>(from, i), at_nodes, to, i);
    }
  }

  [[gnu::flatten]] void project(Tile flux, Index begin, Index end, Tile term, double factor,
                                Tile slope) const override {
    const Tables tables = tables_;
    for (int v = 0; v < variables_; ++v) {
      const Rows values = of_variable(flux, v);
      const Rows kept = of_variable(term, v).from_row(1);
      const Rows slopes = of_variable(slope, v);
      for (Index i = begin; i < end; i += simd_width) {
        const Modes modes = tables.project(load<M>(values.from_row(ends), i));
        for (int k = 0; k < M - 1; ++k) modes[k].store(kept[k] + i);
        tables.evaluate(modes, false, values, i);
        if (factor != 0.0) tables.evaluate(tables.differentiate(modes, factor), true, slopes, i);
      }
    }
  }

  [[gnu::flatten]] void advance(Rows base, Tile flux, double lambda, Index begin, Index end,
                                Tile output) const override {
    const auto at_end = tables_.value[0];
    for (int v = 0; v < variables_; ++v) {
      const Rows from = of_variable(base, v);
      const Rows terms = of_variable(flux, v);
      const Rows to = of_variable(output, v);
      for (Index i = begin; i < end; i += simd_width) {
        const Pack left = Pack::load(terms[0] + i);
        const Pack right = Pack::load(terms[0] + i + 1);
        // ∫φ_k′ f dξ = 2φ_k(1) Σ φ_j(1) F_j over the lower modes j of the other parity. So each mode changes by
        // φ_k(1) times a sum that runs on from two modes below.
        std::array<Pack, 2> balance{left - right, -(left + right)};
        for (int k = 1; k < M; ++k) {
          balance[k % 2] += 2.0 * at_end[k - 1] * Pack::load(terms[k] + i);
          (Pack::load(from[k] + i) + lambda * at_end[k] * balance[k % 2]).store(to[k] + i);
        }
      }
    }
  }

 private:
  using Modes = State<Pack, M>;
  static constexpr int node_pairs = M / 2;
  static constexpr bool has_centre = M % 2 == 1;

  /// Pair 0 is the ends. Pair p has the rows 2p and 2p + 1, and a node at the centre has the last.
  struct Tables {
    std::array<std::array<double, M>, 1 + node_pairs> value{}, weighted{};
    std::array<double, M> centre{}, weighted_centre{};

    static Pack every_other(const std::array<double, M>& factors, const Modes& modes, int parity) {
      if (parity >= M) return 0.0;
      Pack sum = parity == 0 ? modes[0] : factors[1] * modes[1];
      for (int k = parity + 2; k < M; k += 2) sum += factors[k] * modes[k];
      return sum;
    }

    void evaluate(const Modes& modes, bool at_nodes, Rows points, Index i) const {
      for (Index p = 0; p <= node_pairs; ++p) {
        const Pack even = every_other(value[p], modes, 0);
        const Pack odd = every_other(value[p], modes, 1);
        (even - odd).store(points[2 * p] + i);
        (even + odd).store(points[2 * p + 1] + i);
        if (!at_nodes) return;
      }
      if constexpr (has_centre) every_other(centre, modes, 0).store(points[ends + M - 1] + i);
    }

    [[nodiscard]] Modes project(const Modes& nodes) const {
      Modes modes{};
      for (int k = 0; k < M; ++k) {
        if (has_centre && k % 2 == 0) modes[k] = weighted_centre[k] * nodes[M - 1];
        for (int p = 1; p <= node_pairs; ++p) {
          const Pack left = nodes[2 * p - 2];
          const Pack right = nodes[2 * p - 1];
          modes[k] += weighted[p][k] * (k % 2 == 0 ? right + left : right - left);
        }
      }
      return modes;
    }

    /// The modes of factor × Δx ∂_x: 2φ_j(1) Σ φ_k(1) F_k over the higher modes k of the other parity.
    [[nodiscard]] Modes differentiate(const Modes& modes, double factor) const {
      Modes slope{};
      std::array<Pack, 2> above{};
      for (int j = M - 2; j >= 0; --j) {
        above[j % 2] += value[0][j + 1] * modes[j + 1];
        slope[j] = 2.0 * factor * value[0][j] * above[j % 2];
      }
      return slope;
    }
  };

  [[nodiscard]] Rows of_variable(Rows rows, int v) const { return {rows[v], rows.stride * variables_}; }

  int variables_;
  Tables tables_;
};

template <int M>
std::unique_ptr<Basis> basis_up_to(int order, int variables) {
  if constexpr (M > 1) {
    if (order < M) return basis_up_to<M - 1>(order, variables);
  }
  return std::make_unique<BasisOfOrder<M>>(variables);
}

}  // namespace

std::unique_ptr<Basis> Basis::create(int order, int variables) { return basis_up_to<max_order>(order, variables); }

}  // namespace mdflux::dg
