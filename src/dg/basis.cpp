#include "mdflux/dg/basis.hpp"

#include "math/legendre.hpp"
#include "mdflux/dg/settings.hpp"

namespace mdflux::dg {
namespace {

/// The basis along one axis. Nodes are taken in pairs ±ξ, from the outside in, and a node at the centre comes last.
/// Sums split into their even and odd modes. That halves the work, and rounds alike for a solution and its mirror
/// image.
template <int M>
class Polynomials {
 public:
  using Values = State<Pack, M>;
  using Ends = State<Pack, 2>;

  Polynomials() {
    const Quadrature gauss = gauss_legendre(M);
    for (int k = 0; k < M; ++k) {
      at_end_[k] = legendre(k, 1.0);
      for (int p = 0; p < pairs + M % 2; ++p) {
        value_[p][k] = legendre(k, p < pairs ? gauss.nodes[M - 1 - p] : 0.0);
        weighted_[p][k] = gauss.weights[p] * value_[p][k];
        lifted_[p][k % 2] += at_end_[k] * value_[p][k];
      }
    }
  }

  [[nodiscard]] double weight(int node) const { return weighted_[node / 2][0]; }
  [[nodiscard]] double peak(int mode) const { return at_end_[mode]; }

  [[nodiscard]] Values evaluate(const Values& modes) const {
    return at_nodes([&](int p, int parity) { return every_other(value_[p], modes, parity); });
  }

  [[nodiscard]] Ends ends(const Values& modes) const {
    const Pack even = every_other(at_end_, modes, 0);
    const Pack odd = every_other(at_end_, modes, 1);
    return {even - odd, even + odd};
  }

  /// Even modes are summed from the departures from the outermost pair, so a constant gets no other mode at all.
  [[nodiscard]] Values project(const Values& nodes) const {
    if constexpr (M == 1) return nodes;
    const Pack outer = nodes[0] + nodes[M > 1 ? 1 : 0];
    Values modes{0.5 * outer};
    for (int k = 0; k < M; ++k) {
      if (M % 2 == 1 && k % 2 == 0) modes[k] += weighted_[pairs][k] * (nodes[M - 1] - 0.5 * outer);
      for (int p = k % 2 == 0 ? 1 : 0; p < pairs; ++p) {
        const Pack term = k % 2 == 0 ? (nodes[2 * p] + nodes[2 * p + 1]) - outer : nodes[2 * p + 1] - nodes[2 * p];
        modes[k] += weighted_[p][k] * term;
      }
    }
    return modes;
  }

  /// The modes of factor × Δx ∂_x: 2φ_j(1) Σ φ_k(1) F_k over the higher modes k of the other parity.
  [[nodiscard]] Values differentiate(const Values& modes, double factor) const {
    Values slope{};
    std::array<Pack, 2> above{};
    for (int j = M - 2; j >= 0; --j) {
      above[j % 2] += at_end_[j + 1] * modes[j + 1];
      slope[j] = 2.0 * factor * at_end_[j] * above[j % 2];
    }
    return slope;
  }

  /// At the nodes, the polynomial whose mode k is φ_k(−1) lower − φ_k(1) upper.
  [[nodiscard]] Values lift(Pack lower, Pack upper) const {
    return at_nodes(
        [&](int p, int parity) { return lifted_[p][parity] * (parity == 0 ? lower - upper : -(lower + upper)); });
  }

 private:
  static constexpr int pairs = M / 2;

  static Pack every_other(const std::array<double, M>& factors, const Values& modes, int parity) {
    if (parity >= M) return 0.0;
    Pack sum = parity == 0 ? modes[0] : factors[1 % M] * modes[1 % M];
    for (int k = parity + 2; k < M; k += 2) sum += factors[k] * modes[k];
    return sum;
  }

  /// From a polynomial's even and odd parts at the positive node of each pair.
  template <class Part>
  static Values at_nodes(Part part) {
    Values nodes;
    for (int p = 0; p < pairs; ++p) {
      const Pack even = no_fma(part(p, 0));
      const Pack odd = no_fma(part(p, 1));
      nodes[2 * p] = even - odd;
      nodes[2 * p + 1] = even + odd;
    }
    if constexpr (M % 2 == 1) nodes[M - 1] = part(pairs, 0);
    return nodes;
  }

  std::array<double, M> at_end_{};
  std::array<std::array<double, M>, pairs + 1> value_{}, weighted_{};
  std::array<std::array<double, 2>, pairs + 1> lifted_{};
};

template <int M>
class BasisOfOrder final : public Basis {
 public:
  BasisOfOrder(int dimensions, int variables) : dimensions_(dimensions), variables_(variables) {
    const auto products = [](int factors, auto factor) {
      std::vector<double> all{1.0};
      for (int axis = 0; axis < factors; ++axis) {
        const std::vector<double> lower = std::exchange(all, {});
        for (int k = 0; k < M; ++k) {
          for (const double product : lower) all.push_back(product * factor(k));
        }
      }
      return all;
    };
    face_weights_ = products(dimensions - 1, [this](int node) { return line_.weight(node); });
    mode_peaks_ = products(dimensions, [this](int mode) { return line_.peak(mode); });
    node_weights_ = products(dimensions, [this](int node) { return line_.weight(node); });
    node_places_.resize(nodes());
    const std::vector<double> ascending = gauss_legendre(M).nodes;
    for (int node = 0; node < nodes(); ++node) {
      for (int axis = 0, rest = node; axis < dimensions; ++axis, rest /= M) {
        const int pair = rest % M / 2;
        node_places_[node][axis] = ascending[rest % M % 2 == 0 ? pair : M - 1 - pair];
      }
    }
  }

  [[gnu::flatten]] void to_nodes(Rows modes, Span span, Rows nodes) const override {
    for (int axis = 0; axis < dimensions_; ++axis) {
      for_each_pencil(axis, span, [&, from = axis == 0 ? modes : nodes](const Line& line, Pencil pencil, Index i) {
        store(pencil.in_cell(nodes), i, line.evaluate(load<M>(pencil.in_cell(from), i)));
      });
    }
  }

  [[gnu::flatten]] void to_modes(Rows nodes, Span span, Rows modes) const override {
    for (int axis = 0; axis < dimensions_; ++axis) {
      for_each_pencil(axis, span, [&, from = axis == 0 ? nodes : modes](const Line& line, Pencil pencil, Index i) {
        store(pencil.in_cell(modes), i, line.project(load<M>(pencil.in_cell(from), i)));
      });
    }
  }

  [[gnu::flatten]] void to_traces(int axis, Rows nodes, Span span, Rows traces) const override {
    for_each_pencil(axis, span, [&](const Line& line, Pencil pencil, Index i) {
      store(pencil.on_faces(traces), i, line.ends(line.project(load<M>(pencil.in_cell(nodes), i))));
    });
  }

  [[gnu::flatten]] void to_face_means(int axis, Rows modes, Span span, Rows means) const override {
    const Line line = line_;
    for (int v = 0; v < variables_; ++v) {
      const Pencil pencil{v, step_along(axis), v, variables_};
      for (Index i = span.begin; i < span.end; i += simd_width) {
        store(pencil.on_faces(means), i, line.ends(load<M>(pencil.in_cell(modes), i)));
      }
    }
  }

  [[gnu::flatten]] void differentiate(int axis, Rows flux, double lambda, Span span, Rows traces,
                                      Rows change) const override {
    for_each_pencil(axis, span, [&](const Line& line, Pencil pencil, Index i) {
      const auto modes = line.project(load<M>(pencil.in_cell(flux), i));
      store(pencil.on_faces(traces), i, line.ends(modes));
      const auto slope = line.evaluate(line.differentiate(modes, -lambda));
      store(pencil.in_cell(change), i, axis == 0 ? slope : slope + load<M>(pencil.in_cell(change), i));
    });
  }

  [[gnu::flatten]] void slope(int axis, Rows nodes, double factor, Span span, Rows slopes) const override {
    for_each_pencil(axis, span, [&](const Line& line, Pencil pencil, Index i) {
      const auto modes = line.project(load<M>(pencil.in_cell(nodes), i));
      store(pencil.in_cell(slopes), i, line.evaluate(line.differentiate(modes, factor)));
    });
  }

  [[gnu::flatten]] void lift(int axis, Rows excess, double lambda, Span span, Rows change) const override {
    for_each_pencil(axis, span, [&](const Line& line, Pencil pencil, Index i) {
      const auto [lower, upper] = load<2>(pencil.on_faces(excess), i);
      store(pencil.in_cell(change), i, load<M>(pencil.in_cell(change), i) + lambda * line.lift(lower, upper));
    });
  }

 private:
  using Line = Polynomials<M>;

  /// The M rows of a cell that differ only along one axis, and the two rows of its traces that belong to them.
  struct Pencil {
    Index first;
    Index step;
    Index number;
    Index count;

    [[nodiscard]] Rows in_cell(Rows rows) const { return {rows[first], step * rows.stride}; }
    [[nodiscard]] Rows on_faces(Rows rows) const { return {rows[number], count * rows.stride}; }
  };

  [[nodiscard]] Index step_along(int axis) const { return variables_ * Cell{1, M, Index{M} * M}[axis]; }

  template <class Work>
  void for_each_pencil(int axis, Span span, Work work) const {
    const Line line = line_;  // A local copy stays in registers.
    const Index step = step_along(axis);
    const Index count = Index{variables_} * face_nodes();
    for (Index outer = 0; outer < count; outer += step) {
      for (Index inner = 0; inner < step; ++inner) {
        for (Index i = span.begin; i < span.end; i += simd_width)
          work(line, Pencil{outer * M + inner, step, outer + inner, count}, i);
      }
    }
  }

  int dimensions_;
  int variables_;
  Line line_;
};

template <int M>
std::unique_ptr<Basis> basis_up_to(int order, int dimensions, int variables) {
  if constexpr (M > 1) {
    if (order < M) return basis_up_to<M - 1>(order, dimensions, variables);
  }
  return std::make_unique<BasisOfOrder<M>>(dimensions, variables);
}

}  // namespace

std::unique_ptr<Basis> Basis::create(int order, int dimensions, int variables) {
  return basis_up_to<max_order>(order, dimensions, variables);
}

}  // namespace mdflux::dg
