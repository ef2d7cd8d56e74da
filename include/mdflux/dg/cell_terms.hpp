// What DG adds at a cell's nodes beside the divergence of the flux: a source, a product B(q) ∂q/∂x, and a stiff
// source.
#pragma once

#include "mdflux/dg/basis.hpp"
#include "mdflux/dg/tiling.hpp"
#include "mdflux/stage/passengers.hpp"
#include "mdflux/stage/stiff_steps.hpp"

namespace mdflux::dg {

template <class Eq>
class CellTerms {
 public:
  static constexpr int D = dimensions_of<Eq>;

  CellTerms(const Eq& eq, const RowPlaces<Eq>& places, const Basis& basis, const Sweep& sweep, const Tiling& tiling)
      : eq_(eq),
        places_(places),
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
    const StiffSteps steps(sweep_, line);
    for (Index i = chunk.begin; i < chunk.end; i += simd_width) {
      Q total{};
      for (Index node = 0; node < basis_.nodes(); ++node) {
        const Q divergence = load<n>(places_.at(change, node), i);
        Q term = task.source != nullptr ? load<n>(places_.at(sum, node), i) : Q{};
        const auto q = [&](int k) { return share(k) * load<n>(places_.at(series[k], node), i); };
        if constexpr (Along<Eq>::has_product) term = term + products<m>(q, chunk, node, i);
        if constexpr (Along<Eq>::has_stiff_source)
          term = term + along(eq_, 0).template stiff_source<m>(q, divergence + term, steps.at<Eq>(i));
        store(places_.at(change, node), i, divergence + term);
        total = total + basis_.node_weights()[node] * term;
      }
      store(places_.state(mean), i, total);
    }
    if (task.source != nullptr) add_sources_of_passengers(sum, chunk, change, mean);
  }

 private:
  static constexpr std::size_t n = size_of<Eq>;
  using Q = StateOf<Eq>;

  static constexpr double share(int k) { return 1.0 / std::max(k, 1); }

  void add_sources_of_passengers(Rows sources, Span chunk, Rows change, Strip<D> mean) const {
    for (Index v = places_.first_passenger; v < places_.variables(); ++v) {
      for (Index i = chunk.begin; i < chunk.end; i += simd_width) {
        Pack total = 0.0;
        for (Index node = 0, row = v; node < basis_.nodes(); ++node, row += places_.rows()) {
          (Pack::load(change[row] + i) + Pack::load(sources[row] + i)).store(change[row] + i);
          total += basis_.node_weights()[node] * Pack::load(sources[row] + i);
        }
        total.store(mean[v] + i);
      }
    }
  }

  /// −Δt ∂/∂x of the state's coefficient k.
  [[nodiscard]] Rows slope(int k, int axis, Span chunk) const {
    return slopes_.of(chunk).from_row((k * D + axis) * rows_);
  }

  template <int m, class States>
  [[nodiscard]] Q products(States q, Span chunk, Index node, Index i) const {
    Q sum{};
#pragma GCC unroll 3
    for (int axis = 0; axis < D; ++axis) {
      const auto state = [&](int k) { return turned<Eq>(q(k), axis); };
      const auto jump = [&](int k) {
        return turned<Eq>(load<n>(places_.at(slope(k, axis, chunk), node), i), axis);
      };
      sum = sum + turned<Eq>(along(eq_, axis).template product_coefficient<m>(state, jump), axis);
    }
    return sum;
  }

  Eq eq_;
  RowPlaces<Eq> places_;
  const Basis& basis_;
  const Sweep& sweep_;
  Index rows_ = basis_.nodes() * places_.rows();
  ChunkScratch sum_;
  ChunkScratch slopes_;
};

}  // namespace mdflux::dg
