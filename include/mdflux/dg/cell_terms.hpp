// What DG adds at a cell's nodes beside the divergence of the flux: a source, a product B(q) ∂q/∂x, and a stiff
// source.
#pragma once

#include "mdflux/dg/basis.hpp"
#include "mdflux/dg/tiling.hpp"
#include "mdflux/equations/along.hpp"
#include "mdflux/stage/sweep.hpp"

namespace mdflux::dg {

template <class Eq>
class CellTerms {
 public:
  static constexpr int D = dimensions_of<Eq>;

  CellTerms(const Eq& eq, const Basis& basis, const Sweep& sweep, const Tiling& tiling)
      : eq_(eq),
        basis_(basis),
        sweep_(sweep),
        sum_(rows_, tiling),
        slopes_(Along<Eq>::has_product ? rows_ * D * max_derivatives : 0, tiling) {}

  /// Adds coefficient m of their series to `change`, and writes its mean. The state's coefficient k is series[k]/k
  /// from k = 1 on.
  template <int m>
  [[gnu::flatten, gnu::noinline]] void add(const std::array<Rows, m + 1>& series, const Cell& line, Span chunk,
                                           Rows change, Strip<D> mean) {
    const StageTask& task = sweep_.task();
    const Rows sum = sum_.of(chunk);
    if (task.source != nullptr) {
      std::array<WeightedRows, m + 1> weighted;
      for (int k = 0; k <= m; ++k) weighted[k] = {share(k), series[k]};
      task.source->evaluate(weighted, sweep_.on_rank(line), chunk, sum);
    }
    if constexpr (Along<Eq>::has_product) {
      for (int axis = 0; axis < D; ++axis)
        basis_.slope(axis, series[m], -share(m) * task.lambda[axis], chunk, slope(m, axis, chunk));
    }
    for (Index i = chunk.begin; i < chunk.end; i += simd_width) {
      Q total{};
      for (Index node = 0; node < basis_.nodes(); ++node) {
        const Index row = node * n;
        const Q divergence = load<n>(change.from_row(row), i);
        Q term = task.source != nullptr ? load<n>(sum.from_row(row), i) : Q{};
        const auto q = [&](int k) { return share(k) * load<n>(series[k].from_row(row), i); };
        if constexpr (Along<Eq>::has_product) term = term + products<m>(q, chunk, row, i);
        if constexpr (Along<Eq>::has_stiff_source)
          term = term + along(eq_, 0).template stiff_source<m>(q, divergence + term, task.dt);
        store(change.from_row(row), i, divergence + term);
        total = total + basis_.node_weights()[node] * term;
      }
      store(mean, i, total);
    }
  }

 private:
  static constexpr std::size_t n = size_of<Eq>;
  using Q = StateOf<Eq>;

  static constexpr double share(int k) { return 1.0 / std::max(k, 1); }

  /// −Δt ∂/∂x of the state's coefficient k.
  [[nodiscard]] Rows slope(int k, int axis, Span chunk) const {
    return slopes_.of(chunk).from_row((k * D + axis) * rows_);
  }

  template <int m, class States>
  [[nodiscard]] Q products(States q, Span chunk, Index row, Index i) const {
    Q sum{};
#pragma GCC unroll 3
    for (int axis = 0; axis < D; ++axis) {
      const auto state = [&](int k) { return turned<Eq>(q(k), axis); };
      const auto jump = [&](int k) { return turned<Eq>(load<n>(slope(k, axis, chunk).from_row(row), i), axis); };
      sum = sum + turned<Eq>(along(eq_, axis).template product_coefficient<m>(state, jump), axis);
    }
    return sum;
  }

  Eq eq_;
  const Basis& basis_;
  const Sweep& sweep_;
  Index rows_ = basis_.nodes() * n;
  ChunkScratch sum_;
  ChunkScratch slopes_;
};

}  // namespace mdflux::dg
